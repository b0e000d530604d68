name: CatRobot
class: A2
source: the JVET test sequences
size: 3840x2160
fps: 60
bit_depth: 10
frames: 300
views:
  - texture: CatRobot_3840x2160_60fps_10bit_420_jvet.yuv
