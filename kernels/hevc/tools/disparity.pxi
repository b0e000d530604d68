"""A CU's disparity vector into the base view: NBDV, DDV and DoNBDV (Kang, 2015), or a baseline."""


cdef int base_depth_disparity(
    const SliceContext* context, Block block, MotionVector towards
) noexcept nogil:
    """The horizontal vector that the base view's depth gives, where the block lands in it."""
    block.x += whole_samples(towards.x)
    block.y += whole_samples(towards.y)
    return disparity_of(
        nearest_corner(context.picture.base_depth, block),
        context.parameters.base_depth_scale,
        context.parameters.base_depth_offset,
    )


cdef bint _spatial_disparity(
    const SliceContext* context, const CodingUnit* cu, int x, int y, MotionVector* vector
) noexcept nogil:
    cdef const Motion* motion = neighbour_motion(context, cu, 0, x, y)
    cdef int list_index
    for list_index in range(2):
        if motion != NULL and uses_list(motion, list_index):
            if is_inter_view(context, reference_of(context, motion, list_index)):
                vector[0] = motion.vectors[list_index]
                return True
    return False


cdef bint _temporal_disparity(
    const PictureData* picture, int x, int y, MotionVector* vector
) noexcept nogil:
    if picture == NULL:
        return False
    cdef const StoredMotion* stored = stored_motion_at(picture, x, y)
    cdef int list_index
    for list_index in range(2):
        if stored.markings[list_index] != NO_REFERENCE:
            if stored.reference_pocs[list_index] == picture.poc:
                vector[0] = stored.vectors[list_index]
                return True
    return False


cdef int _search_neighbours(
    const SliceContext* context, const CodingUnit* cu, MotionVector* vector
) noexcept nogil:
    """Returns the source of the first disparity motion vector that it finds."""
    cdef int size = 1 << cu.log2_size, index
    if _spatial_disparity(context, cu, cu.x - 1, cu.y + size - 1, vector):
        return FROM_LEFT
    if _spatial_disparity(context, cu, cu.x + size - 1, cu.y - 1, vector):
        return FROM_ABOVE
    for index in range(2):
        if _temporal_disparity(
            context.tools.disparity.pictures[index], cu.x + (size >> 1), cu.y + (size >> 1), vector
        ):
            return FROM_FIRST_PICTURE + index
    if is_on(context, TOOL_DDV):
        vector[0] = cu.history.ddv.vector
        return FROM_DDV
    return FROM_NOWHERE


cdef void derive_base_view_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil:
    cdef MotionVector vector = make_vector(0, 0)
    if context.picture.parameters.disparity_source == DISPARITY_NBDV:
        cu.tools.disparity.source = _search_neighbours(context, cu, &vector)
    else:
        cu.tools.disparity.source = baseline_disparity(context, cu, &vector)
    cu.tools.disparity.unrefined = cu.tools.disparity.vector = vector
    if is_on(context, TOOL_DEPTH_REFINEMENT):
        cu.tools.disparity.vector.x = base_depth_disparity(context, cu_block(cu), vector)
