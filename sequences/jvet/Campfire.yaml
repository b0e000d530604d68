name: Campfire
class: A1
source: the JVET test sequences
size: 3840x2160
fps: 30
bit_depth: 10
frames: 300
views:
  - texture: Campfire_3840x2160_30fps_10bit_420_bt709_videoRange.yuv
