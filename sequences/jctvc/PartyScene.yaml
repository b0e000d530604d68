name: PartyScene
class: C
source: the JCT-VC test sequences
size: 832x480
fps: 50
bit_depth: 8
frames: 500
views:
  - texture: PartyScene_832x480_50.yuv
