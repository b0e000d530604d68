name: Landing
class: 6K
source: the JVET 360-degree test sequences
projection: erp
size: 6144x3072
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [-45, 45], pitch: [0, 30], psnr_filter: bilinear}
  - {yaw: [-225, -135], pitch: [0, 30], psnr_filter: bilinear}
views:
  - texture: Landing2_6144x3072_30fps_8bit_420_erp.yuv
    other_names: [Landing_6144x3072_30fps_8bit_420_erp.yuv]  # as in 360Lib's files
