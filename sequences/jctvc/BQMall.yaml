name: BQMall
class: C
source: the JCT-VC test sequences
size: 832x480
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: BQMall_832x480_60.yuv
