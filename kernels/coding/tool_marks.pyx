"""Which block-level tools a prediction unit used."""

from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport motion_at
from viewlab.kernels.coding.motion cimport WHOLE, Motion
from viewlab.kernels.coding.units cimport (
    FROM_DDV, MODE_INTRA, TOOL_AFFINE, TOOL_AMP, TOOL_DDV, TOOL_DEPTH_REFINEMENT, TOOL_HMVP,
    TOOL_ILLUMINATION, TOOL_INTER_VIEW_MOTION, TOOL_MOTION_INHERITANCE, TOOL_PAIRWISE,
    TOOL_RESIDUAL_PREDICTION, TOOL_SAO, TOOL_SBTMVP, TOOL_SYNTHESIS_PREDICTION, TOOL_TMVP,
    TOOL_TRANSFORM_SKIP, TOOL_WRAPAROUND_MC, TOOL_WRAPAROUND_MVP, is_asymmetric, part_block
)

BUILT_IN_TOOLS = TOOL_COUNT
TOOL_BITS = {
    "sao": TOOL_SAO,
    "amp": TOOL_AMP,
    "tmvp": TOOL_TMVP,
    "transform_skip": TOOL_TRANSFORM_SKIP,
    "ddv": TOOL_DDV,
    "depth_refinement": TOOL_DEPTH_REFINEMENT,
    "inter_view_motion": TOOL_INTER_VIEW_MOTION,
    "residual_prediction": TOOL_RESIDUAL_PREDICTION,
    "illumination": TOOL_ILLUMINATION,
    "synthesis_prediction": TOOL_SYNTHESIS_PREDICTION,
    "motion_inheritance": TOOL_MOTION_INHERITANCE,
    "hmvp": TOOL_HMVP,
    "pairwise": TOOL_PAIRWISE,
    "affine": TOOL_AFFINE,
    "sbtmvp": TOOL_SBTMVP,
    "wraparound_mc": TOOL_WRAPAROUND_MC,
    "wraparound_mvp": TOOL_WRAPAROUND_MVP,
}


cdef enum:
    DISPARITY_USERS = (
        1 << TOOL_INTER_VIEW_MOTION | 1 << TOOL_RESIDUAL_PREDICTION | 1 << TOOL_SYNTHESIS_PREDICTION
    )


cdef bint _reaches_past_a_side(const SliceContext* context, Block block) noexcept nogil:
    cdef const Motion* left = motion_at(context.picture, block.x, block.y)
    cdef const Motion* right = motion_at(context.picture, block.x + block.width - 1, block.y)
    cdef int room = context.picture.data.width - block.x - block.width
    return (
        min(left.vectors[0].x, left.vectors[1].x) < -WHOLE * block.x
        or max(right.vectors[0].x, right.vectors[1].x) > WHOLE * room
    )


cdef int tools_of(const SliceContext* context, const CodingUnit* cu, int part) noexcept nogil:
    cdef int tools = cu.parts[part].tools
    if cu.mode != MODE_INTRA:
        tools |= _inter_tools(context, cu, part)
    return tools


cdef int _inter_tools(const SliceContext* context, const CodingUnit* cu, int part) noexcept nogil:
    cdef int tools = (
        cu.parts[part].tools
        | is_asymmetric(cu.partition) << TOOL_AMP
        | (cu.residual_weight != 0) << TOOL_RESIDUAL_PREDICTION
        | cu.compensates_illumination << TOOL_ILLUMINATION
    )
    if context.tools.wraparound_mc and _reaches_past_a_side(context, part_block(cu, part)):
        tools |= 1 << TOOL_WRAPAROUND_MC
    if tools & DISPARITY_USERS:
        tools |= (cu.disparity.source == FROM_DDV) << TOOL_DDV
        tools |= context.tools.depth_refinement << TOOL_DEPTH_REFINEMENT
    return tools
