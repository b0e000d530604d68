"""VVC's normative processes inside a picture, and the decoder, compiled as one extension.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
Clause numbers are those of ITU-T H.266.
"""

import numpy as np

include "coding/picture.pxi"

# The tree and block syntax
include "coding/bins.pxi"
include "coding/tree.pxi"
include "coding/tree_syntax.pxi"
include "coding/intra_modes.pxi"
include "coding/intra_syntax.pxi"
include "coding/motion_syntax.pxi"
include "coding/qp.pxi"
include "coding/transform_tree.pxi"
include "coding/scans.pxi"
include "coding/read_levels.pxi"
include "coding/read_skipped_levels.pxi"
include "coding/residual_syntax.pxi"
include "coding/filter_syntax.pxi"

# Motion and its candidates
include "coding/vectors.pxi"
include "coding/history.pxi"
include "coding/temporal.pxi"
include "coding/merge.pxi"
include "coding/amvp.pxi"
include "coding/affine.pxi"
include "coding/affine_candidates.pxi"
include "coding/geometric.pxi"
include "coding/block_copy.pxi"
include "coding/motion.pxi"

# Prediction
include "coding/intra.pxi"
include "coding/matrix_intra.pxi"
include "coding/cross_component.pxi"
include "coding/fetch.pxi"
include "coding/resampling.pxi"
include "coding/weighting.pxi"
include "coding/affine_prediction.pxi"
include "coding/refinement.pxi"
include "coding/inter.pxi"

# Reconstruction and loop filters
include "coding/scaling.pxi"
include "coding/transform.pxi"
include "coding/luma_mapping.pxi"
include "coding/reconstruction.pxi"
include "coding/record.pxi"
include "coding/edges.pxi"
include "coding/deblocking.pxi"
include "coding/sao.pxi"
include "coding/alf.pxi"
include "coding/loop_filters.pxi"

# The state of a picture, the decoder, and the way to look into it
include "coding/state.pxi"
include "coding/block_log.pxi"
include "coding/decode_ctu.pxi"
include "coding/picture_decoder.pxi"
