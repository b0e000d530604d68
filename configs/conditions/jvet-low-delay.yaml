# After encoder_lowdelay_vtm.cfg of VTM 16.0, without its temporal pre-filter.
description: VVC with B pictures in display order that refer to the past alone, after one intra picture.
qp: [22, 27, 32, 37]
settings:
  encoder:
    codec: vvc
  bit_depth: 10
  ctu_size: 128
  merge_candidates: 6
  intra_period: 0
  refresh: cra
  classes_outside_average: [D, F]
  tools: {lfnst: false, mip: false, bdof: false, dmvr: false, smvd: false}
  vvc:
    beta_offset: -3
    intra_tc_offset: -3
    tc_offsets: [-3]
    chroma_qp_table: [[17, 17], [22, 23], [34, 35], [42, 39]]
    affine_amvr: false
  gop:
    slice_type: B
    active_references: 4
    intra_qp_offset: -1
    pictures:  # in coding order
      - {position: 1, references: [-1, -9, -17, -25],
         qp_offset: 5, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 2, references: [-1, -2, -10, -18],
         qp_offset: 4, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 3, references: [-1, -3, -11, -19],
         qp_offset: 5, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 4, references: [-1, -4, -12, -20],
         qp_offset: 4, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 5, references: [-1, -5, -13, -21],
         qp_offset: 5, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 6, references: [-1, -6, -14, -22],
         qp_offset: 4, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 7, references: [-1, -7, -15, -23],
         qp_offset: 5, qp_slope: 0.259, qp_intercept: -6.5}
      - {position: 8, references: [-1, -8, -16, -24],
         qp_offset: 1}
