name: BranCastle
class: 6K
source: the JVET 360-degree test sequences
projection: erp
size: 6144x3072
fps: 30
bit_depth: 8
frames: 300
viewports:  # 360Lib's dynamic viewports
  - {yaw: [116, 206], pitch: [-15, 15], psnr_filter: bilinear}
  - {yaw: [-145, -55], pitch: [0, 30], psnr_filter: bilinear}
views:
  - texture: BranCastle2_6144x3072_30fps_8bit_420_erp.yuv
    other_names: [BranCastle_6144x3072_30fps_8bit_420_erp.yuv]  # as in 360Lib's files
