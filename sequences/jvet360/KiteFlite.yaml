name: KiteFlite
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-114, -24], pitch: [-53, -23], psnr_filter: bilinear}
  - {yaw: [13, 103], pitch: [-41, -11], psnr_filter: bilinear}
views:
  - texture: KiteFlite_8192x4096_30fps_8bit_420_erp.yuv
