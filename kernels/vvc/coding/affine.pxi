"""An affine model: its vector at any position, and the motion of its sub-blocks (8.5.5.9)."""


cdef enum:
    AFFINE_SHIFT = 7


cdef struct AffineFlow:
    # In 128ths of a vector's unit: the vector at a block's corner, and its change for each sample.
    MotionVector start
    MotionVector across
    MotionVector down


cdef inline MotionVector _change_per_sample(
    MotionVector start, MotionVector end, int length
) noexcept nogil:
    cdef int shift = AFFINE_SHIFT - floor_log2(length)
    return make_vector((end.x - start.x) << shift, (end.y - start.y) << shift)


cdef AffineFlow flow_of(
    const MotionVector* corners, int points, int width, int height
) noexcept nogil:
    cdef AffineFlow flow
    flow.start = make_vector(corners[0].x << AFFINE_SHIFT, corners[0].y << AFFINE_SHIFT)
    flow.across = _change_per_sample(corners[0], corners[1], width)
    if points == 3:
        flow.down = _change_per_sample(corners[0], corners[2], height)
    else:
        flow.down = make_vector(-flow.across.y, flow.across.x)
    return flow


cdef inline MotionVector flow_at(const AffineFlow* flow, int x, int y) noexcept nogil:
    return limited_vector(
        round_shift(flow.start.x + flow.across.x * x + flow.down.x * y, AFFINE_SHIFT),
        round_shift(flow.start.y + flow.across.y * x + flow.down.y * y, AFFINE_SHIFT),
    )


cdef inline int _fetched_side(int spread) noexcept nogil:
    return (magnitude(spread) >> 9) + 9


cdef bint spreads_too_far(const AffineFlow* flow, bint is_pair) noexcept nogil:
    """Whether neighbouring sub-blocks would fetch too large an area, and so all move alike."""
    cdef int along_x = 2048 + flow.across.x, along_y = 2048 + flow.down.y
    if is_pair:
        return (
            _fetched_side(magnitude(along_x) + magnitude(flow.down.x))
            * _fetched_side(magnitude(along_y) + magnitude(flow.across.y))
        ) > 225
    return (
        _fetched_side(along_x) * _fetched_side(flow.across.y) > 165
        or _fetched_side(along_y) * _fetched_side(flow.down.x) > 165
    )


cdef inline AffineFlow sub_block_flow(const CodingUnit* cu, int side) noexcept nogil:
    """The flow that a CU's sub-blocks follow, which is flat if the model's spreads too far."""
    cdef int width = cu.site.block.width, height = cu.site.block.height
    cdef AffineFlow flow = flow_of(cu.model.corners[side], cu.model.points, width, height)
    if spreads_too_far(&flow, is_bi(&cu.motion)):
        flow.start.x += flow.across.x * (width >> 1) + flow.down.x * (height >> 1)
        flow.start.y += flow.across.y * (width >> 1) + flow.down.y * (height >> 1)
        flow.across = flow.down = make_vector(0, 0)
    return flow


cdef inline bint is_flat(const AffineFlow* flow) noexcept nogil:
    return not (flow.across.x | flow.across.y | flow.down.x | flow.down.y)


cdef void fill_affine_field(const CodingUnit* cu, MotionField* field) noexcept nogil:
    cdef int columns = cu.site.block.width >> 2, rows = cu.site.block.height >> 2, side, x, y
    cdef AffineFlow flow
    cdef MotionVector vector
    field.log2_size, field.columns = 2, columns
    for x in range(columns * rows):
        field.cells[x] = cu.motion
    for side in range(2):
        if uses_list(&cu.motion, side):
            flow = sub_block_flow(cu, side)
            for y in range(rows):
                for x in range(columns):
                    vector = flow_at(&flow, 4 * x + 2, 4 * y + 2)
                    field.cells[y * columns + x].vectors[side] = vector
