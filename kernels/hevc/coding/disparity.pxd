# What 3D-HEVC and the research tools share of a CU's disparity vector.


cdef enum:
    # The values of `tools.disparity`.
    DISPARITY_ZERO
    DISPARITY_GLOBAL
    DISPARITY_NBDV
    DISPARITY_DEPTH


cdef enum:
    # Where a CU's disparity vector came from.
    FROM_NOWHERE
    FROM_LEFT
    FROM_ABOVE
    FROM_FIRST_PICTURE
    FROM_SECOND_PICTURE
    FROM_DDV
    FROM_HEADER
    FROM_DEPTH
    FROM_SKIPPED_NEIGHBOUR


cdef inline bint uses_disparity(const ToolSet* tools) noexcept nogil:
    return (
        has_tool(tools, TOOL_INTER_VIEW_MOTION)
        or has_tool(tools, TOOL_RESIDUAL_PREDICTION)
        or has_tool(tools, TOOL_SYNTHESIS_PREDICTION)
    )


cdef inline int luma_at(const PictureData* picture, int x, int y) noexcept nogil:
    """The luma sample of the picture that is nearest to (x, y)."""
    return plane_at(
        picture.samples.planes[0], clip(x, 0, picture.width - 1), clip(y, 0, picture.height - 1)
    ).samples[0]


cdef inline int nearest_corner(const PictureData* depth, Block block) noexcept nogil:
    cdef int right = block.x + block.width - 1, bottom = block.y + block.height - 1
    return max(
        luma_at(depth, block.x, block.y),
        luma_at(depth, right, block.y),
        luma_at(depth, block.x, bottom),
        luma_at(depth, right, bottom),
    )


cdef inline int disparity_of(int depth, int64_t scale, int64_t offset) noexcept nogil:
    return QUARTER * max(-32768, min((scale * depth + offset) >> 16, 32767))


cdef inline int baseline_disparity(
    const SliceContext* context, const CodingUnit* cu, MotionVector* vector
) noexcept nogil:
    """Sets the vector by one of the sources that NBDV is compared with, and returns the source."""
    cdef const SliceParameters* header = &context.parameters
    vector[0] = make_vector(0, 0)
    if context.picture.parameters.disparity_source == DISPARITY_GLOBAL:
        vector.x = QUARTER * header.global_disparity_x
        vector.y = QUARTER * header.global_disparity_y
        return FROM_HEADER
    if context.picture.parameters.disparity_source == DISPARITY_DEPTH:
        vector.x = disparity_of(
            nearest_corner(context.picture.own_depth, cu_block(cu)),
            header.own_depth_scale,
            header.own_depth_offset,
        )
        return FROM_DEPTH
    return FROM_NOWHERE
