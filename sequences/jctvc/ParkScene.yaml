name: ParkScene
class: B
source: the JCT-VC test sequences
size: 1920x1080
fps: 24
bit_depth: 8
frames: 240
views:
  - texture: ParkScene_1920x1080_24.yuv
