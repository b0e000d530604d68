# After the 3D-HEVC configuration files of HTM 16, with all of their tools.
description: As jct3v, in 3D-HEVC with every standard tool and view-synthesis optimisation.
extends: jct3v
settings:
  bit_depth: 8
  encoder:
    codec: 3d-hevc
