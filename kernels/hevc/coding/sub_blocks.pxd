# Motion that varies within a part.


cdef struct SubBlocks:
    # Rectangles that tile a part, each with uniform motion.
    int count
    Block blocks[256]
    Motion motions[256]


cdef inline void append_sub_block(
    SubBlocks* field, Block block, const Motion* motion
) noexcept nogil:
    """Joins the block to the one before it where they make a rectangle of equal motion."""
    cdef Block* last = &field.blocks[max(field.count - 1, 0)]
    if field.count and same_motion(motion, &field.motions[field.count - 1]):
        if last.y == block.y and last.height == block.height:
            last.width += block.width
            return
        if last.x == block.x and last.width == block.width:
            last.height += block.height
            return
    field.blocks[field.count], field.motions[field.count] = block, motion[0]
    field.count += 1


cdef inline void end_sub_block_row(SubBlocks* field) noexcept nogil:
    """Lets a row that came out as one block join the rows above it in turn."""
    field.count -= 1
    cdef Motion motion = field.motions[field.count]
    append_sub_block(field, field.blocks[field.count], &motion)
