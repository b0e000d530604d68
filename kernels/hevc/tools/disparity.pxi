"""A CU's disparity vector into the base view: NBDV, DDV and DoNBDV (Kang, 2015), or a baseline."""


cdef int _nearest_corner(const PictureData* depth, Block block) noexcept nogil:
    cdef Plane plane = depth.samples.planes[0]
    cdef int corner, x, y, nearest = 0
    for corner in range(4):
        x = clip(block.x + (corner & 1) * (block.width - 1), 0, depth.width - 1)
        y = clip(block.y + (corner >> 1) * (block.height - 1), 0, depth.height - 1)
        nearest = max(nearest, <int>plane.samples[y * plane.stride + x])
    return nearest


cdef inline int _disparity_of(int depth, int64_t scale, int64_t offset) noexcept nogil:
    return QUARTER * max(-32768, min((scale * depth + offset) >> 16, 32767))


cdef int base_depth_disparity(
    const SliceContext* context, Block block, MotionVector towards
) noexcept nogil:
    """The horizontal vector that the base view's depth gives, where the block lands in it."""
    block.x += whole_samples(towards.x)
    block.y += whole_samples(towards.y)
    return _disparity_of(
        _nearest_corner(context.picture.base_depth, block),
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


cdef void derive_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil:
    """Derives a CU's disparity vector, for which it needs only its position and size."""
    if not context.tools.disparity.is_derived:
        return
    cdef MotionVector vector = make_vector(0, 0)
    cu.tools.disparity.source = FROM_NOWHERE
    if context.picture.parameters.disparity_source == DISPARITY_NBDV:
        cu.tools.disparity.source = _search_neighbours(context, cu, &vector)
    elif context.picture.parameters.disparity_source == DISPARITY_GLOBAL:
        cu.tools.disparity.source = FROM_HEADER
        vector.x = QUARTER * context.parameters.global_disparity_x
        vector.y = QUARTER * context.parameters.global_disparity_y
    elif context.picture.parameters.disparity_source == DISPARITY_DEPTH:
        cu.tools.disparity.source = FROM_DEPTH
        vector.x = _disparity_of(
            _nearest_corner(context.picture.own_depth, cu_block(cu)),
            context.parameters.own_depth_scale,
            context.parameters.own_depth_offset,
        )
    cu.tools.disparity.unrefined = cu.tools.disparity.vector = vector
    if is_on(context, TOOL_DEPTH_REFINEMENT):
        cu.tools.disparity.vector.x = base_depth_disparity(context, cu_block(cu), vector)
