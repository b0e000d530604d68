"""The deblocking filters and their decisions (H.266, 8.8.3.6).

Both sides of an edge follow the same rules, so a line is held as two rows that start at the edge.
"""


cdef struct EdgeLine:
    int sides[2][8]  # p, then q


cdef inline void _load_line(
    EdgeLine* line, const Sample* q0, ptrdiff_t step, int count
) noexcept nogil:
    cdef int i
    for i in range(count):
        line.sides[0][i], line.sides[1][i] = q0[(-1 - i) * step], q0[i * step]


cdef inline void _move(
    Sample* q0, ptrdiff_t step, int side, int i, int target, int limit
) noexcept nogil:
    """Moves a sample toward a target, by no more than the limit."""
    cdef Sample* sample = q0 + (i if side else -1 - i) * step
    sample[0] = clip(target, sample[0] - limit, sample[0] + limit)


cdef inline int _bend(const int* side) noexcept nogil:
    return abs(side[0] - 2 * side[1] + side[2])


cdef inline bint _is_flat(const EdgeLine* line, int tc, int beta) noexcept nogil:
    cdef const int* p = line.sides[0]
    cdef const int* q = line.sides[1]
    return (
        2 * (_bend(p) + _bend(q)) < beta >> 2
        and abs(p[3] - p[0]) + abs(q[3] - q[0]) < beta >> 3
        and abs(p[0] - q[0]) < (5 * tc + 1) >> 1
    )


cdef inline bint _is_flat_for_long(
    const EdgeLine* line, const int* lengths, int tc, int beta
) noexcept nogil:
    cdef int side, bend, slope, bends = 0, slopes = 0
    cdef const int* own
    for side in range(2):
        own = line.sides[side]
        bend, slope = _bend(own), abs(own[3] - own[0])
        if lengths[side] == 7:
            slope += abs(own[4] - own[5] - own[6] + own[7])
        if lengths[side] > 3:
            bend = (bend + _bend(own + 3) + 1) >> 1
            slope = (slope + abs(own[3] - own[lengths[side]]) + 1) >> 1
        bends, slopes = bends + bend, slopes + slope
    return (
        2 * bends < beta >> 4
        and slopes < 3 * beta >> 5
        and abs(line.sides[0][0] - line.sides[1][0]) < (5 * tc + 1) >> 1
    )


cdef inline int _middle_part(const int* own, int length, int other_length) noexcept nogil:
    """One side's part of refMiddle, in sixteenths."""
    cdef int four = own[0] + own[1] + own[2] + own[3]
    if length == 3 and other_length == 7:
        return 3 * (own[0] + own[1]) + 2 * own[2]
    if length == 7 and other_length != 5:
        return four + own[0] + own[4] + own[5] + own[6]
    if length + other_length == 8:
        return 2 * four
    return four + own[0] + own[1] + own[4] + (own[2] if length == other_length else own[5])


cdef inline void _filter_long(
    Sample* q0, ptrdiff_t step, const EdgeLine* line, const int* lengths, int tc
) noexcept nogil:
    cdef int side, i, length, far, share, middle = 0
    for side in range(2):
        middle += _middle_part(line.sides[side], lengths[side], lengths[1 - side])
    middle = round_shift(middle, 4)
    for side in range(2):
        length = lengths[side]
        far = round_shift(line.sides[side][length] + line.sides[side][length - 1], 1)
        for i in range(length):
            share = LONG_FILTER_SHARES[length // 2 - 1][i]
            _move(
                q0, step, side, i, round_shift(middle * share + far * (64 - share), 6),
                tc * LONG_FILTER_LIMITS[length // 2 - 1][i] >> 1,
            )


cdef inline void _filter_strongly(
    Sample* q0, ptrdiff_t step, const EdgeLine* line, int tc
) noexcept nogil:
    cdef const int* own
    cdef const int* other
    cdef int side, near
    for side in range(2):
        own = line.sides[side]
        other = line.sides[1 - side]
        near = own[1] + own[0] + other[0]
        _move(q0, step, side, 0, round_shift(own[2] + 2 * near + other[1], 3), 3 * tc)
        _move(q0, step, side, 1, round_shift(own[2] + near, 2), 2 * tc)
        _move(q0, step, side, 2, round_shift(2 * own[3] + 3 * own[2] + near, 3), tc)


cdef inline void _filter_weakly(
    Sample* q0, ptrdiff_t step, const EdgeLine* line, const bint* is_smooth, int tc, int bit_depth
) noexcept nogil:
    cdef const int* p = line.sides[0]
    cdef const int* q = line.sides[1]
    cdef const int* own
    cdef int side, second, change = round_shift(9 * (q[0] - p[0]) - 3 * (q[1] - p[1]), 4)
    if abs(change) >= 10 * tc:
        return
    change = clip(change, -tc, tc)
    for side in range(2):
        own = line.sides[side]
        _move(q0, step, side, 0, clip_sample(own[0] + change, bit_depth), tc)
        if is_smooth[side]:
            second = own[1] + ((round_shift(own[2] + own[0], 1) - own[1] + change) >> 1)
            _move(q0, step, side, 1, clip_sample(second, bit_depth), tc >> 1)
        change = -change


cdef inline void _deblock_luma_segment(
    Sample* q0, ptrdiff_t step, ptrdiff_t stride, int tc, int beta, int length_p, int length_q,
    int bit_depth,
) noexcept nogil:
    cdef EdgeLine[4] lines
    cdef int[2] lengths = [max(length_p, 3), max(length_q, 3)]
    cdef int[2] bends
    cdef bint[2] is_smooth
    cdef bint is_long = max(length_p, length_q) > 3
    cdef int i, shorter = min(length_p, length_q)
    for i in range(4):
        _load_line(&lines[i], q0 + i * stride, step, 8 if is_long else 4)
    for i in range(0, 4, 3):
        is_long = is_long and _is_flat_for_long(&lines[i], lengths, tc, beta)
    for i in range(2):
        bends[i] = _bend(lines[0].sides[i]) + _bend(lines[3].sides[i])
        is_smooth[i] = shorter > 1 and bends[i] < (beta + (beta >> 1)) >> 3
    if is_long:
        for i in range(4):
            _filter_long(q0 + i * stride, step, &lines[i], lengths, tc)
    elif shorter > 2 and _is_flat(&lines[0], tc, beta) and _is_flat(&lines[3], tc, beta):
        for i in range(4):
            _filter_strongly(q0 + i * stride, step, &lines[i], tc)
    elif bends[0] + bends[1] < beta:
        for i in range(4):
            _filter_weakly(q0 + i * stride, step, &lines[i], is_smooth, tc, bit_depth)


cdef void deblock_luma_run(
    Sample* edge, ptrdiff_t stride, bint is_vertical, const EdgeLimits* limits, int bit_depth
) noexcept nogil:
    cdef ptrdiff_t step = 1 if is_vertical else stride, along = stride if is_vertical else 1
    cdef int i
    for i in range(4):
        if limits.tc[i]:
            _deblock_luma_segment(
                edge + 4 * i * along, step, along, limits.tc[i], limits.beta[i], limits.length_p[i],
                limits.length_q[i], bit_depth,
            )


cdef inline void _filter_chroma_strongly(
    Sample* q0, ptrdiff_t step, const EdgeLine* line, int length_p, int tc
) noexcept nogil:
    cdef const int* own
    cdef const int* other
    cdef int side, i, total
    for side in range(2):
        own = line.sides[side]
        other = line.sides[1 - side]
        total = own[3] + own[2] + own[1] + own[0] + other[0] + other[1] + other[2]
        for i in range(3 if side else length_p):
            _move(q0, step, side, i, round_shift(total + own[i], 3), tc)
            total += own[3] - other[2 - i]


cdef inline void _deblock_chroma_segment(
    Sample* q0, ptrdiff_t step, ptrdiff_t stride, int tc, int beta, int length_p, int length_q,
    int bit_depth,
) noexcept nogil:
    cdef EdgeLine[2] lines
    cdef bint is_strong = length_q == 3
    cdef int* p
    cdef int* q
    cdef int i, change
    for i in range(2):
        _load_line(&lines[i], q0 + i * stride, step, 4)
        if length_p == 1:
            lines[i].sides[0][2] = lines[i].sides[0][3] = lines[i].sides[0][1]
        is_strong = is_strong and _is_flat(&lines[i], tc, beta)
    for i in range(2):
        if is_strong:
            _filter_chroma_strongly(q0 + i * stride, step, &lines[i], length_p, tc)
            continue
        p, q = lines[i].sides[0], lines[i].sides[1]
        change = clip(round_shift(4 * (q[0] - p[0]) + p[1] - q[1], 3), -tc, tc)
        q0[i * stride - step] = clip_sample(p[0] + change, bit_depth)
        q0[i * stride] = clip_sample(q[0] - change, bit_depth)


cdef void deblock_chroma_run(
    Sample* cb, Sample* cr, ptrdiff_t stride, bint is_vertical, const EdgeLimits* limits,
    int bit_depth,
) noexcept nogil:
    cdef ptrdiff_t step = 1 if is_vertical else stride, along = stride if is_vertical else 1
    cdef int plane, i
    for plane in range(2):
        for i in range(4):
            if limits[plane].tc[i]:
                _deblock_chroma_segment(
                    (cr if plane else cb) + 2 * i * along, step, along, limits[plane].tc[i],
                    limits[plane].beta[i], limits[plane].length_p[i], limits[plane].length_q[i],
                    bit_depth,
                )


cdef void install_vvc_deblock(VvcDsp* table) noexcept:
    table.deblock_luma = deblock_luma_run
    table.deblock_chroma = deblock_chroma_run
