"""The gradients of a CTU's source, for the affine fit and for the rules on splits."""


cdef inline int _slope(int far_before, int before, int after, int far_after) noexcept nogil:
    """Twice the derivative, to the fourth order, since two taps understate fine detail."""
    return (21 * (after - before) - 3 * (far_after - far_before) + 8) >> 4


cdef void _measure_slopes(const PictureSearch* picture, int x, int y, Slopes* out) noexcept nogil:
    cdef const PictureData* data = picture.context.picture.data
    cdef Bytes source = picture.source_bytes
    cdef uint8_t[8][8] patch
    cdef const uint8_t* line
    cdef int row, column, across, down
    for row in range(8):
        line = source.samples + clip(y + row - 2, 0, data.height - 1) * source.stride
        for column in range(8):
            patch[row][column] = line[clip(x + column - 2, 0, data.width - 1)]
    out.across_squared = out.down_squared = out.product = 0
    for row in range(2, 6):
        for column in range(2, 6):
            line = &patch[row][column]
            across = _slope((line - 2)[0], (line - 1)[0], line[1], line[2])
            down = _slope((line - 16)[0], (line - 8)[0], line[8], line[16])
            out.across[4 * row + column - 10], out.down[4 * row + column - 10] = across, down
            out.across_squared += across * across
            out.down_squared += down * down
            out.product += across * down


cdef inline Slopes* slopes_at(Search* search, int x, int y) noexcept nogil:
    return &search.slopes[(y & (MAX_CTU_SIZE - 1)) >> 2][(x & (MAX_CTU_SIZE - 1)) >> 2]


cdef void measure_texture(Search* search, Block ctu) noexcept nogil:
    cdef int x, y
    ctu = within_picture(search.context, ctu)
    for y in range(ctu.y, ctu.y + ctu.height, 4):
        for x in range(ctu.x, ctu.x + ctu.width, 4):
            _measure_slopes(search.picture, x, y, slopes_at(search, x, y))
