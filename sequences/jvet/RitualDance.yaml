name: RitualDance
class: B
source: the JVET test sequences
size: 1920x1080
fps: 60
bit_depth: 10
frames: 600
views:
  - texture: RitualDance_1920x1080_60fps_10bit_420.yuv
