# After the 3D-HEVC and MV-HEVC configuration files of HTM 16. Those leave every temporal id at 0;
# here it is the level in the hierarchy, by which NBDV orders its pictures.
description: All views and their depth, in hierarchical groups of 8 with a CRA picture every 24.
qp: [25, 30, 35, 40]
settings:
  qp: 30
  intra_period: 24
  refresh: cra
  multiview:
    views: null
    order: texture_first
    dependent_qp_offset: 3
    depth_qps: [[25, 34], [30, 39], [35, 42], [40, 45]]
  gop:
    slice_type: B
    active_references: 2
    intra_qp_offset: 0
    intra_lambda_factor: 0.3705  # 0.57 * (1 - 0.05 * 7)
    scale_lambda_by_qp: true
    pictures:  # in coding order
      - {position: 8, references: [-8, -10, -12, -16], active_references: 4,
         temporal_id: 0, qp_offset: 1, lambda_factor: 0.442, inter_view_index: 1}
      - {position: 4, references: [-4, -6, 4],
         temporal_id: 1, qp_offset: 2, lambda_factor: 0.3536, inter_view_index: 1}
      - {position: 2, references: [-2, -4, 2, 6],
         temporal_id: 2, qp_offset: 3, lambda_factor: 0.3536, inter_view_index: 1}
      - {position: 1, references: [-1, 1, 3, 7],
         temporal_id: 3, qp_offset: 4, lambda_factor: 0.68, inter_view_index: 1}
      - {position: 3, references: [-1, -3, 1, 5],
         temporal_id: 3, qp_offset: 4, lambda_factor: 0.68, inter_view_index: 2}
      - {position: 6, references: [-2, -4, -6, 2],
         temporal_id: 2, qp_offset: 3, lambda_factor: 0.3536, inter_view_index: 2}
      - {position: 5, references: [-1, -5, 1, 3],
         temporal_id: 3, qp_offset: 4, lambda_factor: 0.68, inter_view_index: 2}
      - {position: 7, references: [-1, -3, -7, 1],
         temporal_id: 3, qp_offset: 4, lambda_factor: 0.68, inter_view_index: 2}
