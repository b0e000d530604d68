"""VVC's normative processes inside a picture, and the decoder, compiled as one extension.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
Clause numbers are those of ITU-T H.266.
"""

import numpy as np

include "coding/picture.pxi"
include "coding/bin_reader.pxi"
include "blocks.pxi"

# Levels
include "coding/level_contexts.pxi"
include "coding/read_levels.pxi"
include "coding/read_skipped_levels.pxi"

# Loop filters
include "coding/mapping_set.pxi"
include "coding/deblocking.pxi"
include "coding/sao.pxi"
include "coding/alf.pxi"
include "coding/loop_filters.pxi"

# The state of a picture, the decoder, and the way to look into it
include "coding/state.pxi"
include "coding/block_log.pxi"
include "coding/decode_ctu.pxi"
include "coding/picture_decoder.pxi"
include "coding/probe.pxi"
