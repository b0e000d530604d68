name: NebutaFestival
class: A
source: the JCT-VC test sequences
size: 2560x1600
fps: 60
bit_depth: 10
frames: 300
views:
  - texture: NebutaFestival_2560x1600_60_10bit_crop.yuv
