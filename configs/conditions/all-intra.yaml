# After encoder_intra_main.cfg of HM 16.22. It codes every picture, where the later test conditions
# code every eighth; a descriptor with `step: 8` does that.
# Unlike HM, it codes any other source of more than 8 bits at 10 bits, so as to keep its precision.
description: Every picture is intra.
qp: [22, 27, 32, 37]
settings:
  intra_period: 1
  refresh: cra
  source_formats:  # HM's Main files code the 10-bit sequences of class A at 8 bits
    - {source_size: 2560x1600, bit_depth: 8}
