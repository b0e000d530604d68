name: ArenaOfValor
class: F
source: the JVET test sequences
size: 1920x1080
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: ArenaOfValor_1920x1080_60_8bit_420.yuv
