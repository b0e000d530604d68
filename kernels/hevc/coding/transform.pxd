cdef enum:
    SCAN_DIAGONAL
    SCAN_HORIZONTAL
    SCAN_VERTICAL


cdef enum:
    NOT_INTRA = -1


cdef struct TransformBlock:
    # One component of a transform unit.
    int component
    int log2_size
    int intra_mode
    int scan
    bint is_lossless
    bint skips_transform
    uint64_t groups
    int16_t* levels


cdef inline TransformBlock describe_block(
    const CodingUnit* cu, TreeNode node, int component, int16_t* levels
) noexcept nogil:
    """A block without levels so far. Chroma takes the node of 8x8 or more that it covers."""
    cdef TransformBlock block
    block.component, block.log2_size = component, node.log2_size - subsampling(component)
    block.is_lossless, block.skips_transform = cu.is_lossless, False
    block.groups, block.levels = 0, levels
    block.intra_mode, block.scan = NOT_INTRA, SCAN_DIAGONAL
    if cu.mode == MODE_INTRA:
        block.intra_mode = chroma_mode(cu) if component else cu.luma_modes[part_at(cu, node)]
        if node.log2_size <= 3:  # 7.4.9.11
            if 6 <= block.intra_mode <= 14:
                block.scan = SCAN_VERTICAL
            elif 22 <= block.intra_mode <= 30:
                block.scan = SCAN_HORIZONTAL
    return block


cdef inline TransformKind transform_kind(const TransformBlock* block) noexcept nogil:
    if block.is_lossless:
        return TRANSFORM_BYPASS
    if block.skips_transform:
        return TRANSFORM_SKIP
    if block.log2_size == 2 and block.component == 0 and block.intra_mode != NOT_INTRA:
        return TRANSFORM_DST
    return TRANSFORM_DCT


cdef inline bint may_skip_transform(
    const SliceContext* context, const TransformBlock* block
) noexcept nogil:
    return (
        block.log2_size == 2
        and context.picture.parameters.transform_skip_enabled_flag
        and not block.is_lossless
    )


cdef inline bint may_hide_signs(
    const SliceContext* context, const TransformBlock* block
) noexcept nogil:
    return context.picture.parameters.sign_data_hiding_enabled_flag and not block.is_lossless


cdef int quantizer_step(int qp) noexcept nogil
cdef void add_residual(
    const SliceContext* context, const TransformBlock* block, int qp, Plane prediction, Plane out
) noexcept nogil
