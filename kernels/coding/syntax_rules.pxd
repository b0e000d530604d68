"""When a block-level syntax element is present and which model it takes, for both directions."""

from viewlab.kernels.coding.context cimport (
    COMPENSATES_ILLUMINATION, PREDICTS_RESIDUAL, BlockInfo, SliceContext, is_inside, is_inter_view,
    reference_of
)
from viewlab.kernels.coding.models cimport (
    CBF_CHROMA, CBF_LUMA, CU_SKIP_FLAG, ILLUMINATION_FLAG, INTER_PRED_IDC, RESIDUAL_WEIGHT,
    SPLIT_CU_FLAG, SPLIT_TRANSFORM_FLAG
)
from viewlab.kernels.coding.motion cimport SYNTHESIZED, Motion, uses_list
from viewlab.kernels.coding.neighbours cimport neighbour_block
from viewlab.kernels.coding.parameters cimport PictureParameters
from viewlab.kernels.coding.units cimport (
    MODE_INTER, MODE_INTRA, MODE_SKIP, NOT_MERGED, PART_2Nx2N, PART_NxN, CodingUnit, TreeNode
)


cdef enum SplitRule:
    NEVER_SPLIT
    ALWAYS_SPLIT
    MAY_SPLIT


cdef struct Beside:
    # The two blocks that pick a flag's model (9.3.4.2.2), or NULL.
    const BlockInfo* left
    const BlockInfo* above


cdef inline Beside _beside(const SliceContext* context, int x, int y) noexcept nogil:
    cdef Beside beside
    beside.left = neighbour_block(context, x, y, x - 1, y)
    beside.above = neighbour_block(context, x, y, x, y - 1)
    return beside


cdef inline SplitRule cu_split_rule(
    const SliceContext* context, int x, int y, int log2_size
) noexcept nogil:
    if log2_size == context.picture.parameters.log2_min_cu_size:
        return NEVER_SPLIT
    cdef int last = (1 << log2_size) - 1
    return MAY_SPLIT if is_inside(context.picture, x + last, y + last) else ALWAYS_SPLIT


cdef inline int split_cu_model(
    const SliceContext* context, int x, int y, int log2_size
) noexcept nogil:
    cdef Beside beside = _beside(context, x, y)
    return (
        SPLIT_CU_FLAG
        + (beside.left != NULL and beside.left.log2_cu_size < log2_size)
        + (beside.above != NULL and beside.above.log2_cu_size < log2_size)
    )


cdef inline int skip_model(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef Beside beside = _beside(context, cu.x, cu.y)
    return (
        CU_SKIP_FLAG
        + (beside.left != NULL and beside.left.mode == MODE_SKIP)
        + (beside.above != NULL and beside.above.mode == MODE_SKIP)
    )


cdef inline bint is_smallest(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return cu.log2_size == context.picture.parameters.log2_min_cu_size


cdef inline int bi_model(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return INTER_PRED_IDC + context.picture.parameters.log2_ctu_size - cu.log2_size


cdef inline int _neighbours_with(
    const SliceContext* context, const CodingUnit* cu, int flag
) noexcept nogil:
    cdef Beside beside = _beside(context, cu.x, cu.y)
    return (
        (beside.left != NULL and beside.left.flags & flag != 0)
        + (beside.above != NULL and beside.above.flags & flag != 0)
    )


cdef inline bint has_sub_block_merge_flag(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return context.sub_block_merge_count and cu.partition == PART_2Nx2N


cdef inline bint has_affine_flag(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return context.tools.affine and cu.partition == PART_2Nx2N


cdef inline int sub_block_neighbours(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Picks the model of either flag."""
    cdef Beside beside = _beside(context, cu.x, cu.y)
    return (
        (beside.left != NULL and beside.left.has_sub_blocks != 0)
        + (beside.above != NULL and beside.above.has_sub_blocks != 0)
    )


cdef inline bint has_residual_weight(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return (
        context.tools.residual_prediction
        and cu.partition == PART_2Nx2N
        and cu.parts[0].motion.layout != SYNTHESIZED
        and not cu.affine.points
    )


cdef inline int residual_weight_model(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Of the first bin, which says that there is a weight. The second says that it is a half."""
    return RESIDUAL_WEIGHT + _neighbours_with(context, cu, PREDICTS_RESIDUAL)


cdef inline bint has_illumination_flag(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef const Motion* motion = &cu.parts[0].motion
    cdef int list_index
    if not context.tools.illumination or cu.partition != PART_2Nx2N or cu.residual_weight:
        return False
    if cu.affine.points:
        return False
    for list_index in range(2):
        if uses_list(motion, list_index):
            if is_inter_view(context, reference_of(context, motion, list_index)):
                return True
    return False


cdef inline int illumination_model(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return ILLUMINATION_FLAG + (_neighbours_with(context, cu, COMPENSATES_ILLUMINATION) > 0)


cdef inline bint has_root_cbf(const CodingUnit* cu) noexcept nogil:
    """A merged whole CU without a residual would be a skipped one, so it needs no flag."""
    return cu.mode == MODE_INTER and not (
        cu.partition == PART_2Nx2N and cu.parts[0].merge_index != NOT_MERGED
    )


cdef inline SplitRule transform_split_rule(
    const SliceContext* context, const CodingUnit* cu, TreeNode node
) noexcept nogil:
    """7.3.8.8 and 7.4.9.8"""
    cdef const PictureParameters* parameters = &context.picture.parameters
    cdef int deepest = parameters.max_transform_hierarchy_depth_inter
    if node.log2_size > parameters.log2_max_tu_size:
        return ALWAYS_SPLIT
    if cu.mode == MODE_INTRA:
        deepest = parameters.max_transform_hierarchy_depth_intra + (cu.partition == PART_NxN)
    if node.depth == 0 and cu.partition != PART_2Nx2N and (cu.mode == MODE_INTRA or deepest == 0):
        return ALWAYS_SPLIT
    if node.log2_size > parameters.log2_min_tu_size and node.depth < deepest:
        return MAY_SPLIT
    return NEVER_SPLIT


cdef inline int split_transform_model(TreeNode node) noexcept nogil:
    return SPLIT_TRANSFORM_FLAG + 5 - node.log2_size


cdef inline int cbf_model(TreeNode node, int component) noexcept nogil:
    return CBF_CHROMA + node.depth if component else CBF_LUMA + (node.depth == 0)


cdef inline bint has_luma_cbf(const CodingUnit* cu, TreeNode node, bint has_chroma) noexcept nogil:
    """An unsplit inter residual without chroma can only be luma."""
    return cu.mode == MODE_INTRA or node.depth != 0 or has_chroma
