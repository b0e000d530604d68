"""The VVC encoder's decisions inside a picture, compiled as one extension.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
"""

from viewlab.kernels.common.phases cimport Bytes, Phases, SearchPlanes
from viewlab.kernels.common.phases cimport displaced as displaced_bytes
from viewlab.kernels.common.phases cimport make_bytes
from viewlab.kernels.common.picture cimport Picture as SourcePicture
from viewlab.kernels.common.steering cimport *
from viewlab.kernels.vvc.bin_writer cimport *
from viewlab.kernels.vvc.coding cimport *
from viewlab.kernels.vvc.levels cimport *

include "blocks.pxi"

# The state of a search, and its costs
include "search/effort.pxi"
include "search/ranking.pxi"
include "search/workspace.pxi"
include "search/distortion.pxi"
include "search/prices.pxi"
include "search/texture.pxi"
include "search/trials.pxi"

# Residuals
include "search/residual.pxi"
include "search/chroma_residual.pxi"
include "search/inter_residual.pxi"

# Intra modes
include "search/intra_ranking.pxi"
include "search/intra_luma.pxi"
include "search/intra_chroma.pxi"

# Motion
include "search/offers.pxi"
include "search/rough_prediction.pxi"
include "search/merge_search.pxi"
include "search/geometric_search.pxi"
include "search/vector_search.pxi"
include "search/motion_search.pxi"
include "search/affine_fit.pxi"
include "search/affine_search.pxi"
include "search/copy_search.pxi"

# CUs and the tree
include "search/flag_search.pxi"
include "search/cu_search.pxi"
include "search/trail.pxi"
include "search/split_rules.pxi"
include "search/steering.pxi"
include "search/tree_search.pxi"

# The picture as a whole
include "search/usage.pxi"
include "search/picture_setup.pxi"
include "search/picture_encoder.pxi"

# Every kernel in tools/search/
include "vvc_tool_searches.pxi"
