"""Draws the wedgelets: each way in which a straight line cuts a block in two (I.6.6)."""


cdef void _draw_wedgelet(
    uint16_t* rows, int size, int start_x, int end_x, int end_y, int shift
) noexcept:
    """Marks a line from the top edge and all to its left. With `shift`, it counts half samples."""
    cdef bint is_steep = end_y > magnitude(end_x - start_x)
    cdef int along = 0 if is_steep else start_x, last = end_y if is_steep else end_x
    cdef int across = start_x if is_steep else 0, target = end_x if is_steep else end_y
    if along > last:
        along, last, across, target = last, along, target, across
    cdef int length = last - along, rise = magnitude(target - across), error = 0, x, y
    cdef int step = 1 if across < target else -1
    memset(rows, 0, size * sizeof(uint16_t))
    for along in range(along, last + 1):
        x, y = (across, along) if is_steep else (along, across)
        rows[y >> shift] |= 1 << (x >> shift)
        error += 2 * rise
        if error >= length:
            across += step
            error -= 2 * length
    for y in range((end_y >> shift) + 1):
        rows[y] |= rows[y] - 1


cdef void _turn_wedgelet(uint16_t* rows, const uint16_t* source, int size) noexcept:
    """Turns a pattern by a quarter, clockwise, and swaps its segments."""
    cdef int x, y
    for y in range(size):
        rows[y] = 0
        for x in range(size):
            rows[y] |= (~source[size - 1 - x] >> y & 1) << x


cdef int _keep_if_new(WedgeletSet* wedgelets, int size, set known) except -1:
    """Counts the pattern after the last one in, unless it makes no cut or a known one."""
    cdef const uint16_t* rows = wedgelets.rows[wedgelets.count]
    cdef uint16_t[16] cut
    cdef int y, flip = (rows[0] & 1) * ((1 << size) - 1)
    for y in range(size):
        cut[y] = rows[y] ^ flip
    key = (<const char*>cut)[:size * sizeof(uint16_t)]
    if key not in known:
        known.add(key)
        wedgelets.count += 1
    return 0


cdef int _draw_set(WedgeletSet* wedgelets, int size) except -1:
    """Lines to the left edge in their four turns, and then lines to the bottom in two."""
    cdef int shift = size < 16, extent = size << shift, step = 2 - shift
    cdef int start, end, first, last, index
    cdef bint crosses
    known = {bytes(size * sizeof(uint16_t))}
    for crosses in range(2):
        first = wedgelets.count
        for start in range(0, extent, step):
            for end in range(0, extent, 1 if crosses else step):
                _draw_wedgelet(
                    wedgelets.rows[wedgelets.count], size, start, end if crosses else 0,
                    extent - 1 if crosses else end, shift,
                )
                _keep_if_new(wedgelets, size, known)
        for _ in range(1 if crosses else 3):
            last = wedgelets.count
            for index in range(first, last):
                _turn_wedgelet(wedgelets.rows[wedgelets.count], wedgelets.rows[index], size)
                _keep_if_new(wedgelets, size, known)
            first = last
    return 0


cdef int draw_wedgelets() except -1:
    """Fills the tables on their first use. The GIL is held throughout, so threads cannot race."""
    cdef int index
    for index in range(3):
        if WEDGELETS[index].count == 0:
            _draw_set(&WEDGELETS[index], 4 << index)
    return 0


def wedgelet_patterns(int size):
    cdef const WedgeletSet* wedgelets = wedgelets_of(floor_log2(max(size, 4)))
    cdef Mask mask
    cdef int index, x, y
    if size not in (4, 8, 16, 32):
        raise ValueError("no wedgelet has this size")
    draw_wedgelets()
    patterns = np.empty((wedgelets.count, size, size), np.uint8)
    cdef uint8_t[:, :, ::1] cells = patterns
    for index in range(wedgelets.count):
        wedgelet_mask(floor_log2(size), index, &mask)
        for y in range(size):
            for x in range(size):
                cells[index, y, x] = is_masked(&mask, x, y)
    return patterns
