"""Temporal motion vector prediction from the collocated picture (8.5.3.2.8 and 9)."""


cdef inline bint _stretch(
    const SliceContext* context, const StoredMotion* stored, int stored_list,
    const ReferenceEntry* target, MotionVector* vector,
) noexcept nogil:
    if stored.markings[stored_list] == NO_REFERENCE:
        return False
    if (stored.markings[stored_list] == LONG_TERM) != target.is_long_term:
        return False
    vector[0] = stored.vectors[stored_list]
    if not target.is_long_term:
        vector[0] = scale_vector(
            vector[0],
            context.collocated.poc - stored.reference_pocs[stored_list],
            distance_to(context, target),
            context.scaling_shift,
        )
    return True


cdef inline const StoredMotion* _collocated_block(
    const SliceContext* context, int x, int y, int* list_index
) noexcept nogil:
    """The collocated motion at (x, y). `list_index` turns into the list of it that serves."""
    cdef int grid = context.collocated_grid
    cdef const StoredMotion* stored = stored_motion_at(context.collocated, x & -grid, y & -grid)
    if context.has_later_reference:
        list_index[0] = context.parameters.collocated_from_l0_flag
    if stored.markings[list_index[0]] == NO_REFERENCE:
        list_index[0] = 1 - list_index[0]
    return stored


cdef bint _collocated_vector(
    const SliceContext* context, int x, int y, int list_index, int reference, MotionVector* vector
) noexcept nogil:
    cdef int stored_list = list_index
    cdef const StoredMotion* stored = _collocated_block(context, x, y, &stored_list)
    return _stretch(
        context, stored, stored_list, &context.references[list_index][reference], vector
    )


cdef inline bint _may_read_corner(const SliceContext* context, Block block, int x) noexcept nogil:
    """Whether C0, in column x, lies in the picture and in the block's row of CTUs."""
    cdef int y = block.y + block.height
    return (y ^ block.y) >> context.picture.parameters.log2_ctu_size == 0 and is_inside(
        context.picture, x, y
    )


cdef bint collocated_motion(
    const SliceContext* context, int x, int y, Motion* motion
) noexcept nogil:
    """A sub-block's motion: each list follows its namesake, into its first reference (H.266)."""
    cdef const StoredMotion* stored = stored_motion_at(context.collocated, x, y)
    cdef int list_index, stored_list
    motion[0] = no_motion()
    for list_index in range(list_count(context)):
        stored_list = list_index
        if stored.markings[list_index] == NO_REFERENCE and not context.has_later_reference:
            stored_list = 1 - list_index
        if _stretch(
            context, stored, stored_list, &context.references[list_index][0],
            &motion.vectors[list_index],
        ):
            motion.references[list_index] = 0
    return is_inter(motion)


cdef ToolSet corner_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil:
    """The vector from C0, below and to the right. The credits are empty if there is none."""
    cdef int right = block.x + block.width, y = block.y + block.height
    cdef int x = wrapped_column(context, right)
    if (
        context.collocated != NULL
        and _may_read_corner(context, block, x)
        and _collocated_vector(context, x, y, list_index, reference, vector)
    ):
        return joined(only(TOOL_TMVP), wrap_credit(context, right))
    return no_tools()


cdef ToolSet temporal_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil:
    """The vector from the corner or else the centre. The credits are empty if there is none."""
    cdef ToolSet credits = corner_vector(context, block, list_index, reference, vector)
    cdef int x = block.x + (block.width >> 1), y = block.y + (block.height >> 1)
    if has_any(credits) or context.collocated == NULL:
        return credits
    return only_if(_collocated_vector(context, x, y, list_index, reference, vector), TOOL_TMVP)
