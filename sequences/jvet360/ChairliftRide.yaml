name: ChairliftRide
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 10
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-45, 45], pitch: [-15, 15], psnr_filter: bilinear}
  - {yaw: [-201, -111], pitch: [-73, -43], psnr_filter: bilinear}
views:
  - texture: ChairliftRide_8192x4096_30fps_10bit_420_erp.yuv
