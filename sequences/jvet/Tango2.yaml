name: Tango2
class: A1
source: the JVET test sequences
size: 3840x2160
fps: 60
bit_depth: 10
frames: 294
views:
  - texture: Tango2_3840x2160_60fps_10bit_420.yuv
