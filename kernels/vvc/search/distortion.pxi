"""Differences between two blocks of any size that a CU or its chroma can have."""


cdef int64_t _sum_of_thin(Plane a, Plane b, Block size, bint is_squared) noexcept nogil:
    cdef int x, y, difference, total = 0
    for y in range(size.height):
        for x in range(size.width):
            difference = a.samples[y * a.stride + x] - b.samples[y * b.stride + x]
            total += difference * difference if is_squared else 2 * magnitude(difference)
    return total


cdef int64_t _sum_of_tiles(Plane a, Plane b, Block size, bint is_squared) noexcept nogil:
    cdef int x, y, width = min(size.width, 64), height = min(size.height, 64)
    cdef Block tile = make_block(0, 0, width, height)
    cdef int64_t total = 0
    for y in range(0, size.height, 64):
        for x in range(0, size.width, 64):
            total += (block_sse if is_squared else block_satd)(
                plane_at(a, x, y), plane_at(b, x, y), tile
            )
    return total


cdef inline int64_t block_sse(Plane a, Plane b, Block size) noexcept nogil:
    if (size.width | size.height) & 3:
        return _sum_of_thin(a, b, size, True)
    if (size.width | size.height) & MAX_CTU_SIZE:
        return _sum_of_tiles(a, b, size, True)
    return dsp.sse(a.samples, a.stride, b.samples, b.stride, size.width, size.height)


cdef inline int64_t block_satd(Plane a, Plane b, Block size) noexcept nogil:
    if (size.width | size.height) & 3:
        return _sum_of_thin(a, b, size, False)
    if (size.width | size.height) & MAX_CTU_SIZE:
        return _sum_of_tiles(a, b, size, False)
    return dsp.satd(a.samples, a.stride, b.samples, b.stride, size.width, size.height)


cdef inline void subtract_blocks(int16_t* out, Plane a, Plane b, Block size) noexcept nogil:
    """The packed difference of two blocks."""
    dsp.vvc.subtract(out, a.samples, a.stride, b.samples, b.stride, size.width, size.height)
