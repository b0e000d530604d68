"""A CU's disparity vector and the view that it points into: NBDV and its refinement (I.8.5.5)."""


cdef struct Disparity:
    MotionVector vector
    const ReferenceView* view


cdef inline int stored_grid(const SliceContext* context, const PictureData* picture) noexcept nogil:
    """The spacing of a picture's stored motion, which is finer until its access unit ends."""
    return 8 if picture.poc == context.picture.data.poc else 16


cdef inline int depth_disparity(
    const PictureData* depth, const ReferenceView* into, Block block, MotionVector shift
) noexcept nogil:
    """The horizontal vector that the depth gives for the nearest corner of the displaced block."""
    block.x += whole_samples(shift.x)
    block.y += whole_samples(shift.y)
    return disparity_of(nearest_corner(depth, block), into.scale, into.offset)


cdef inline bint _is_in_lists(
    const SliceContext* context, const ReferenceView* view
) noexcept nogil:
    return view != NULL and (
        index_of_view(context, 0, view) != UNUSED or index_of_view(context, 1, view) != UNUSED
    )


cdef bint _find_in_picture(
    const SliceContext* context, const PictureData* picture, int x, int y, Disparity* found
) noexcept nogil:
    if picture == NULL:
        return False
    cdef int list_index, grid = stored_grid(context, picture)
    cdef const StoredMotion* stored = stored_motion_at(picture, x & -grid, y & -grid)
    cdef const ReferenceView* view
    for list_index in range(2):
        if stored.markings[list_index] == NO_REFERENCE:
            continue
        if stored.reference_views[list_index] != picture.view:
            view = view_with_id(context, stored.reference_views[list_index])
            if _is_in_lists(context, view):
                found.vector, found.view = stored.vectors[list_index], view
                return True
    return False


cdef bint _find_in_neighbour(
    const SliceContext* context, const CodingUnit* cu, int x, int y, Disparity* found
) noexcept nogil:
    cdef const Motion* motion = neighbour_motion(context, cu, 0, x, y)
    cdef int list_index
    for list_index in range(2):
        if motion != NULL and refers_to_other_view(context, motion, list_index):
            found.vector = motion.vectors[list_index]
            found.view = view_of(context, motion, list_index)
            return True
    return False


cdef inline BorrowedDisparity* _borrowed_at(
    const PictureContext* picture, int x, int y
) noexcept nogil:
    return &picture.annex.borrowed[(y >> 3) * (picture.blocks_per_row >> 1) + (x >> 3)]


cdef void record_borrowed_disparity(PictureContext* picture, const CodingUnit* cu) noexcept nogil:
    cdef BorrowedDisparity own = BorrowedDisparity(cu.tools.disparity.vector, NULL)
    cdef int x, y, size = 1 << cu.log2_size
    if cu.mode == MODE_SKIP and cu.parts[0].motion.origin == BORROWED_FROM_VIEW:
        own.view = cu.annex.view
    for y in range(cu.y, cu.y + size, 8):
        for x in range(cu.x, cu.x + size, 8):
            _borrowed_at(picture, x, y)[0] = own


cdef bint _find_in_skipped(
    const SliceContext* context, const CodingUnit* cu, int x, int y, Disparity* found
) noexcept nogil:
    if not is_available(context, cu.x, cu.y, x, y):
        return False
    cdef const BorrowedDisparity* borrowed = _borrowed_at(context.picture, x, y)
    if borrowed.view != NULL:
        found.vector, found.view = borrowed.vector, borrowed.view
    return borrowed.view != NULL


cdef int _find_disparity(
    const SliceContext* context, const CodingUnit* cu, Disparity* found
) noexcept nogil:
    """Returns the source of the first vector that it finds."""
    cdef int index, last = (1 << cu.log2_size) - 1, half = 1 << (cu.log2_size - 1)
    cdef bint starts_ctu = cu.y & ((1 << context.picture.parameters.log2_ctu_size) - 1) == 0
    for index in range(2):
        if _find_in_picture(
            context, context.annex.disparity_pictures[index], cu.x + half, cu.y + half, found
        ):
            return FROM_FIRST_PICTURE + index
    if _find_in_neighbour(context, cu, cu.x - 1, cu.y + last, found):
        return FROM_LEFT
    if _find_in_neighbour(context, cu, cu.x + last, cu.y - 1, found):
        return FROM_ABOVE
    if _find_in_skipped(context, cu, cu.x - 1, cu.y + last, found):
        return FROM_SKIPPED_NEIGHBOUR
    if not starts_ctu and _find_in_skipped(context, cu, cu.x + last, cu.y - 1, found):
        return FROM_SKIPPED_NEIGHBOUR
    if is_on(context, TOOL_DDV):
        found.vector = cu.history.ddv.vector
        return FROM_DDV
    return FROM_NOWHERE


cdef void derive_view_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil:
    """Derives the vector. A depth map takes that of the middle depth everywhere (I.8.5.6)."""
    cdef Disparity found = Disparity(make_vector(0, 0), context.annex.default_view)
    cdef CuTools_disparity* disparity = &cu.tools.disparity
    cdef bint is_derived = context.tools.disparity.is_derived
    if is_derived and context.picture.parameters.disparity_source == DISPARITY_NBDV:
        disparity.source = _find_disparity(context, cu, &found)
    elif is_derived:
        disparity.source = baseline_disparity(context, cu, &found.vector)
    elif context.picture.annex.is_depth and found.view != NULL:
        found.vector.x = disparity_of(DEPTH_LEVELS // 2, found.view.scale, found.view.offset)
    cu.annex.view = found.view
    disparity.unrefined = disparity.vector = found.vector
    if is_derived and is_on(context, TOOL_DEPTH_REFINEMENT):
        disparity.vector = make_vector(
            depth_disparity(found.view.depth, found.view, cu_block(cu), found.vector), 0
        )
