"""Padding, luma mapping and the interpolation of affine sub-blocks."""


cdef void pad_block(
    Sample* out, ptrdiff_t out_stride, const Sample* area, ptrdiff_t area_stride, int area_width,
    int area_height, int x, int y, int width, int height,
) noexcept nogil:
    cdef int first = clip(-x, 0, width), last = clip(area_width - x, 0, width), row, column
    cdef const Sample* line
    for row in range(height):
        line = area + clip(y + row, 0, area_height - 1) * area_stride
        for column in range(first):
            out[column] = line[0]
        for column in range(first, last):
            out[column] = line[x + column]
        for column in range(last, width):
            out[column] = line[area_width - 1]
        out += out_stride


cdef void interpolate_4x4(
    int16_t* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    const int16_t* taps_x, const int16_t* taps_y, int tap_count, int bit_depth,
) noexcept nogil:
    interpolate(out, out_stride, samples, stride, 4, 4, taps_x, taps_y, tap_count, bit_depth)


cdef void map_luma(
    Sample* samples, ptrdiff_t stride, int width, int height, const LumaMap* mapping, int bit_depth
) noexcept nogil:
    cdef int x
    for _ in range(height):
        for x in range(width):
            samples[x] = mapping.table[samples[x]]
        samples += stride


cdef void install_vvc_samples(VvcDsp* table) noexcept:
    table.pad_block = pad_block
    table.interpolate_4x4 = interpolate_4x4
    table.map_luma = map_luma
