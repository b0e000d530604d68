name: Balboa
class: 6K
source: the JVET 360-degree test sequences
projection: erp
size: 6144x3072
fps: 60
bit_depth: 8
frames: 600
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-4, 86], pitch: [3, 33], psnr_filter: bilinear}
  - {yaw: [-116, -26], pitch: [-24, 6], psnr_filter: bilinear}
views:
  - texture: Balboa_6144x3072_60fps_8bit_420_erp.yuv
