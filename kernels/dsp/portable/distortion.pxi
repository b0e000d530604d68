"""Sums of absolute, Hadamard-transformed and squared differences between two blocks."""


ctypedef fused AnySample:
    uint8_t
    Sample


cdef uint32_t byte_sad(
    const uint8_t* a, ptrdiff_t a_stride, const uint8_t* b, ptrdiff_t b_stride,
    int width, int height,
) noexcept nogil:
    cdef int x, total = 0
    for _ in range(height):
        for x in range(width):
            total += abs(<int>a[x] - <int>b[x])
        a += a_stride
        b += b_stride
    return total


cdef inline void butterfly_rows(int* tile, int size, int distance) noexcept nogil:
    """One Hadamard stage down the columns, between rows that lie `distance` apart."""
    cdef int pair, x, upper, lower
    cdef int* row
    for pair in range(size // 2):
        row = tile + (2 * pair - pair % distance) * size
        for x in range(size):
            upper, lower = row[x], row[distance * size + x]
            row[x], row[distance * size + x] = upper + lower, upper - lower


cdef inline void hadamard_columns(int* tile, int size) noexcept nogil:
    butterfly_rows(tile, size, 1)
    butterfly_rows(tile, size, 2)
    if size == 8:
        butterfly_rows(tile, size, 4)


cdef inline uint32_t tile_satd(
    const AnySample* a, ptrdiff_t a_stride, const AnySample* b, ptrdiff_t b_stride, int size
) noexcept nogil:
    cdef int[64] tile, transposed
    cdef int x, y, total = 0
    for y in range(size):
        for x in range(size):
            tile[y * size + x] = <int>a[y * a_stride + x] - <int>b[y * b_stride + x]
    hadamard_columns(tile, size)
    for y in range(size):
        for x in range(size):
            transposed[y * size + x] = tile[x * size + y]
    hadamard_columns(transposed, size)
    for x in range(size * size):
        total += abs(transposed[x])
    return (total + 2) >> 2 if size == 8 else (total + 1) >> 1


cdef uint32_t satd(
    const AnySample* a, ptrdiff_t a_stride, const AnySample* b, ptrdiff_t b_stride,
    int width, int height,
) noexcept nogil:
    cdef int size = 4 if (width | height) & 4 else 8
    cdef int column
    cdef uint32_t total = 0
    for _ in range(height // size):
        for column in range(width // size):
            if size == 8:
                total += tile_satd(a + 8 * column, a_stride, b + 8 * column, b_stride, 8)
            else:
                total += tile_satd(a + 4 * column, a_stride, b + 4 * column, b_stride, 4)
        a += size * a_stride
        b += size * b_stride
    return total


cdef uint64_t sse(
    const Sample* a, ptrdiff_t a_stride, const Sample* b, ptrdiff_t b_stride, int width, int height
) noexcept nogil:
    cdef int x
    cdef short difference
    cdef uint32_t total = 0  # 64 * 64 * 1023 ** 2 is just under 2 ** 32
    for _ in range(height):
        for x in range(width):
            difference = a[x] - b[x]
            total += difference * difference
        a += a_stride
        b += b_stride
    return total


cdef void install_distortion(Dsp* table) noexcept:
    table.byte_sad = byte_sad
    table.byte_satd = satd[uint8_t]
    table.satd = satd[Sample]
    table.sse = sse
