"""Where each coefficient of a scan lies, and which others its contexts look at."""


cdef struct Order:
    # The scan of a whole corner.
    Layout layout
    int count
    int log2_group_size
    bint is_square  # whether its groups are 4x4
    const GroupShape* shape
    const uint16_t* places  # 32 * y + x, by rank


# Both by the log2 of the width and of the height.
cdef Order[6][6] ORDERS
cdef GroupShape[5][5] GROUP_SHAPES
cdef uint16_t[63 * 63] _PLACES


cdef void _build_group_shape(int log2_width, int log2_height) noexcept:
    cdef GroupShape* shape = &GROUP_SHAPES[log2_width][log2_height]
    cdef const Scan* scan = &SCANS[log2_width][log2_height]
    cdef int width = 1 << log2_width, height = 1 << log2_height, rank, x, y, seen, source
    memset(shape.sources, 128, sizeof(shape.sources))
    for rank in range(width * height):
        shape.xs[rank], shape.ys[rank] = scan.xs[rank], scan.ys[rank]
        for right, down in ((1, 0), (2, 0), (0, 1), (0, 2), (1, 1)):
            x, y = scan.xs[rank] + right, scan.ys[rank] + down
            seen = scan.ranks[y % height * width + x % width]
            if x < width and y < height:
                shape.reaches[seen][seen - rank - 1] = 255
            elif x < 2 * width and y < 2 * height:
                source = 0 if y < height else 3 if x < width else 6
                while shape.sources[source][rank] < 16:
                    source += 1
                shape.sources[source][rank] = seen


cdef void _build_order(int log2_width, int log2_height, uint16_t* places) noexcept:
    cdef Order* order = &ORDERS[log2_width][log2_height]
    cdef Layout layout = layout_of(log2_width, log2_height)
    cdef int x, y
    order.layout, order.count, order.places = layout, 1 << (log2_width + log2_height), places
    order.log2_group_size = layout.log2_group_width + layout.log2_group_height
    order.is_square = min(log2_width, log2_height) >= 2
    order.shape = &GROUP_SHAPES[layout.log2_group_width][layout.log2_group_height]
    for y in range(1 << log2_height):
        for x in range(1 << log2_width):
            places[scan_rank(&layout, x, y)] = 32 * y + x


cdef void _build_orders() noexcept:
    cdef int log2_width, log2_height, used = 0
    _build_group_shape(1, 1)
    for log2_width in range(5):
        _build_group_shape(log2_width, 4 - log2_width)
    for log2_width in range(6):
        for log2_height in range(6):
            # A single row or column has at least 16 samples.
            if min(log2_width, log2_height) > 0 or log2_width + log2_height >= 4:
                _build_order(log2_width, log2_height, &_PLACES[used])
                used += 1 << (log2_width + log2_height)


_build_orders()


cdef inline const Order* order_of(int width, int height) noexcept nogil:
    return &ORDERS[floor_log2(width)][floor_log2(height)]
