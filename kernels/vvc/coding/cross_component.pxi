"""CCLM: chroma as a linear function of the luma that has been rebuilt (8.4.5.2.14)."""


cdef struct LinearModel:
    int slope
    int shift
    int offset


cdef inline int _shrunk_luma(
    const Sample* at, ptrdiff_t stride, int left, ptrdiff_t up, bint is_collocated
) noexcept nogil:
    """Luma at a chroma position. `left` and `up` are the steps to those neighbours, or 0."""
    if is_collocated:
        return (at[-up] + at[-left] + 4 * at[0] + at[1] + at[stride] + 4) >> 3
    return (
        at[-left] + 2 * at[0] + at[1] + at[stride - left] + 2 * at[stride] + at[stride + 1] + 4
    ) >> 3


cdef int _pick_pairs(
    const SliceContext* context, const Site* site, int mode, int (*pairs)[3]
) noexcept nogil:
    """Picks up to four places on the border, each with its Y, Cb and Cr. Returns their count."""
    cdef Window window = window_at(&context.picture.data.samples, site.block.x, site.block.y)
    cdef const Sample* luma = window.planes[0].samples
    cdef ptrdiff_t stride = window.planes[0].stride, place
    cdef bint is_collocated = context.sequence.sps_chroma_vertical_collocated_flag
    cdef int width = site.block.width, height = site.block.height
    cdef int extra = 0 if mode == FROM_LUMA else min(width, height)
    cdef int[2] lengths = [
        0 if mode == FROM_LUMA_LEFT else min(seen_above(site), width + extra) >> 1,
        0 if mode == FROM_LUMA_ABOVE else min(seen_left(site), height + extra) >> 1,
    ]
    cdef int shift = 1 if lengths[0] and lengths[1] else 2, count = 0, side, i, at
    # Above a CTU only one row of luma is kept.
    cdef ptrdiff_t rows_above = 0 if starts_ctu(context, site.block.y) else stride
    for side in range(2):
        for i in range(min(lengths[side], 1 << shift)):
            at = (lengths[side] >> (shift + 1)) + i * max(1, lengths[side] >> shift)
            if side == 0:
                place = at - window.planes[1].stride
                pairs[count][0] = _shrunk_luma(
                    luma + 2 * at - stride - rows_above, rows_above, at > 0 or sees_left(site),
                    stride, is_collocated and rows_above != 0,
                )
            else:
                place = at * window.planes[1].stride - 1
                pairs[count][0] = _shrunk_luma(
                    luma + 2 * at * stride - 2, stride, 1, stride if at or sees_above(site) else 0,
                    is_collocated,
                )
            pairs[count][1] = window.planes[1].samples[place]
            pairs[count][2] = window.planes[2].samples[place]
            count += 1
    return count


cdef inline LinearModel _line_through(
    int low_luma, int high_luma, int low_chroma, int high_chroma
) noexcept nogil:
    cdef int run = high_luma - low_luma, rise = high_chroma - low_chroma
    if run == 0:
        return LinearModel(0, 0, low_chroma)
    cdef int fraction = (run << 4 >> floor_log2(run)) & 15
    cdef int rise_bits = floor_log2(magnitude(rise)) + 1 if rise else 0
    cdef int slope = (rise * (RECIPROCALS[fraction] | 8) + (1 << rise_bits >> 1)) >> rise_bits
    cdef int shift = 3 + floor_log2(run) + (fraction != 0) - rise_bits
    if shift < 1:
        slope, shift = 15 if slope > 0 else -15 if slope else 0, 1
    return LinearModel(slope, shift, low_chroma - (slope * low_luma >> shift))


cdef void _fit_models(
    const SliceContext* context, const Site* site, int mode, LinearModel* models
) noexcept nogil:
    """Draws a line through the means of the two darkest and the two brightest places."""
    cdef int[4][3] pairs
    cdef int count = _pick_pairs(context, site, mode, pairs), component
    cdef int[3] lows, highs
    if count == 0:
        models[0] = models[1] = LinearModel(0, 0, 1 << (context.sequence.bit_depth - 1))
        return
    cdef int low_a = 0, low_b = 2, high_a = 1, high_b = 3
    if count == 2:
        low_a, low_b, high_a, high_b = 1, 1, 0, 0
    if pairs[low_a][0] > pairs[low_b][0]:
        low_a, low_b = low_b, low_a
    if pairs[high_a][0] > pairs[high_b][0]:
        high_a, high_b = high_b, high_a
    if pairs[low_a][0] > pairs[high_b][0]:
        low_a, low_b, high_a, high_b = high_a, high_b, low_a, low_b
    if pairs[low_b][0] > pairs[high_a][0]:
        low_b, high_a = high_a, low_b
    for component in range(3):
        lows[component] = (pairs[low_a][component] + pairs[low_b][component] + 1) >> 1
        highs[component] = (pairs[high_a][component] + pairs[high_b][component] + 1) >> 1
    for component in range(1, 3):
        models[component - 1] = _line_through(lows[0], highs[0], lows[component], highs[component])


cdef void predict_from_luma(
    const SliceContext* context, const Site* site, int mode, const Window* out
) noexcept nogil:
    """Predicts both chroma components of a block."""
    cdef Plane luma = component_at(&context.picture.data.samples, 0, site.block.x, site.block.y)
    cdef bint is_collocated = context.sequence.sps_chroma_vertical_collocated_flag
    cdef int width = site.block.width >> 1, largest = (1 << context.sequence.bit_depth) - 1
    cdef int16_t[MAX_TB_SIZE >> 1] shrunk
    cdef LinearModel[2] models
    cdef LinearModel model
    cdef const Sample* line
    cdef Sample* row
    cdef ptrdiff_t up
    cdef int x, y, plane
    _fit_models(context, site, mode, models)
    for y in range(site.block.height >> 1):
        line = luma.samples + 2 * y * luma.stride
        up = luma.stride if y or sees_above(site) else 0
        for x in range(width):
            shrunk[x] = _shrunk_luma(line + 2 * x, luma.stride, 1, up, is_collocated)
        if not sees_left(site):
            shrunk[0] = _shrunk_luma(line, luma.stride, 0, up, is_collocated)
        for plane in range(2):
            model, row = models[plane], plane_at(out.planes[1 + plane], 0, y).samples
            for x in range(width):
                row[x] = clip((shrunk[x] * model.slope >> model.shift) + model.offset, 0, largest)
