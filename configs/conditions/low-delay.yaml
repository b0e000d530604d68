# After encoder_lowdelay_main.cfg of HM 16.22.
# Unlike HM, it codes any other source of more than 8 bits at 10 bits, so as to keep its precision.
description: B pictures in display order that refer to the past alone, after one intra picture.
qp: [22, 27, 32, 37]
settings:
  intra_period: 0
  refresh: cra
  source_formats:  # HM's Main files code the 10-bit sequences of class A at 8 bits
    - {source_size: 2560x1600, bit_depth: 8}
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
