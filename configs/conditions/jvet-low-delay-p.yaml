# After encoder_lowdelay_P_vtm.cfg of VTM 16.0, without its temporal pre-filter.
description: VVC in low delay with P slices.
extends: jvet-low-delay
settings:
  tools: {gpm: false, bcw: false}
  gop:
    slice_type: P
