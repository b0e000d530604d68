"""HEVC's normative processes inside a picture, and the decoder, compiled as one extension.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
"""

import numpy as np

# Entropy coding and block syntax
include "coding/models.pxi"
include "coding/bin_sink.pxi"
include "coding/scans.pxi"
include "coding/write_cu.pxi"
include "coding/write_levels.pxi"
include "coding/read_prediction.pxi"
include "coding/read_levels.pxi"
include "coding/sao_syntax.pxi"
include "coding/tool_syntax.pxi"

# Prediction, reconstruction and loop filters
include "coding/state.pxi"
include "coding/merge.pxi"
include "coding/amvp.pxi"
include "coding/temporal.pxi"
include "coding/inter.pxi"
include "coding/intra.pxi"
include "coding/transform.pxi"
include "coding/record.pxi"
include "coding/deblocking.pxi"
include "coding/sao.pxi"

# 3D-HEVC
include "annex_i/setup.pxi"
include "annex_i/read_syntax.pxi"
include "annex_i/write_syntax.pxi"
include "annex_i/disparity.pxi"
include "annex_i/borrowed_motion.pxi"
include "annex_i/merge.pxi"
include "annex_i/residual_prediction.pxi"
include "annex_i/illumination.pxi"
include "annex_i/depth_partitions.pxi"
include "annex_i/prediction.pxi"
include "annex_i/wedgelets.pxi"
include "annex_i/depth_intra.pxi"
include "annex_i/credits.pxi"

# The decoder, and the ways to look into it
include "coding/row_progress.pxi"
include "coding/row_filters.pxi"
include "coding/decode_ctu.pxi"
include "coding/picture_decoder.pxi"
include "coding/block_log.pxi"
include "coding/probe.pxi"

# Every kernel in tools/, and what the build generates from the declarations
include "hevc_tool_kernels.pxi"
