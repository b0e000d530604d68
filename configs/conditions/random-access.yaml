# After encoder_randomaccess_main.cfg of HM 16.22, without its temporal pre-filter.
# Unlike HM, it codes any other source of more than 8 bits at 10 bits, so as to keep its precision.
description: Hierarchical B pictures in groups of 16, with a CRA picture about every second.
qp: [22, 27, 32, 37]
settings:
  intra_period: auto  # 32 at 24 to 30 pictures a second, 48 at 50, and 64 at 60
  refresh: cra
  source_formats:  # HM's Main files code the 10-bit sequences of class A at 8 bits
    - {source_size: 2560x1600, bit_depth: 8}
  gop:
    slice_type: B
    active_references: 2
    intra_qp_offset: -3
    pictures:  # in coding order
      - {position: 16, references: [-16, -32],
         temporal_id: 0, qp_offset: 1}
      - {position: 8, references: [-8, -24, 8],
         temporal_id: 1, qp_offset: 1, qp_slope: 0.2061, qp_intercept: -4.8848}
      - {position: 4, references: [-4, -20, 4, 12],
         temporal_id: 2, qp_offset: 4, qp_slope: 0.2286, qp_intercept: -5.7476}
      - {position: 2, references: [-2, -18, 2, 6, 14],
         temporal_id: 3, qp_offset: 5, qp_slope: 0.2333, qp_intercept: -5.9}
      - {position: 1, references: [-1, 1, 3, 7, 15],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 3, references: [-1, -3, 1, 5, 13],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 6, references: [-2, -6, 2, 10],
         temporal_id: 3, qp_offset: 5, qp_slope: 0.2333, qp_intercept: -5.9}
      - {position: 5, references: [-1, -5, 1, 3, 11],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 7, references: [-1, -7, 1, 9],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 12, references: [-4, -12, 4],
         temporal_id: 2, qp_offset: 4, qp_slope: 0.2286, qp_intercept: -5.7476}
      - {position: 10, references: [-2, -10, 2, 6],
         temporal_id: 3, qp_offset: 5, qp_slope: 0.2333, qp_intercept: -5.9}
      - {position: 9, references: [-1, -9, 1, 3, 7],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 11, references: [-1, -11, 1, 5],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 14, references: [-2, -14, 2],
         temporal_id: 3, qp_offset: 5, qp_slope: 0.2333, qp_intercept: -5.9}
      - {position: 13, references: [-1, -13, 1, 3],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
      - {position: 15, references: [-1, -3, -15, 1],
         temporal_id: 4, qp_offset: 6, qp_slope: 0.3, qp_intercept: -7.1444}
