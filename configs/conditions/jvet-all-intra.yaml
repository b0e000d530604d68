# After encoder_intra_vtm.cfg of VTM 16.0. It codes every picture, where JVET codes every eighth;
# a descriptor with `step: 8` does that.
description: VVC in which every picture is intra.
qp: [22, 27, 32, 37]
settings:
  encoder:
    codec: vvc
  bit_depth: 10
  ctu_size: 128
  merge_candidates: 6
  intra_period: 1
  refresh: cra
  classes_outside_average: [D, F]
  vvc:
    beta_offset: -2
    intra_tc_offset: -5
    chroma_qp_table: [[17, 17], [27, 29], [32, 34], [44, 41]]
    affine_amvr: false
