name: SkateboardInLot
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 10
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-180, -270], pitch: [35, 5], psnr_filter: bilinear}
  - {yaw: [-65, 25], pitch: [-5, 25], psnr_filter: bilinear}
views:
  - texture: SkateboardInLot_8192x4096_30fps_10bit_420_erp.yuv
