name: RaceHorsesC
class: C
source: the JCT-VC test sequences
size: 832x480
fps: 30
bit_depth: 8
frames: 300
views:
  - texture: RaceHorses_832x480_30.yuv
