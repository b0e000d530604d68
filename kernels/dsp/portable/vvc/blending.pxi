"""Weighted, geometric and combined blends of two predictions (H.266, 8.5.6.6 to 8.5.7.2)."""


cdef void weigh_pair(
    Sample* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, int width, int height,
    const PairWeights* weights, int bit_depth,
) noexcept nogil:
    cdef PairWeights own = weights[0]
    cdef int x, y, total
    for y in range(height):
        for x in range(width):
            total = a[y * width + x] * own.first + b[y * width + x] * own.second + own.offset
            out[y * out_stride + x] = clip_sample(total >> own.shift, bit_depth)


cdef void blend_along_line(
    Sample* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, int width, int height,
    int start, int step_x, int step_y, int bit_depth,
) noexcept nogil:
    cdef int x, y, share, total, shift = INTERPOLATION_BITS + 3 - bit_depth
    for y in range(height):
        for x in range(width):
            share = clip((start + x * step_x + y * step_y) >> 3, 0, 8)
            total = a[y * width + x] * share + b[y * width + x] * (8 - share)
            total = round_shift(total + 8 * INTERPOLATION_BIAS, shift)
            out[y * out_stride + x] = clip_sample(total, bit_depth)


cdef void mix(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
    int height, int quarters,
) noexcept nogil:
    cdef int x
    for _ in range(height):
        for x in range(width):
            out[x] = round_shift(samples[x] * quarters + out[x] * (4 - quarters), 2)
        out += out_stride
        samples += stride


cdef void install_vvc_blending(VvcDsp* table) noexcept:
    table.weigh_pair = weigh_pair
    table.blend_along_line = blend_along_line
    table.mix = mix
