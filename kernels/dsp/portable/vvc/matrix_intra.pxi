"""Matrix-based intra prediction (H.266, 8.4.5.2.2): shrink the border, multiply, interpolate."""


cdef inline void _shrink(int* out, int count, const Sample* samples, int length) noexcept nogil:
    cdef int shift = floor_log2(length // count), i, j, total
    for i in range(count):
        total = 1 << shift >> 1
        for j in range(1 << shift):
            total += samples[(i << shift) + j]
        out[i] = total >> shift


cdef inline void _apply_matrix(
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
        out[i] = clip_sample((total >> 6) + base, bit_depth)


cdef void _enlarge(
    Sample* out, ptrdiff_t stride, const Sample* above, const Sample* left, int width, int height,
    const Sample* small, int log2_size, bint is_transposed,
) noexcept nogil:
    cdef int shift_x = floor_log2(width) - log2_size, shift_y = floor_log2(height) - log2_size
    cdef int x, y, step, before, after
    cdef const Sample* upper = above + 1
    cdef Sample* lower
    cdef Sample* row
    for y in range(1 << log2_size):
        lower, before = out + (((y + 1) << shift_y) - 1) * stride, left[(y + 1) << shift_y]
        for x in range(1 << log2_size):
            after = small[(x << log2_size) + y if is_transposed else (y << log2_size) + x]
            for step in range(1 << shift_x):
                lower[(x << shift_x) + step] = before + (
                    ((after - before) * (step + 1) + (1 << shift_x >> 1)) >> shift_x
                )
            before = after
        for step in range(1, 1 << shift_y):
            row = out + ((y << shift_y) + step - 1) * stride
            for x in range(width):
                row[x] = <Sample>(
                    upper[x] * ((1 << shift_y) - step) + lower[x] * step + (1 << shift_y >> 1)
                ) >> shift_y
        upper = lower


cdef void predict_by_matrix(
    Sample* out, ptrdiff_t stride, const Sample* above, const Sample* left, int width, int height,
    const uint8_t* matrix, int size_class, int is_transposed, int bit_depth,
) noexcept nogil:
    cdef int half = 4 if size_class else 2, i
    cdef Sample[64] small
    cdef int[8] inputs
    _shrink(&inputs[half * is_transposed], half, above + 1, width)
    _shrink(&inputs[half * (not is_transposed)], half, left + 1, height)
    cdef int base = inputs[0]
    inputs[0] = 1 << (bit_depth - 1)
    for i in range(2 * half):
        inputs[i] -= base
    if size_class == 2:
        _apply_matrix(small, 64, matrix, &inputs[1], 7, base, bit_depth)
    else:
        _apply_matrix(small, 16, matrix, inputs, 2 * half, base, bit_depth)
    _enlarge(out, stride, above, left, width, height, small, 2 + size_class // 2, is_transposed)
