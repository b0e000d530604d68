name: Broadway
class: 6K
source: the JVET 360-degree test sequences
projection: erp
size: 6144x3072
fps: 60
bit_depth: 8
frames: 600
views:
  - texture: Broadway_6144x3072_60fps_8bit_420_erp.yuv
