# After encoder_intra_main.cfg of HM 16.22.
description: Every picture is intra.
qp: [22, 27, 32, 37]
settings:
  intra_period: 1
  refresh: cra
