"""Intra prediction from a block's border: planar, DC and angular (8.4.5.2)."""


cdef enum:
    # A border has room before its corner for the other side's samples, and after its end for more.
    CORNER = MAX_TB_SIZE
    BORDER_SIZE = 4 * MAX_TB_SIZE


cdef struct Border:
    # The row above and the column to the left. Both start with the corner, at CORNER.
    Sample sides[2][BORDER_SIZE]
    int lengths[2]  # with the corner


cdef struct IntraBlock:
    int component
    int width
    int height
    int mode  # after the mapping to wide angles
    int line
    bint is_cut
    bint is_differential


cdef int16_t[32][4] LINEAR_TAPS = [[0, 64 - 2 * phase, 2 * phase, 0] for phase in range(32)]


cdef inline void _repeat(Sample* samples, int count, Sample value) noexcept nogil:
    cdef int i
    for i in range(count):
        samples[i] = value


cdef void load_border(
    const SliceContext* context, const Site* site, int component, int line, int width, int height,
    Border* border,
) noexcept nogil:
    """Takes `width` samples above a block and `height` beside it, or their substitutes."""
    cdef Plane plane = component_at(
        &context.picture.data.samples, component, site.block.x, site.block.y
    )
    cdef const Sample* corner = plane_at(plane, -1 - line, -1 - line).samples
    cdef Sample* above = &border.sides[0][CORNER]
    cdef Sample* left = &border.sides[1][CORNER]
    cdef int across = min(seen_above(site) >> subsampling(component), width)
    cdef int down = min(seen_left(site) >> subsampling(component), height)
    cdef int start = line + 1, i
    if across:
        memcpy(above, corner, (start + across) * sizeof(Sample))
    for i in range(start + down if down else 0):
        left[i] = corner[i * plane.stride]
    if not (across and down):
        above[0] = above[start] if across else left[start] if down else (
            1 << (context.sequence.bit_depth - 1)
        )
        _repeat(above, start, above[0])
        _repeat(left, start, above[0])
    # The steepest directions read past the end, and further when they start from a far line.
    _repeat(above + start + across, width - across + 2 + 16 * line, above[line + across])
    _repeat(left + start + down, height - down + 2 + 16 * line, left[line + down])
    border.lengths[0], border.lengths[1] = start + width, start + height


cdef void smooth_border(Border* out, const Border* border) noexcept nogil:
    """8.4.5.2.3"""
    cdef const Sample* samples
    cdef Sample* smoothed
    cdef int side, i, last
    for side in range(2):
        samples = &border.sides[side][CORNER]
        smoothed = &out.sides[side][CORNER]
        last = border.lengths[side] - 1
        smoothed[0] = (samples[1] + 2 * samples[0] + border.sides[1 - side][CORNER + 1] + 2) >> 2
        for i in range(1, last):
            smoothed[i] = <Sample>(samples[i - 1] + 2 * samples[i] + samples[i + 1] + 2) >> 2
        _repeat(smoothed + last, 3, samples[last])


cdef inline bint _has_whole_slope(int mode) noexcept nogil:
    """Whether a mode is planar, or a slanted direction that needs no interpolation."""
    return mode == PLANAR or ANGLES[mode + 14] != 0 and ANGLES[mode + 14] & 31 == 0


cdef inline bint _may_smooth(const IntraBlock* block) noexcept nogil:
    return block.component == 0 and block.line == 0 and not block.is_cut


cdef inline bint needs_smooth_border(const IntraBlock* block) noexcept nogil:
    return _may_smooth(block) and block.width * block.height > 32 and _has_whole_slope(block.mode)


cdef inline const int16_t* _intra_taps(const IntraBlock* block) noexcept nogil:
    cdef int distance = min(magnitude(block.mode - VERTICAL), magnitude(block.mode - HORIZONTAL))
    if block.component:
        return LINEAR_TAPS[0]
    if _may_smooth(block) and not _has_whole_slope(block.mode) and (
        distance > SMOOTHING_DISTANCES[(floor_log2(block.width * block.height) >> 1) - 2]
    ):
        return SMOOTHING_TAPS[0]
    return FINE_CHROMA_TAPS[0]


cdef inline bint _blends_border(const IntraBlock* block) noexcept nogil:
    return min(block.width, block.height) >= 4 and block.line == 0 and not block.is_differential


cdef void _predict_angular(
    const IntraBlock* block, Border* border, Plane out, int bit_depth
) noexcept nogil:
    cdef IntraAngle direction
    direction.is_transposed = block.mode < DIAGONAL
    direction.angle, direction.line, direction.blend_scale = ANGLES[block.mode + 14], block.line, -1
    cdef Sample* main = &border.sides[direction.is_transposed][CORNER]
    cdef const Sample* side = &border.sides[not direction.is_transposed][CORNER]
    cdef int depth = block.width if direction.is_transposed else block.height
    cdef int slope = magnitude(direction.angle), i
    direction.inverse_angle = (16384 + slope // 2) // slope if slope else 0
    if direction.angle < 0:
        for i in range(1, min((depth * slope >> 5) + 2, depth + 1)):
            main[-i] = side[min((i * direction.inverse_angle + 256) >> 9, depth)]
    elif _blends_border(block) and slope:
        direction.blend_scale = min(
            2, floor_log2(depth) - floor_log2(3 * direction.inverse_angle - 2) + 8
        )
    elif _blends_border(block):
        direction.blend_scale = (floor_log2(block.width * block.height) - 2) >> 2
    dsp.vvc.predict_angular(
        out.samples, out.stride, main, side, block.width, block.height, &direction,
        _intra_taps(block), bit_depth,
    )


cdef inline int _border_mean(const IntraBlock* block, const Border* border) noexcept nogil:
    """DC takes only the longer side, so that it needs no division."""
    cdef int across = block.width if block.width >= block.height else 0
    cdef int down = block.height if block.height >= block.width else 0
    cdef int total = (across + down) >> 1, i
    for i in range(across):
        total += border.sides[0][CORNER + 1 + block.line + i]
    for i in range(down):
        total += border.sides[1][CORNER + 1 + block.line + i]
    return total >> floor_log2(across + down)


cdef void predict_from_border(
    const IntraBlock* block, Border* border, Plane out, int bit_depth
) noexcept nogil:
    """The border must already be smoothed if the block needs that."""
    cdef const Sample* above = &border.sides[0][CORNER]
    cdef const Sample* left = &border.sides[1][CORNER]
    if block.mode == PLANAR:
        dsp.vvc.predict_planar(out.samples, out.stride, above, left, block.width, block.height)
    elif block.mode == DC:
        fill_block(out, block.width, block.height, _border_mean(block, border))
    else:
        _predict_angular(block, border, out, bit_depth)
        return
    if _blends_border(block):
        dsp.vvc.blend_borders(out.samples, out.stride, above, left, block.width, block.height)


cdef void predict_intra(
    const SliceContext* context, const CodingUnit* cu, const Site* site, int component, int mode,
    Plane out,
) noexcept nogil:
    """Predicts one component of a part of a CU, in a planar, DC or angular mode."""
    cdef Block area = in_component(site.block, component)
    cdef IntraBlock block = IntraBlock(
        component, area.width, area.height, mode, 0 if component else cu.intra.line,
        component == 0 and cu.intra.cut != UNCUT, cu.intra.is_differential[component > 0],
    )
    cdef Block shape = cu.site.block if block.is_cut else area
    cdef Border[2] borders
    cdef bint is_angular = mode > DC
    block.mode = widened(mode, shape.width, shape.height)
    load_border(
        context, site, component, block.line, area.width + (shape.width if is_angular else 2),
        area.height + (shape.height if is_angular else 2), &borders[0],
    )
    cdef bint is_smooth = needs_smooth_border(&block)
    if is_smooth:
        smooth_border(&borders[1], &borders[0])
    predict_from_border(&block, &borders[is_smooth], out, context.sequence.bit_depth)
