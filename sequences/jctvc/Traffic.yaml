name: Traffic
class: A
source: the JCT-VC test sequences
size: 2560x1600
fps: 30
bit_depth: 8
frames: 150
views:
  - texture: Traffic_2560x1600_30_crop.yuv
