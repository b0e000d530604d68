name: ChinaSpeed
class: F
source: the JCT-VC test sequences
size: 1024x768
fps: 30
bit_depth: 8
frames: 500
views:
  - texture: ChinaSpeed_1024x768_30.yuv
