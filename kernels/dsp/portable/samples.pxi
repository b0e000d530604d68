"""Copies, averages and conversions of blocks, sample by sample."""


cdef void byte_average(
    uint8_t* out, ptrdiff_t out_stride, const uint8_t* a, ptrdiff_t a_stride,
    const uint8_t* b, ptrdiff_t b_stride, int width, int height,
) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(width):
            out[y * out_stride + x] = (a[y * a_stride + x] + b[y * b_stride + x] + 1) >> 1


cdef void byte_mirror(
    uint8_t* out, ptrdiff_t out_stride, const uint8_t* a, ptrdiff_t a_stride,
    const uint8_t* b, ptrdiff_t b_stride, int width, int height,
) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(width):
            out[y * out_stride + x] = clip_sample(2 * a[y * a_stride + x] - b[y * b_stride + x], 8)


cdef void narrow(
    uint8_t* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    int width, int height, int bit_depth,
) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(width):
            out[y * out_stride + x] = min(round_shift(samples[y * stride + x], bit_depth - 8), 255)


cdef void weigh_rows(
    int16_t* out, const int16_t* samples, ptrdiff_t stride, int width, const int16_t* taps,
    int tap_count, int shift,
) noexcept nogil:
    cdef int x, tap, total
    for x in range(width):
        total = 0
        for tap in range(tap_count):
            total += taps[tap] * samples[tap * stride + x]
        out[x] = max(-32768, min(round_shift(total, shift), 32767))


cdef void copy(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    int width, int height,
) noexcept nogil:
    cdef int y
    for y in range(height):
        memcpy(out + y * out_stride, samples + y * stride, width * sizeof(Sample))


cdef void install_samples(Dsp* table) noexcept:
    table.byte_average = byte_average
    table.byte_mirror = byte_mirror
    table.narrow = narrow
    table.weigh_rows = weigh_rows
    table.copy = copy
