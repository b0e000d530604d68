# The one place that decides whether a block may look at another (6.4).


cdef inline bint _precedes_in_z_order(int x, int y, int other_x, int other_y) noexcept nogil:
    # The highest bit in which the positions differ decides, and y outranks x on a tie.
    cdef int x_bits = (x ^ other_x) >> 2, y_bits = (y ^ other_y) >> 2
    if y_bits < x_bits and y_bits < (x_bits ^ y_bits):
        return x < other_x
    return y < other_y


cdef inline bint is_available(
    const SliceContext* context, int own_x, int own_y, int x, int y
) noexcept nogil:
    """Whether (x, y) is coded before (own_x, own_y), in the same slice and tile (6.4.1)."""
    if not is_inside(context.picture, x, y):
        return False
    if ((x ^ own_x) | (y ^ own_y)) >> context.picture.parameters.log2_ctu_size == 0:
        return _precedes_in_z_order(x, y, own_x, own_y)
    cdef const Ctu* own = ctu_at(context.picture, own_x, own_y)
    cdef const Ctu* other = ctu_at(context.picture, x, y)
    return context.first_order <= other.order < own.order and other.tile == own.tile


cdef inline const BlockInfo* neighbour_block(
    const SliceContext* context, int own_x, int own_y, int x, int y
) noexcept nogil:
    """The block at (x, y), or NULL if it is not available."""
    return block_at(context.picture, x, y) if is_available(context, own_x, own_y, x, y) else NULL


cdef inline int wrapped_column(const SliceContext* context, int x) noexcept nogil:
    """The column to read. With `wraparound_mvp`, one beyond a side is at the other side."""
    if is_on(context, TOOL_WRAPAROUND_MVP):
        if x < 0:
            return x + context.picture.parameters.wraparound_offset
        if x >= context.picture.data.width:
            return x - context.picture.parameters.wraparound_offset
    return x


cdef inline ToolSet wrap_credit(const SliceContext* context, int x) noexcept nogil:
    """The credit that a candidate from this column earns."""
    return only_if(wrapped_column(context, x) != x, TOOL_WRAPAROUND_MVP)


cdef inline const Motion* neighbour_motion(
    const SliceContext* context, const CodingUnit* cu, int part, int x, int y
) noexcept nogil:
    """The motion at (x, y) as a part of this CU sees it, or NULL (6.4.2)."""
    if contains(cu_block(cu), x, y):
        if cu.partition == PART_NxN and part == 1 and (y - cu.y) >> (cu.log2_size - 1):
            return NULL
    else:
        x = wrapped_column(context, x)
        if not is_available(context, cu.x, cu.y, x, y):
            return NULL
    cdef const Motion* motion = motion_at(context.picture, x, y)
    return motion if is_inter(motion) else NULL
