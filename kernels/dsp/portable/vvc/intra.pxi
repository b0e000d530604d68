"""Planar and angular prediction, and their blend with the border (H.266, 8.4.5.2.11 to 15)."""


cdef inline int _border_share(int distance, int scale) noexcept nogil:
    """PDPC's weight of a border sample, in 64ths."""
    return 32 >> min(2 * distance >> scale, 6)


cdef void predict_planar_rectangle(
    Sample* out, ptrdiff_t stride, const Sample* above, const Sample* left, int width, int height
) noexcept nogil:
    cdef int x, y, down, across, shift = floor_log2(width * height) + 1
    for y in range(height):
        for x in range(width):
            down = (height - 1 - y) * above[1 + x] + (y + 1) * left[1 + height]
            across = (width - 1 - x) * left[1 + y] + (x + 1) * above[1 + width]
            out[y * stride + x] = round_shift(down * width + across * height, shift)


cdef void blend_borders(
    Sample* out, ptrdiff_t stride, const Sample* above, const Sample* left, int width, int height
) noexcept nogil:
    cdef int x, y, change, scale = (floor_log2(width * height) - 2) >> 2
    for y in range(height):
        for x in range(width if y < 3 << scale else min(width, 3 << scale)):
            change = _border_share(x, scale) * (left[1 + y] - out[x])
            change += _border_share(y, scale) * (above[1 + x] - out[x])
            out[x] += round_shift(change, 6)
        out += stride


cdef inline void _blend_side(
    Sample* row, const Sample* side, int y, int width, const IntraAngle* direction, int bit_depth
) noexcept nogil:
    cdef int x, pull
    for x in range(min(width, 3 << direction.blend_scale)):
        if direction.angle:
            pull = side[1 + y + round_shift((x + 1) * direction.inverse_angle, 9)] - row[x]
        else:
            pull = side[1 + y] - side[0]
        pull = round_shift(pull * _border_share(x, direction.blend_scale), 6)
        row[x] = clip_sample(row[x] + pull, bit_depth)


cdef void predict_direction(
    Sample* out, ptrdiff_t stride, const Sample* main, const Sample* side, int width, int height,
    const IntraAngle* direction, const int16_t* taps, int bit_depth,
) noexcept nogil:
    cdef Sample[MAX_BLOCK_SIZE] row
    cdef const int16_t* start
    cdef int x, y, position
    cdef ptrdiff_t step = 1
    if direction.is_transposed:
        width, height, step, stride = height, width, stride, 1
    for y in range(height):
        position = (y + 1 + direction.line) * direction.angle
        start = <const int16_t*>main + (position >> 5) + direction.line + 1
        for x in range(width):
            row[x] = clip_sample(
                round_shift(convolve(start + x, 1, taps + 4 * (position & 31), 4), 6), bit_depth
            )
        if direction.blend_scale >= 0:
            _blend_side(row, side, y, width, direction, bit_depth)
        for x in range(width):
            out[y * stride + x * step] = row[x]


cdef void install_vvc_intra(VvcDsp* table) noexcept:
    table.predict_planar = predict_planar_rectangle
    table.blend_borders = blend_borders
    table.predict_angular = predict_direction
    table.predict_by_matrix = predict_by_matrix
