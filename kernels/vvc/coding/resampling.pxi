"""Interpolation from a reference picture of another size or scaling window (8.5.6.3.1)."""


cdef enum:
    POSITION_BITS = 10
    # A reference is at most twice as large, which Python checks.
    RESAMPLED_LINES = 2 * MAX_PIECE_SIZE + 16
    RESAMPLED_STRIDE = RESAMPLED_LINES + 16


cdef struct Stepping:
    # One axis of a piece: each sample's whole position in the reference, and its filter.
    int positions[MAX_PIECE_SIZE]
    const int16_t* taps[MAX_PIECE_SIZE]


cdef inline const int16_t* _resampling_taps(
    int component, int filter, int scale, int phase
) noexcept nogil:
    cdef int shrinking = <int>(4 * scale > 5 * UNSCALED) + <int>(4 * scale > 7 * UNSCALED)
    if not shrinking:
        if filter == SMOOTH_FILTER and scale != UNSCALED:
            filter = PLAIN_FILTER
        return taps_for(component, filter, phase)
    if component:
        return SHRINKING_CHROMA_TAPS[shrinking - 1][phase]
    if filter == AFFINE_FILTER:
        return AFFINE_TAPS[shrinking][phase]
    return SHRINKING_LUMA_TAPS[shrinking - 1][phase]


cdef void _step_through(
    Stepping* out, const SliceContext* context, const Reference* reference, const Piece* piece,
    MotionVector vector, int filter, bint is_down,
) noexcept nogil:
    cdef const Bounds* own = &context.picture.data.scaling_window
    cdef const Bounds* other = &reference.picture.scaling_window
    cdef int shift = subsampling(piece.component), scale = reference.scales[is_down], i
    cdef int origin = piece.origin.y if is_down else piece.origin.x
    cdef int skipped = (piece.area.y if is_down else piece.area.x) - origin
    cdef int64_t position = (origin << shift) - (own.top if is_down else own.left)
    position = (16 * position + (vector.y if is_down else vector.x)) * scale
    if piece.component and not (
        context.sequence.sps_chroma_vertical_collocated_flag
        if is_down
        else context.sequence.sps_chroma_horizontal_collocated_flag
    ):
        position += 8 * (scale - UNSCALED)
    position = (position + (128 << shift) - (position < 0)) >> (8 + shift)
    position += <int64_t>(other.top if is_down else other.left) << (POSITION_BITS - shift)
    position += (32 >> shift) + skipped * ((scale + 8) >> 4)
    for i in range(piece.area.height if is_down else piece.area.width):
        out.positions[i] = position >> POSITION_BITS
        out.taps[i] = _resampling_taps(
            piece.component, filter, scale, phase_of(piece.component, position >> (6 - shift))
        )
        position += (scale + 8) >> 4


cdef inline int _weigh(
    const int16_t* values, ptrdiff_t step, const int16_t* taps, int count
) noexcept nogil:
    cdef int tap, total = 0
    for tap in range(count):
        total += taps[tap] * values[tap * step]
    return total


cdef void resample_piece(
    const SliceContext* context, const Reference* reference, const Piece* piece,
    MotionVector vector, int filter, int16_t* out, ptrdiff_t out_stride,
) noexcept nogil:
    cdef Sample[RESAMPLED_LINES * RESAMPLED_STRIDE] spare
    cdef int16_t[RESAMPLED_LINES * MAX_PIECE_SIZE] narrowed
    cdef int width = piece.area.width, height = piece.area.height, x, y
    cdef int count = tap_count(piece.component), reach = tap_reach(piece.component)
    cdef Stepping across, down
    cdef const int16_t* line
    _step_through(&across, context, reference, piece, vector, filter, False)
    _step_through(&down, context, reference, piece, vector, filter, True)
    cdef int left = across.positions[0], top = down.positions[0]
    cdef Block area = make_block(
        left, top, across.positions[width - 1] + 1 - left, down.positions[height - 1] + 1 - top
    )
    area = with_taps(area, reach, reach)
    cdef Plane source = fetch_area(
        context, reference, piece.component, area, make_plane(spare, RESAMPLED_STRIDE)
    )
    for y in range(area.height):
        line = <const int16_t*>source.samples + y * source.stride
        for x in range(width):
            narrowed[y * width + x] = _weigh(
                line + across.positions[x] - left, 1, across.taps[x], count
            ) >> (context.sequence.bit_depth - 8)
    for y in range(height):
        line = &narrowed[(down.positions[y] - top) * width]
        for x in range(width):
            out[y * out_stride + x] = (
                (_weigh(line + x, width, down.taps[y], count) >> 6) - INTERPOLATION_BIAS
            )
