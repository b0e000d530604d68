# After encoder_lowdelay_P_main.cfg of HM 16.22. Its bit depths depart from HM's as those of low-delay do.
description: Low delay with P slices.
extends: low-delay
settings:
  gop:
    slice_type: P
