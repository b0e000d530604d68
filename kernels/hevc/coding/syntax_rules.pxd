# When a block-level syntax element is present and which model it takes, for both directions.


cdef enum SplitRule:
    NEVER_SPLIT
    ALWAYS_SPLIT
    MAY_SPLIT


cdef struct Beside:
    # The two blocks that pick a flag's model (9.3.4.2.2), or NULL.
    const BlockInfo* left
    const BlockInfo* above


cdef inline Beside blocks_beside(const SliceContext* context, int x, int y) noexcept nogil:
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
    if not is_inside(context.picture, x + last, y + last):
        return ALWAYS_SPLIT
    return MAY_SPLIT if texture_partition(context, x, y, log2_size) == FINER else NEVER_SPLIT


cdef inline int split_cu_model(
    const SliceContext* context, int x, int y, int log2_size
) noexcept nogil:
    cdef Beside beside = blocks_beside(context, x, y)
    return (
        SPLIT_CU_FLAG
        + (beside.left != NULL and beside.left.log2_cu_size < log2_size)
        + (beside.above != NULL and beside.above.log2_cu_size < log2_size)
    )


cdef inline int skip_model(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef Beside beside = blocks_beside(context, cu.x, cu.y)
    return (
        CU_SKIP_FLAG
        + (beside.left != NULL and beside.left.mode == MODE_SKIP)
        + (beside.above != NULL and beside.above.mode == MODE_SKIP)
    )


cdef inline bint is_smallest(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return cu.log2_size == context.picture.parameters.log2_min_cu_size


cdef inline bint may_be_asymmetric(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return context.picture.parameters.amp_enabled_flag and not is_smallest(context, cu)


cdef inline bint has_part_mode(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    if cu.mode == MODE_SKIP or (cu.mode == MODE_INTRA and not is_smallest(context, cu)):
        return False
    return texture_partition(context, cu.x, cu.y, cu.log2_size) != PART_2Nx2N


cdef inline int bi_model(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return INTER_PRED_IDC + context.picture.parameters.log2_ctu_size - cu.log2_size


cdef inline bint has_root_cbf(const CodingUnit* cu) noexcept nogil:
    """Whether rqt_root_cbf is coded. A merged whole CU without a residual is a skipped one."""
    return cu.mode == MODE_INTER and not cu.annex.is_dc_only and not (
        cu.partition == PART_2Nx2N and cu.parts[0].merge_index != NOT_MERGED
    )


cdef inline SplitRule transform_split_rule(
    const SliceContext* context, const CodingUnit* cu, TreeNode node
) noexcept nogil:
    """Whether a node of the transform tree must, may or cannot split (7.3.8.8, 7.4.9.8)."""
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
    """Whether cbf_luma is coded. An unsplit inter residual without chroma must be luma."""
    return cu.mode == MODE_INTRA or node.depth != 0 or has_chroma
