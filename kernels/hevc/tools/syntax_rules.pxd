# When the research tools' own syntax elements are present, and which models they take.


cdef enum:
    NO_RESIDUAL_WEIGHT
    FULL_RESIDUAL_WEIGHT
    HALF_RESIDUAL_WEIGHT


cdef inline int _neighbours_with(
    const SliceContext* context, const CodingUnit* cu, int flag
) noexcept nogil:
    cdef Beside beside = blocks_beside(context, cu.x, cu.y)
    return (
        (beside.left != NULL and beside.left.flags & flag != 0)
        + (beside.above != NULL and beside.above.flags & flag != 0)
    )


cdef inline bint has_sub_block_merge_flag(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return context.tools.sbtmvp.merge_count and cu.partition == PART_2Nx2N


cdef inline bint has_affine_flag(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return is_on(context, TOOL_AFFINE) and cu.partition == PART_2Nx2N


cdef inline int sub_block_neighbours(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Picks the model of the sub-block merge flag, and of the affine flag."""
    return _neighbours_with(context, cu, HAS_SUB_BLOCKS)


cdef inline bint has_residual_weight(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return (
        is_on(context, TOOL_RESIDUAL_PREDICTION)
        and not context.picture.is_annex_i
        and cu.partition == PART_2Nx2N
        and cu.parts[0].motion.layout != SYNTHESIZED
        and not is_affine(cu)
    )


cdef inline int residual_weight_model(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """The model of the bin that says there is a weight. A second bin says it is a half."""
    return RESIDUAL_WEIGHT + _neighbours_with(context, cu, PREDICTS_RESIDUAL)
