name: Harbor
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-83, 7], pitch: [-56, -26], psnr_filter: bilinear}
  - {yaw: [-140, -50], pitch: [12, 42], psnr_filter: bilinear}
views:
  - texture: Harbor_8192x4096_30fps_8bit_420_erp.yuv
