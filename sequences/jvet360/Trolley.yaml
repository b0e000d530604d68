name: Trolley
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [210, 300], pitch: [-18, 12], psnr_filter: bilinear}
  - {yaw: [30, 120], pitch: [-44, -14], psnr_filter: bilinear}
views:
  - texture: Trolley_8192x4096_30fps_8bit_420_erp.yuv
