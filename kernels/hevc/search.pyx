"""The HEVC encoder's decisions inside a picture, compiled as one extension.

The files below share one namespace with those of coding.pxd, so they import nothing themselves.
"""

from cpython.pythread cimport *
from libc.stdlib cimport free, malloc

from viewlab.kernels.common.phases cimport *
from viewlab.kernels.common.sao_offsets cimport *
from viewlab.kernels.common.steering cimport *
from viewlab.kernels.hevc.coding cimport *
from viewlab.kernels.synthesis.error_model cimport *

import numpy as np

from viewlab.kernels.hevc.coding import TOOL_NAMES

# The state of a search, and its costs
include "search/effort.pxi"
include "search/workspace.pxi"
include "search/prices.pxi"
include "search/ranking.pxi"
include "search/prediction_kind.pxi"
include "search/candidates.pxi"
include "search/decisions.pxi"

# Coefficients
include "search/levels.pxi"
include "search/quantizer.pxi"
include "search/rdoq.pxi"
include "search/transform_tree.pxi"

# Motion
include "search/motion_estimate.pxi"
include "search/vector_search.pxi"
include "search/motion_search.pxi"

# Modes
include "search/inter_trial.pxi"
include "search/inter_search.pxi"
include "search/intra_search.pxi"
include "search/flag_search.pxi"
include "search/variants.pxi"
include "search/steering.pxi"
include "search/quadtree.pxi"

# 3D-HEVC's modes
include "annex_i/search/view_tools.pxi"
include "annex_i/search/partition_motion.pxi"
include "annex_i/search/rendering.pxi"
include "annex_i/search/offsets.pxi"
include "annex_i/search/wedgelet_fit.pxi"
include "annex_i/search/depth_modes.pxi"

# The picture as a whole
include "search/sao_search.pxi"
include "search/slice_writer.pxi"
include "search/usage.pxi"
include "search/picture_encoder.pxi"

# Every kernel in tools/search/
include "hevc_tool_searches.pxi"
