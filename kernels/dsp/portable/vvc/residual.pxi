"""The inverse transforms as matrix products, and the sum with the prediction (H.266, 8.7)."""


cdef inline void _synthesize(
    int16_t* out, ptrdiff_t out_step, const int16_t* values, ptrdiff_t step, int count,
    const int16_t* basis, int size, int shift,
) noexcept nogil:
    cdef int[MAX_BLOCK_SIZE] sums
    cdef int at, frequency, even, odd
    for at in range(size):
        sums[at] = 0
    for frequency in range(0, count, 2):
        even, odd = values[frequency * step], values[(frequency + 1) * step]
        for at in range(size if even | odd else 0):
            sums[at] += even * basis[2 * at] + odd * basis[2 * at + 1]
        basis += 2 * size
    for at in range(size):
        out[at * out_step] = clip16(round_shift(sums[at], shift))


cdef void inverse_transform(
    int16_t* residual, const int16_t* coefficients, int width, int height, int columns, int rows,
    const int16_t* basis_x, const int16_t* basis_y, int bit_depth,
) noexcept nogil:
    cdef int16_t[MAX_BLOCK_SIZE * COEFFICIENT_STRIDE] halfway
    cdef int x, y
    for x in range(columns):
        _synthesize(
            &halfway[x], COEFFICIENT_STRIDE, coefficients + x, COEFFICIENT_STRIDE, rows, basis_y,
            height, 7,
        )
    for y in range(height):
        _synthesize(
            residual + y * width, 1, &halfway[y * COEFFICIENT_STRIDE], 1, columns, basis_x, width,
            20 - bit_depth,
        )


cdef void add_residual(
    Sample* out, ptrdiff_t out_stride, const Sample* prediction, ptrdiff_t prediction_stride,
    const int16_t* residual, int width, int height, int scale, int bit_depth,
) noexcept nogil:
    cdef int x, value
    for _ in range(height):
        for x in range(width):
            value = residual[x]
            if scale:
                value = clip(value, -(1 << bit_depth), (1 << bit_depth) - 1)
                value = sign(value) * round_shift(abs(value) * scale, 11)
            out[x] = clip_sample(prediction[x] + value, bit_depth)
        out += out_stride
        prediction += prediction_stride
        residual += width


cdef void subtract_rectangles(
    int16_t* out, const Sample* a, ptrdiff_t a_stride, const Sample* b, ptrdiff_t b_stride,
    int width, int height,
) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(width):
            out[y * width + x] = a[y * a_stride + x] - b[y * b_stride + x]


cdef void install_vvc_residual(VvcDsp* table) noexcept:
    table.inverse_transform = inverse_transform
    table.add_residual = add_residual
    table.subtract = subtract_rectangles
