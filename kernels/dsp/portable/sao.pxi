"""Sample adaptive offset (8.7.3.2), and the statistics from which an encoder chooses it."""


cdef enum:
    SHAPES = 5
    NO_EDGE = 2


cdef inline int edge_shape(const Sample* sample, ptrdiff_t step) noexcept nogil:
    """A sample's shape between its neighbours, from 0 for a valley to 4 for a peak."""
    return NO_EDGE + sign(<int>sample[0] - sample[-step]) + sign(<int>sample[0] - sample[step])


cdef inline int shape_of_category(int index) noexcept nogil:
    return index if index < NO_EDGE else index + 1


cdef void sao_band(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    int width, int height, const int16_t* offsets, int first_band, int bit_depth,
) noexcept nogil:
    cdef int[SAO_BANDS] by_band
    cdef int index, x, y, sample
    for index in range(SAO_BANDS):
        by_band[(first_band + index) % SAO_BANDS] = offsets[index] if index < 4 else 0
    for y in range(height):
        for x in range(width):
            sample = samples[y * stride + x]
            out[y * out_stride + x] = clip_sample(
                sample + by_band[sample >> (bit_depth - 5)], bit_depth
            )


cdef void sao_edge(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    int width, int height, const int16_t* offsets, int edge_class, int bit_depth,
) noexcept nogil:
    cdef int[SHAPES] by_shape = [offsets[0], offsets[1], 0, offsets[2], offsets[3]]
    cdef ptrdiff_t step = SAO_STEP_Y[edge_class] * stride + SAO_STEP_X[edge_class]
    cdef int x
    for _ in range(height):
        for x in range(width):
            out[x] = clip_sample(samples[x] + by_shape[edge_shape(samples + x, step)], bit_depth)
        out += out_stride
        samples += stride


cdef void sao_band_statistics(
    int32_t* sums, int32_t* counts, const Sample* source, ptrdiff_t source_stride,
    const Sample* samples, ptrdiff_t stride, int width, int height, int bit_depth,
) noexcept nogil:
    cdef int band, x
    for band in range(SAO_BANDS):
        sums[band] = counts[band] = 0
    for _ in range(height):
        for x in range(width):
            band = samples[x] >> (bit_depth - 5)
            sums[band] += <int>source[x] - samples[x]
            counts[band] += 1
        source += source_stride
        samples += stride


cdef void sao_edge_statistics(
    int32_t* sums, int32_t* counts, const Sample* source, ptrdiff_t source_stride,
    const Sample* samples, ptrdiff_t stride, int width, int height, int edge_class,
) noexcept nogil:
    cdef int[SHAPES] shape_sums = [0, 0, 0, 0, 0]
    cdef int[SHAPES] shape_counts = [0, 0, 0, 0, 0]
    cdef ptrdiff_t step = SAO_STEP_Y[edge_class] * stride + SAO_STEP_X[edge_class]
    cdef int index, shape, x
    for _ in range(height):
        for x in range(width):
            shape = edge_shape(samples + x, step)
            shape_sums[shape] += <int>source[x] - samples[x]
            shape_counts[shape] += 1
        source += source_stride
        samples += stride
    for index in range(4):
        sums[index] = shape_sums[shape_of_category(index)]
        counts[index] = shape_counts[shape_of_category(index)]


cdef void install_sao(Dsp* table) noexcept:
    table.sao_band = sao_band
    table.sao_edge = sao_edge
    table.sao_band_statistics = sao_band_statistics
    table.sao_edge_statistics = sao_edge_statistics
