cdef struct SubBlocks:
    # Rectangles that tile a part, each with uniform motion.
    int count
    Block blocks[256]
    Motion motions[256]


cdef void derive_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil


cdef inline void expand_motion(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil:
    if motion.layout == UNIFORM:
        field.count, field.blocks[0], field.motions[0] = 1, block, motion[0]
    else:
        derive_sub_blocks(context, cu, block, motion, field)
