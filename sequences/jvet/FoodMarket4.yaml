name: FoodMarket4
class: A1
source: the JVET test sequences
size: 3840x2160
fps: 60
bit_depth: 10
frames: 300
views:
  - texture: FoodMarket4_3840x2160_60fps_10bit_420.yuv
