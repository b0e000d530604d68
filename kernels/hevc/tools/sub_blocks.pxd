cdef void derive_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil
