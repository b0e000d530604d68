"""Motion from the collocated picture: for a whole block (8.5.2.11), or by sub-block (8.5.5.3)."""


cdef inline int _compressed(int component) noexcept nogil:
    """Rounds to the 6-bit mantissa in which motion is held to be stored (8.5.2.15)."""
    cdef int exponent = floor_log2((component ^ (component >> 17)) | 31) - 4
    return (component + (1 << exponent >> 2)) & -(1 << exponent) >> 1


cdef inline const StoredMotion* _collocated_at(
    const SliceContext* context, int x, int y
) noexcept nogil:
    await_lines(&context.collocated.progress, (y & -ctu_size(context)) + 1)
    return stored_motion_at(context.collocated, x, y)


cdef bint _collocated_vector(
    const SliceContext* context, const StoredMotion* stored, int side, int index,
    bint is_for_sub_block, MotionVector* vector,
) noexcept nogil:
    """Scales stored motion to one of the slice's references, if it can (8.5.2.12)."""
    cdef const Reference* wanted = &context.references[side][index]
    cdef int taken = side
    if not (context.is_low_delay or is_for_sub_block):
        taken = context.parameters.sh_collocated_from_l0_flag
    if stored.markings[taken] == NO_REFERENCE and (context.is_low_delay or not is_for_sub_block):
        taken = 1 - taken
    if stored.markings[taken] != (LONG_TERM if wanted.is_long_term else SHORT_TERM):
        return False
    cdef MotionVector own = make_vector(
        _compressed(stored.vectors[taken].x), _compressed(stored.vectors[taken].y)
    )
    if not wanted.is_long_term:
        own = scale_vector(own, stored.distances[taken], wanted.distance, 0)
    vector[0] = limited_vector(own.x, own.y)
    return True


cdef const StoredMotion* stored_past_corner(
    const SliceContext* context, Block block
) noexcept nogil:
    """The motion below and right of a block, or NULL if that is not in its row of CTUs."""
    cdef int x = wrapped_column(context, block.x + block.width), y = block.y + block.height
    cdef const Bounds* bounds = &context.parameters.subpicture_bounds
    if starts_ctu(context, y) or x >= bounds.right or y >= bounds.bottom:
        return NULL
    return _collocated_at(context, x, y)


cdef bint temporal_vector(
    const SliceContext* context, Block block, int side, int index, MotionVector* vector, int* origin
) noexcept nogil:
    """Finds the vector, and adds to `origin` any research tool that it is owed to."""
    if context.collocated == NULL or block.width * block.height <= 32:
        return False
    cdef const StoredMotion* stored = stored_past_corner(context, block)
    if stored != NULL and _collocated_vector(context, stored, side, index, False, vector):
        origin[0] |= wrap_credit(context, block.x + block.width)
        return True
    stored = _collocated_at(context, block.x + block.width // 2, block.y + block.height // 2)
    return _collocated_vector(context, stored, side, index, False, vector)


cdef Motion motion_from_stored(
    const SliceContext* context, const StoredMotion* stored, bint is_for_sub_block
) noexcept nogil:
    """Stored motion, scaled to the first reference of each list."""
    cdef Motion motion = no_motion()
    cdef int side
    for side in range(list_count(context)):
        if _collocated_vector(context, stored, side, 0, is_for_sub_block, &motion.vectors[side]):
            motion.references[side] = 0
    return motion


cdef inline const StoredMotion* _shifted_stored(
    const SliceContext* context, int x, int y, MotionVector shift
) noexcept nogil:
    """The motion at a shifted position, which is kept to the CTU and four columns more."""
    cdef int size = ctu_size(context), left = x & -size, top = y & -size
    cdef const Bounds* bounds = &context.parameters.subpicture_bounds
    cdef int column = wrapped_column(context, x + shift.x)
    if column == x + shift.x:  # one that wraps around is not clipped
        column = clip(column, left, min(left + size + 4, bounds.right) - 1)
    return _collocated_at(
        context, column, clip(y + shift.y, top, min(top + size, bounds.bottom) - 1)
    )


cdef MotionVector collocated_shift(const SliceContext* context, const Site* site) noexcept nogil:
    """Where SbTMVP looks: along the left neighbour's motion, if that leads to its picture."""
    cdef const Motion* left = mergeable_motion(context, site, LEFT)
    cdef int side
    for side in range(2 if left != NULL else 0):
        if picture_of(context, left, side) == context.collocated:
            return make_vector(
                round_shift(left.vectors[side].x, 4), round_shift(left.vectors[side].y, 4)
            )
    return make_vector(0, 0)


cdef inline Motion central_collocated_motion(
    const SliceContext* context, Block block, MotionVector shift
) noexcept nogil:
    cdef int x = block.x + block.width // 2, y = block.y + block.height // 2
    return motion_from_stored(context, _shifted_stored(context, x, y, shift), True)


cdef void fill_collocated_field(
    const SliceContext* context, const CodingUnit* cu, MotionField* field
) noexcept nogil:
    """A sub-block without motion of its own takes the CU's."""
    cdef Block block = cu.site.block
    cdef const StoredMotion* before = NULL
    cdef const StoredMotion* stored
    cdef Motion motion
    cdef int row, column
    field.log2_size, field.columns = 3, block.width >> 3
    for row in range(block.height >> 3):
        for column in range(field.columns):
            stored = _shifted_stored(
                context, block.x + 8 * column + 4, block.y + 8 * row + 4, cu.collocated_shift
            )
            if before == NULL or memcmp(stored, before, sizeof(StoredMotion)):
                motion, before = motion_from_stored(context, stored, True), stored
            field.cells[row * field.columns + column] = motion if is_inter(&motion) else cu.motion
