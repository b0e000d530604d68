name: Broadway
class: 6K
source: the JVET 360-degree test sequences
projection: erp
size: 6144x3072
fps: 60
bit_depth: 8
frames: 600
viewports:  # 360Lib's dynamic viewports
  - {yaw: [50, 140], pitch: [-20, 10], psnr_filter: bilinear}
  - {yaw: [-111, -21], pitch: [-41, -11], psnr_filter: bilinear}
views:
  - texture: Broadway_6144x3072_60fps_8bit_420_erp.yuv
