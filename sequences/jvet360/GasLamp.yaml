name: GasLamp
class: 8K
source: the JVET 360-degree test sequences
projection: erp
size: 8192x4096
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-51, 39], pitch: [-11, 19], psnr_filter: bilinear}
  - {yaw: [61, 151], pitch: [-15, 15], psnr_filter: bilinear}
views:
  - texture: Gaslamp_8192x4096_30fps_8bit_420_erp.yuv
