"""Intra prediction: the probable modes (8.4.2) and the border samples (8.4.4.2.2 and 3)."""


# Table 8-3, by log2 of the size.
cdef int[6] SMOOTHING_THRESHOLDS = [0, 0, 10, 7, 1, 0]


cdef inline int _neighbour_mode(
    const SliceContext* context, Block own, int x, int y
) noexcept nogil:
    cdef const BlockInfo* info = neighbour_block(context, own.x, own.y, x, y)
    return INTRA_DC if info == NULL else info.intra_mode


cdef void most_probable_modes(
    const SliceContext* context, const CodingUnit* cu, int part, uint8_t* modes
) noexcept nogil:
    cdef Block block = part_block(cu, part)
    cdef int left, above = INTRA_DC
    if part & 1:
        left = standard_mode(cu.luma_modes[part - 1])
    else:
        left = _neighbour_mode(context, block, block.x - 1, block.y)
    if part & 2:
        above = standard_mode(cu.luma_modes[part - 2])
    elif block.y & ((1 << context.picture.parameters.log2_ctu_size) - 1):
        above = _neighbour_mode(context, block, block.x, block.y - 1)

    if left != above:
        modes[0], modes[1] = left, above
        if left != INTRA_PLANAR and above != INTRA_PLANAR:
            modes[2] = INTRA_PLANAR
        else:
            modes[2] = INTRA_VERTICAL if left + above == INTRA_DC else INTRA_DC
    elif left <= INTRA_DC:
        modes[0], modes[1], modes[2] = INTRA_PLANAR, INTRA_DC, INTRA_VERTICAL
    else:
        modes[0], modes[1], modes[2] = left, 2 + ((left + 29) & 31), 2 + ((left - 1) & 31)


cdef inline void _substitute(
    Sample* corner, const uint8_t* known, int reach, int bit_depth
) noexcept nogil:
    """Fills the gaps from the bottom left round to the top right."""
    cdef int i, first = -reach
    while first <= reach and not known[first]:
        first += 1
    cdef Sample last = corner[first] if first <= reach else 1 << (bit_depth - 1)
    for i in range(-reach, reach + 1):
        if known[i]:
            last = corner[i]
        else:
            corner[i] = last


cdef void _gather_with_gaps(
    const SliceContext* context, int x, int y, Plane origin, Border* border
) noexcept nogil:
    """Gathers a border in the general case, asking of each sample whether it may be used."""
    cdef uint8_t[2 * BORDER_CORNER + 1] flags
    cdef uint8_t* known = &flags[BORDER_CORNER]
    cdef Sample* corner = &border.plain[BORDER_CORNER]
    cdef bint intra_only = context.picture.parameters.constrained_intra_pred_flag
    cdef int scale = 1 << subsampling(border.component), reach = 2 << border.log2_size
    cdef int i, across, down
    for i in range(-reach, reach + 1):
        across, down = max(i, 0) - 1, max(-i, 0) - 1
        known[i] = is_available(context, x, y, x + across * scale, y + down * scale)
        if known[i] and intra_only:
            known[i] = (
                block_at(context.picture, x + across * scale, y + down * scale).mode == MODE_INTRA
            )
        if known[i]:
            corner[i] = origin.samples[down * origin.stride + across]
    _substitute(corner, known, reach, border.bit_depth)


cdef void gather_border(
    const SliceContext* context, const CodingUnit* cu, int component, int x, int y, int log2_size,
    Border* border,
) noexcept nogil:
    """Gathers the border at the luma position (x, y). The size is the component's own."""
    cdef Plane origin = component_at(&context.picture.data.samples, component, x, y)
    cdef Sample* corner = &border.plain[BORDER_CORNER]
    cdef int shift = subsampling(component), size = 1 << log2_size, extent = size << shift
    border.component, border.log2_size, border.has_smoothed = component, log2_size, False
    border.cu, border.bit_depth = cu, bit_depth_of(context.picture, component)
    border.allows_strong_smoothing = context.picture.parameters.strong_intra_smoothing_enabled_flag
    # With the corner available, so are the row above and the column to the left.
    if (
        context.picture.parameters.constrained_intra_pred_flag
        or not is_available(context, x, y, x - 1, y - 1)
    ):
        _gather_with_gaps(context, x, y, origin, border)
        return

    cdef int i, across = size, down = size
    if is_available(context, x, y, x + extent, y - 1):
        across = min(2 * extent, context.picture.data.width - x) >> shift
    if is_available(context, x, y, x - 1, y + extent):
        down = min(2 * extent, context.picture.data.height - y) >> shift
    memcpy(corner, origin.samples - origin.stride - 1, (across + 1) * sizeof(Sample))
    cdef Sample last = corner[across]
    for i in range(across, 2 * size):
        corner[1 + i] = last
    for i in range(down):
        corner[-1 - i] = origin.samples[i * origin.stride - 1]
    last = corner[-down]
    for i in range(down, 2 * size):
        corner[-1 - i] = last


cdef inline bint _is_nearly_straight(const Border* border, int direction) noexcept nogil:
    cdef const Sample* corner = &border.plain[BORDER_CORNER]
    cdef int bend = corner[0] + corner[64 * direction] - 2 * corner[32 * direction]
    return magnitude(bend) < 1 << (border.bit_depth - 5)


cdef void _smooth(Border* border) noexcept nogil:
    cdef const Sample* plain = &border.plain[BORDER_CORNER]
    cdef Sample* out = &border.smoothed[BORDER_CORNER]
    cdef int i, reach = 2 << border.log2_size
    border.has_smoothed = True
    if (
        border.log2_size == 5
        and border.allows_strong_smoothing
        and _is_nearly_straight(border, 1)
        and _is_nearly_straight(border, -1)
    ):
        for i in range(65):
            out[i] = ((64 - i) * plain[0] + i * plain[reach] + 32) >> 6
            out[-i] = ((64 - i) * plain[0] + i * plain[-reach] + 32) >> 6
        return
    for i in range(-reach, reach):
        out[i] = <Sample>(plain[i - 1] + 2 * plain[i] + plain[i + 1] + 2) >> 2
    out[-reach], out[reach] = plain[-reach], plain[reach]


cdef void predict_intra(Border* border, int mode, Plane out) noexcept nogil:
    if mode != standard_mode(mode):
        predict_tool_mode(mode - INTRA_MODE_COUNT, border, out)
        return
    cdef const Sample* corner = &border.plain[BORDER_CORNER]
    cdef bint is_luma = border.component == 0
    cdef int slant = min(magnitude(mode - INTRA_VERTICAL), magnitude(mode - INTRA_HORIZONTAL))
    if is_luma and mode != INTRA_DC and slant > SMOOTHING_THRESHOLDS[border.log2_size]:
        if not border.has_smoothed:
            _smooth(border)
        corner = &border.smoothed[BORDER_CORNER]
    dsp.predict_intra(
        out.samples, out.stride, corner, border.log2_size, mode,
        is_luma and border.log2_size < 5, border.bit_depth,
    )
