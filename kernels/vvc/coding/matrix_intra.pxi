"""Matrix-based intra prediction (8.4.5.2.2): shrink the border, multiply, and interpolate."""


cdef inline void _shrink(int* out, int count, const Sample* samples, int length) noexcept nogil:
    cdef int shift = floor_log2(length // count), i, j, total
    for i in range(count):
        total = 1 << shift >> 1
        for j in range(1 << shift):
            total += samples[(i << shift) + j]
        out[i] = total >> shift


cdef inline void _multiply(
    Sample* out, int count, const uint8_t* matrix, const int* inputs, int input_count, int base,
    int bit_depth,
) noexcept nogil:
    cdef int offset = 32, i, j, total
    for j in range(input_count):
        offset -= 32 * inputs[j]
    for i in range(count):
        total = offset
        for j in range(input_count):
            total += matrix[i * input_count + j] * inputs[j]
        out[i] = clip((total >> 6) + base, 0, (1 << bit_depth) - 1)


cdef void _predict_small(
    const IntraModes* modes, const Border* border, int width, int height, Sample* out, int bit_depth
) noexcept nogil:
    """The prediction of 4x4 or 8x8 samples, not yet transposed."""
    cdef int size_class = matrix_size_class(width, height), half = 4 if size_class else 2, i
    cdef int[8] inputs
    _shrink(&inputs[half * modes.is_transposed], half, &border.sides[0][CORNER + 1], width)
    _shrink(&inputs[half * (not modes.is_transposed)], half, &border.sides[1][CORNER + 1], height)
    cdef int base = inputs[0]
    inputs[0] = 1 << (bit_depth - 1)
    for i in range(2 * half):
        inputs[i] -= base
    if size_class == 0:
        _multiply(out, 16, SMALL_MATRICES[modes.luma][0], inputs, 4, base, bit_depth)
    elif size_class == 1:
        _multiply(out, 16, MEDIUM_MATRICES[modes.luma][0], inputs, 8, base, bit_depth)
    else:
        _multiply(out, 64, LARGE_MATRICES[modes.luma][0], &inputs[1], 7, base, bit_depth)


cdef void predict_by_matrix(
    const IntraModes* modes, const Border* border, int width, int height, Plane out, int bit_depth
) noexcept nogil:
    cdef Sample[64] small
    cdef int log2_size = 3 if matrix_size_class(width, height) == 2 else 2
    cdef int shift_x = floor_log2(width) - log2_size, shift_y = floor_log2(height) - log2_size
    cdef int x, y, step, before, after
    cdef const Sample* upper = &border.sides[0][CORNER + 1]
    cdef Sample* lower
    cdef Sample* row
    _predict_small(modes, border, width, height, small, bit_depth)
    for y in range(1 << log2_size):
        lower = out.samples + (((y + 1) << shift_y) - 1) * out.stride
        before = border.sides[1][CORNER + ((y + 1) << shift_y)]
        for x in range(1 << log2_size):
            after = small[(x << log2_size) + y if modes.is_transposed else (y << log2_size) + x]
            for step in range(1 << shift_x):
                lower[(x << shift_x) + step] = before + (
                    ((after - before) * (step + 1) + (1 << shift_x >> 1)) >> shift_x
                )
            before = after
        for step in range(1, 1 << shift_y):
            row = out.samples + ((y << shift_y) + step - 1) * out.stride
            for x in range(width):
                row[x] = <Sample>(
                    upper[x] * ((1 << shift_y) - step) + lower[x] * step + (1 << shift_y >> 1)
                ) >> shift_y
        upper = lower
