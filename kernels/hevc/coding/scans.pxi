"""Coefficient scans (6.5.3 to 5), and the choice of models for the levels (9.3.4.2.3 to 7)."""


_SIGNIFICANCE_4X4 = (0, 1, 4, 5, 2, 3, 4, 5, 6, 6, 8, 8, 7, 7, 8, 8)


cdef list _positions(int side, int kind):
    if kind == SCAN_HORIZONTAL:
        return [(x, y) for y in range(side) for x in range(side)]
    if kind == SCAN_VERTICAL:
        return [(x, y) for x in range(side) for y in range(side)]
    return [
        (x, diagonal - x)
        for diagonal in range(2 * side - 1)
        for x in range(side)
        if 0 <= diagonal - x < side
    ]


cdef int _significance(
    bint is_chroma, int log2_size, int kind, bint is_first_group, int pattern, int x, int y
) except -1:
    """The model of a coefficient's significance flag within its set: sigCtx."""
    if log2_size == 2:
        return _SIGNIFICANCE_4X4[4 * y + x]
    if is_first_group and x == y == 0:
        return 0
    cdef int nearness = 2
    if pattern == 0:
        nearness = (x + y == 0) + (x + y < 3)
    elif pattern < 3:
        nearness = max(0, 2 - (y if pattern == 1 else x))
    if is_chroma:
        return nearness + (9 if log2_size == 3 else 12)
    if not is_first_group:
        nearness += 3
    if log2_size == 3:
        return nearness + (9 if kind == SCAN_DIAGONAL else 15)
    return nearness + 21


cdef int _fill(Scan* scan, bint is_chroma, int log2_size, int kind) except -1:
    cdef int rank, x, y, later, pattern, columns
    scan.stride = 1 << log2_size
    for rank, (x, y) in enumerate(_positions(1 << (log2_size - 2), kind)):
        scan.group_places[rank] = 8 * y + x
        scan.group_ranks[8 * y + x] = rank
    for rank, (x, y) in enumerate(_positions(4, kind)):
        scan.offsets[rank] = (y << log2_size) + x
        scan.ranks[4 * y + x] = rank
        for columns in range(16):
            scan.row_ranks[y][columns] |= ((columns >> x) & 1) << rank
        for later in range(2):
            for pattern in range(4):
                scan.significance[later][pattern][rank] = (
                    SIG_COEFF_FLAG
                    + 27 * is_chroma
                    + _significance(is_chroma, log2_size, kind, not later, pattern, x, y)
                )
    if is_chroma:
        scan.last_model, scan.last_shift = 15, log2_size - 2
    else:
        scan.last_model = 3 * (log2_size - 2) + ((log2_size - 1) >> 2)
        scan.last_shift = (log2_size + 1) >> 2
    return 0


cdef int _fill_all() except -1:
    cdef int is_chroma, log2_size, kind
    for is_chroma in range(2):
        for log2_size in range(2, 6):
            for kind in range(3):
                _fill(&SCANS[is_chroma][log2_size - 2][kind], is_chroma, log2_size, kind)
    return 0


_fill_all()
