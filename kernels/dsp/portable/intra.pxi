"""Planar, DC and angular intra prediction (8.4.4.2.4 to 8.4.4.2.6)."""


cdef void predict_planar(
    Sample* out, ptrdiff_t stride, const Sample* border, int log2_size
) noexcept nogil:
    cdef int x, y, left, size = 1 << log2_size
    cdef int top_right = border[size + 1], bottom_left = border[-size - 1]
    for y in range(size):
        left = border[-1 - y]
        for x in range(size):
            out[y * stride + x] = <Sample>(
                (size - 1 - x) * left + (x + 1) * top_right
                + (size - 1 - y) * border[1 + x] + (y + 1) * bottom_left + size
            ) >> (log2_size + 1)


cdef void predict_dc(
    Sample* out, ptrdiff_t stride, const Sample* border, int log2_size, bint filter_edges
) noexcept nogil:
    cdef int x, y, size = 1 << log2_size
    cdef int mean = size
    for x in range(size):
        mean += border[1 + x] + border[-1 - x]
    mean >>= log2_size + 1
    for y in range(size):
        for x in range(size):
            out[y * stride + x] = mean
    if filter_edges:
        out[0] = ((border - 1)[0] + 2 * mean + border[1] + 2) >> 2
        for x in range(1, size):
            out[x] = (border[1 + x] + 3 * mean + 2) >> 2
            out[x * stride] = (border[-1 - x] + 3 * mean + 2) >> 2


cdef void predict_angular(
    Sample* out, ptrdiff_t stride, const Sample* border, int size, int mode,
    bint filter_edges, int bit_depth,
) noexcept nogil:
    """Predicts as from the row above, so modes that use the left column come out transposed."""
    cdef Sample[3 * MAX_TRANSFORM_SIZE + 2] storage
    cdef Sample* reference = &storage[MAX_TRANSFORM_SIZE]
    cdef const Sample* line
    cdef int direction = 1 if mode >= INTRA_DIAGONAL else -1
    cdef int x, y, fraction, angle = INTRA_ANGLES[mode]

    for x in range(2 * size + 1):
        reference[x] = border[direction * x]
    reference[2 * size + 1] = 0  # read with a weight of zero
    for x in range(1, -((size * angle) >> 5)):
        reference[-x] = border[-direction * ((x * INTRA_INVERSE_ANGLES[mode] + 128) >> 8)]

    for y in range(size):
        line = reference + (((y + 1) * angle) >> 5) + 1
        fraction = ((y + 1) * angle) & 31
        for x in range(size):
            out[y * stride + x] = <Sample>(
                (32 - fraction) * line[x] + fraction * line[x + 1] + 16
            ) >> 5
    if filter_edges and angle == 0:
        for y in range(size):
            out[y * stride] = clip_sample(
                reference[1] + ((<int>border[-direction * (y + 1)] - border[0]) >> 1), bit_depth
            )


cdef void predict_intra(
    Sample* out, ptrdiff_t stride, const Sample* border, int log2_size, int mode,
    bint filter_edges, int bit_depth,
) noexcept nogil:
    cdef Sample[MAX_TRANSFORM_SIZE * MAX_TRANSFORM_SIZE] transposed
    cdef int x, y, size = 1 << log2_size
    if mode == INTRA_PLANAR:
        predict_planar(out, stride, border, log2_size)
    elif mode == INTRA_DC:
        predict_dc(out, stride, border, log2_size, filter_edges)
    elif mode >= INTRA_DIAGONAL:
        predict_angular(out, stride, border, size, mode, filter_edges, bit_depth)
    else:
        predict_angular(transposed, size, border, size, mode, filter_edges, bit_depth)
        for y in range(size):
            for x in range(size):
                out[y * stride + x] = transposed[x * size + y]


cdef void install_intra(Dsp* table) noexcept:
    table.predict_intra = predict_intra
