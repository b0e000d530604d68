"""Counts the luma samples whose chosen mode or candidate came from each tool or kind of source."""


cdef struct Tally:
    int width  # of the picture as it is shown
    int height
    int64_t samples[TOOL_COUNT]


cdef void _count(Tally* tally, ToolSet credits, Block block) noexcept nogil:
    cdef int width = min(block.width, tally.width - block.x)
    cdef int height = min(block.height, tally.height - block.y), tool
    if has_any(credits) and width > 0 and height > 0:
        for tool in range(TOOL_COUNT):
            tally.samples[tool] += has_tool(&credits, tool) * width * height


cdef void _count_8x8(Tally* tally, const PictureSearch* picture, int x, int y) noexcept nogil:
    cdef const CodingUnit* cu = covering_cu(picture, x, y)
    cdef int part
    if cu.x == x and cu.y == y:
        for part in range(part_count(cu.partition)):
            _count(tally, used_tools(picture.context, cu, part), part_block(cu, part))
    if cu.has_residual:
        _count_skipped_transforms(tally, picture, cu, x, y)


cdef void _count_skipped_transforms(
    Tally* tally, const PictureSearch* picture, const CodingUnit* cu, int x, int y
) noexcept nogil:
    cdef const TransformUnit* units
    cdef int log2_size, quadrant
    for log2_size in range(cu.log2_size, 2, -1):
        units = decided_residual(picture, x & -(1 << log2_size), y & -(1 << log2_size)).units
        if units.log2_size == log2_size:
            return
    units = decided_residual(picture, x, y).units
    for quadrant in range(4):
        if units[quadrant].groups[0] and units[quadrant].skips_transform[0]:
            _count(
                tally,
                only(TOOL_TRANSFORM_SKIP),
                make_block(x + 4 * (quadrant & 1), y + 4 * (quadrant >> 1), 4, 4),
            )


cdef dict count_tool_samples(const PictureSearch* picture, int width, int height):
    cdef const PictureContext* coded = picture.context.picture
    cdef Tally tally
    cdef int x, y, address
    with nogil:
        memset(&tally, 0, sizeof(Tally))
        tally.width, tally.height = width, height
        for y in range(0, height, 8):
            for x in range(0, width, 8):
                _count_8x8(&tally, picture, x, y)
        for address in range(coded.ctu_count):
            if coded.ctus[address].sao.components[0].kind != SAO_OFF:
                _count(&tally, only(TOOL_SAO), ctu_area(coded, &coded.ctus[address], 0))
    return {name: tally.samples[tool] for tool, name in enumerate(TOOL_NAMES)}


cdef dict count_predicted_samples(const SliceContext* context, int width, int height):
    cdef int64_t[4] samples = [0, 0, 0, 0]
    cdef int x, y, kind
    with nogil:
        for y in range(0, height, 4):
            for x in range(0, width, 4):
                kind = prediction_kind(context, motion_at(context.picture, x, y))
                samples[kind] += min(width - x, 4) * min(height - y, 4)
    return {
        "intra": samples[INTRA],
        "temporal": samples[TEMPORAL],
        "inter_view": samples[INTER_VIEW],
        "averaged": samples[AVERAGED],
    }
