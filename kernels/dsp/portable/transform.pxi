"""The residual transforms (8.6.4) and their forward counterparts.

Inner loops run along packed rows, so that they vectorise.
"""


cdef enum:
    MAX_AREA = MAX_TRANSFORM_SIZE * MAX_TRANSFORM_SIZE

cdef int16_t[MAX_TRANSFORM_SIZE][MAX_TRANSFORM_SIZE] dct_matrix


cdef inline const int16_t* basis(TransformKind kind, int size, int frequency) noexcept nogil:
    if kind == TRANSFORM_DST:
        return DST_MATRIX[frequency]
    return dct_matrix[frequency * (MAX_TRANSFORM_SIZE // size)]


cdef inline void weigh_transform_rows(
    int* out, const int* rows, const int16_t* weights, int count, int size
) noexcept nogil:
    cdef int[MAX_TRANSFORM_SIZE] sums
    cdef ptrdiff_t x, y
    for x in range(size):
        sums[x] = 0
    for y in range(count):
        for x in range(size):
            sums[x] += weights[y] * rows[y * size + x]
    for x in range(size):
        out[x] = sums[x]


cdef inline void forward_columns(int* out, int* block, int size, TransformKind kind) noexcept nogil:
    """Folds the block in half again and again; each fold's differences give its odd frequencies."""
    cdef int[MAX_AREA >> 1] odd
    cdef ptrdiff_t x, y, frequency, half = size // 2, spacing = 1
    if kind == TRANSFORM_DST:
        for y in range(size):
            weigh_transform_rows(out + y * size, block, DST_MATRIX[y], size, size)
        return
    while half:
        for y in range(half):
            for x in range(size):
                odd[y * size + x] = block[y * size + x] - block[(2 * half - 1 - y) * size + x]
                block[y * size + x] = 2 * block[y * size + x] - odd[y * size + x]
        for y in range(half):
            frequency = (2 * y + 1) * spacing
            weigh_transform_rows(
                out + frequency * size, odd, basis(kind, size, frequency), half, size
            )
        half //= 2
        spacing *= 2
    weigh_transform_rows(out, block, dct_matrix[0], 1, size)


cdef inline void forward_block(
    int16_t* coefficients, const Sample* source, ptrdiff_t source_stride,
    const Sample* prediction, ptrdiff_t prediction_stride, int log2_size, TransformKind kind,
    int bit_depth,
) noexcept nogil:
    cdef int[MAX_AREA] block, sums
    cdef ptrdiff_t x, y, size = 1 << log2_size
    for y in range(size):
        for x in range(size):
            block[x * size + y] = (
                <int>source[y * source_stride + x] - prediction[y * prediction_stride + x]
            )
    forward_columns(sums, block, size, kind)
    for y in range(size):
        for x in range(size):
            block[y * size + x] = round_shift(sums[x * size + y], log2_size + bit_depth - 9)
    forward_columns(sums, block, size, kind)
    for x in range(size * size):
        coefficients[x] = round_shift(sums[x], log2_size + 6)


cdef void forward_transform(
    int16_t* coefficients, const Sample* source, ptrdiff_t source_stride,
    const Sample* prediction, ptrdiff_t prediction_stride, int log2_size, TransformKind kind,
    int bit_depth,
) noexcept nogil:
    cdef int x, y, gain, size = 1 << log2_size
    if kind == TRANSFORM_SKIP or kind == TRANSFORM_BYPASS:
        gain = 1 << (15 - bit_depth - log2_size) if kind == TRANSFORM_SKIP else 1
        for y in range(size):
            for x in range(size):
                coefficients[y * size + x] = gain * (
                    <int>source[y * source_stride + x] - prediction[y * prediction_stride + x]
                )
    elif log2_size == 2:  # a constant size lets the compiler unroll the commonest case
        forward_block(
            coefficients, source, source_stride, prediction, prediction_stride, 2, kind, bit_depth
        )
    else:
        forward_block(
            coefficients, source, source_stride, prediction, prediction_stride, log2_size, kind,
            bit_depth,
        )


cdef inline void inverse_columns(
    int16_t* out, const int16_t* block, int size, int columns, int rows, TransformKind kind,
    int shift,
) noexcept nogil:
    """Transforms the first columns, which are zero below `rows`, into the first rows of `out`."""
    cdef int[MAX_TRANSFORM_SIZE] even, odd
    cdef const int16_t* even_weights
    cdef const int16_t* odd_weights
    cdef ptrdiff_t column, frequency, x
    # Even cosines are symmetric and odd ones antisymmetric, so half of each is enough.
    cdef ptrdiff_t span = size if kind == TRANSFORM_DST else size // 2
    for column in range(columns):
        for x in range(span):
            even[x] = odd[x] = 0
        for frequency in range(0, rows, 2):
            even_weights = basis(kind, size, frequency)
            odd_weights = basis(kind, size, frequency + 1)
            for x in range(span):
                even[x] += even_weights[x] * block[frequency * size + column]
                odd[x] += odd_weights[x] * block[(frequency + 1) * size + column]
        for x in range(span):
            out[x] = clip16(round_shift(even[x] + odd[x], shift))
        for x in range(size - span):
            out[size - 1 - x] = clip16(round_shift(even[x] - odd[x], shift))
        out += size


cdef inline (int, int) occupied_extent(uint64_t groups) noexcept nogil:
    """How many columns and rows, from the top left, hold all the groups."""
    cdef int columns = 0, rows = 0
    while groups:
        while (groups & 0xFF) >> columns:
            columns += 1
        groups >>= 8
        rows += 1
    return 4 * columns, 4 * rows


cdef void inverse_transform_add(
    Sample* out, ptrdiff_t out_stride, const Sample* prediction, ptrdiff_t prediction_stride,
    const int16_t* coefficients, uint64_t groups, int log2_size, TransformKind kind, int bit_depth,
) noexcept nogil:
    cdef int16_t[MAX_AREA] transposed, block
    cdef const int16_t* residual = block
    cdef int x, y, columns, rows, size = 1 << log2_size, final_shift = 20 - bit_depth
    if kind == TRANSFORM_BYPASS:
        residual = coefficients
    elif kind == TRANSFORM_SKIP:
        for x in range(size * size):
            block[x] = round_shift(coefficients[x] * 128, final_shift)
    elif log2_size == 2:  # constant sizes let the compiler unroll the small blocks
        inverse_columns(transposed, coefficients, 4, 4, 4, kind, 7)
        inverse_columns(block, transposed, 4, 4, 4, kind, final_shift)
    elif log2_size == 3:
        columns, rows = occupied_extent(groups)
        inverse_columns(transposed, coefficients, 8, columns, rows, kind, 7)
        inverse_columns(block, transposed, 8, 8, columns, kind, final_shift)
    else:
        columns, rows = occupied_extent(groups)
        inverse_columns(transposed, coefficients, size, columns, rows, kind, 7)
        inverse_columns(block, transposed, size, size, columns, kind, final_shift)
    for y in range(size):
        for x in range(size):
            out[y * out_stride + x] = clip_sample(
                prediction[y * prediction_stride + x] + residual[y * size + x], bit_depth
            )


cdef void install_transform(Dsp* table) noexcept:
    table.forward_transform = forward_transform
    table.inverse_transform_add = inverse_transform_add


cdef void build_dct_matrix() noexcept:
    cdef int frequency, position
    for frequency in range(MAX_TRANSFORM_SIZE):
        for position in range(MAX_TRANSFORM_SIZE):
            dct_matrix[frequency][position] = dct_entry(MAX_TRANSFORM_SIZE, frequency, position)


build_dct_matrix()
