"""Where the chosen CUs wait between the search and the writing of the slice."""


cdef inline int _spread_bits(int value) noexcept nogil:
    value = (value | value << 2) & 0x33
    return (value | value << 1) & 0x55


cdef inline int _z_order(int x, int y) noexcept nogil:
    """The z-order index of a 4x4 block within its 64x64 area."""
    return _spread_bits((x >> 2) & 15) | _spread_bits((y >> 2) & 15) << 1


cdef inline Decisions* _area_at(const PictureSearch* picture, int x, int y) noexcept nogil:
    cdef int columns = (picture.context.picture.data.width + 63) >> 6
    return &picture.decisions[(y >> 6) * columns + (x >> 6)]


cdef inline CodingUnit* decided_cu(const PictureSearch* picture, int x, int y) noexcept nogil:
    return &_area_at(picture, x, y).cus[_z_order(x, y) >> 2]


cdef inline CodingUnit* covering_cu(const PictureSearch* picture, int x, int y) noexcept nogil:
    cdef int mask = -(1 << block_at(picture.context.picture, x, y).log2_cu_size)
    return decided_cu(picture, x & mask, y & mask)


cdef inline Residual decided_residual(const PictureSearch* picture, int x, int y) noexcept nogil:
    return residual_at(&_area_at(picture, x, y).residual, _z_order(x, y))
