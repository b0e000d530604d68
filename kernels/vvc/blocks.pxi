"""VVC's normative processes for a block, which the decoder and the search each compile.

Compiling them twice lets the same syntax read in one and count or write in the other.
"""

# The tree and block syntax
include "coding/bins.pxi"
include "coding/tree.pxi"
include "coding/tree_syntax.pxi"
include "coding/tool_syntax.pxi"
include "coding/intra_modes.pxi"
include "coding/intra_syntax.pxi"
include "coding/motion_syntax.pxi"
include "coding/qp.pxi"
include "coding/transform_tree.pxi"
include "coding/scans.pxi"
include "coding/residual_syntax.pxi"
include "coding/cu_syntax.pxi"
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

# Reconstruction
include "coding/scaling.pxi"
include "coding/transform.pxi"
include "coding/luma_mapping.pxi"
include "coding/reconstruction.pxi"
include "coding/record.pxi"
include "coding/edges.pxi"
include "coding/used_tools.pxi"

# Every kernel in tools/
include "vvc_tool_kernels.pxi"

TOOL_NAMES = STANDARD_TOOL_NAMES + RESEARCH_TOOL_NAMES
