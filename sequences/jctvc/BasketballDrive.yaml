name: BasketballDrive
class: B
source: the JCT-VC test sequences
size: 1920x1080
fps: 50
bit_depth: 8
frames: 500
views:
  - texture: BasketballDrive_1920x1080_50.yuv
