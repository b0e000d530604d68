# After encoder_randomaccess_vtm.cfg of VTM 16.0, without its temporal pre-filter.
# The last picture of a group has two active references in list 1, where VTM has one.
description: VVC with hierarchical B pictures in groups of 32, and a CRA picture about every second.
qp: [22, 27, 32, 37]
settings:
  encoder:
    codec: vvc
  bit_depth: 10
  ctu_size: 128
  merge_candidates: 6
  intra_period: auto  # 32 at 20 to 30 pictures a second, 64 at 50 and 60, and 96 at 100
  refresh: cra
  classes_outside_average: [D, F]
  vvc:
    beta_offset: -2
    intra_tc_offset: -5
    tc_offsets: [-4, -3, -2, -1, 0, 0]
    chroma_qp_table: [[17, 17], [22, 23], [34, 35], [42, 39]]
  gop:
    slice_type: B
    active_references: 2
    intra_qp_offset: -3
    pictures:  # in coding order
      - {position: 32, references: [-32, -48, -64],
         temporal_id: 0, qp_offset: -1}
      - {position: 16, references: [-16, -32, 16],
         temporal_id: 1, qp_offset: 0, qp_slope: 0.2265, qp_intercept: -4.9309}
      - {position: 8, references: [-8, -24, 8, 24],
         temporal_id: 2, qp_offset: 0, qp_slope: 0.2353, qp_intercept: -4.5}
      - {position: 4, references: [-4, -20, 4, 12, 28],
         temporal_id: 3, qp_offset: 3, qp_slope: 0.2571, qp_intercept: -5.4095}
      - {position: 2, references: [-2, -18, 2, 6, 14, 30],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 1, references: [-1, 1, 3, 7, 15, 31],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 3, references: [-1, -3, 1, 5, 13, 29],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 6, references: [-2, -6, 2, 10, 26],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 5, references: [-1, -5, 1, 3, 11, 27],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 7, references: [-1, -3, -7, 1, 9, 25],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 12, references: [-4, -12, 4, 20],
         temporal_id: 3, qp_offset: 3, qp_slope: 0.2571, qp_intercept: -5.4095}
      - {position: 10, references: [-2, -10, 2, 6, 22],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 9, references: [-1, -9, 1, 3, 7, 23],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 11, references: [-1, -3, -11, 1, 5, 21],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 14, references: [-2, -6, -14, 2, 18],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 13, references: [-1, -5, -13, 1, 3, 19],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 15, references: [-1, -3, -7, -15, 1, 17],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 24, references: [-8, -24, 8],
         temporal_id: 2, qp_offset: 0, qp_slope: 0.2353, qp_intercept: -4.5}
      - {position: 20, references: [-4, -20, 4, 12],
         temporal_id: 3, qp_offset: 3, qp_slope: 0.2571, qp_intercept: -5.4095}
      - {position: 18, references: [-2, -18, 2, 6, 14],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 17, references: [-1, -17, 1, 3, 7, 15],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 19, references: [-1, -3, -19, 1, 5, 13],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 22, references: [-2, -6, -22, 2, 10],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 21, references: [-1, -5, -21, 1, 3, 11],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 23, references: [-1, -3, -7, -23, 1, 9],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 28, references: [-4, -12, -28, 4],
         temporal_id: 3, qp_offset: 3, qp_slope: 0.2571, qp_intercept: -5.4095}
      - {position: 26, references: [-2, -10, -26, 2, 6],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 25, references: [-1, -9, -25, 1, 3, 7],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 27, references: [-1, -3, -11, -27, 1, 5],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 30, references: [-2, -14, -30, 2],
         temporal_id: 4, qp_offset: 5, qp_slope: 0.1947, qp_intercept: -4.4895}
      - {position: 29, references: [-1, -13, -29, 1, 3],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
      - {position: 31, references: [-1, -3, -15, -31, 1],
         temporal_id: 5, qp_offset: 6, qp_slope: 0.2429, qp_intercept: -5.4429}
