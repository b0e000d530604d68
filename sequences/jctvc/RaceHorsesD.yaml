name: RaceHorsesD
class: D
source: the JCT-VC test sequences
size: 416x240
fps: 30
bit_depth: 8
frames: 300
views:
  - texture: RaceHorses_416x240_30.yuv
