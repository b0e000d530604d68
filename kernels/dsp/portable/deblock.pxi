"""The deblocking decisions and filters for one edge segment (8.7.2.5.3 to 8.7.2.5.8).

A side of a line is a pointer to its sample beside the edge, and a step away from the edge.
"""


cdef inline int curvature(const Sample* side, ptrdiff_t step) noexcept nogil:
    return abs(<int>side[0] - 2 * <int>side[step] + side[2 * step])


cdef inline bint is_flat(const Sample* q, ptrdiff_t step, int beta, int tc) noexcept nogil:
    """dSam: whether this line may take the strong filter."""
    cdef const Sample* p = q - step
    return (
        2 * (curvature(p, -step) + curvature(q, step)) < beta >> 2
        and abs(<int>p[-3 * step] - p[0]) + abs(<int>q[3 * step] - q[0]) < beta >> 3
        and abs(<int>p[0] - q[0]) < (5 * tc + 1) >> 1
    )


cdef inline void filter_side_strongly(
    Sample* side, ptrdiff_t step, int q0, int q1, int tc
) noexcept nogil:
    """Filters one side, written as the P side; q0 and q1 are the other's unfiltered samples."""
    cdef int p0 = side[0], p1 = side[step], p2 = side[2 * step], p3 = side[3 * step]
    cdef int inner = p1 + p0 + q0, reach = 2 * tc
    side[0] = clip((p2 + 2 * inner + q1 + 4) >> 3, p0 - reach, p0 + reach)
    side[step] = clip((p2 + inner + 2) >> 2, p1 - reach, p1 + reach)
    side[2 * step] = clip((2 * p3 + 3 * p2 + inner + 4) >> 3, p2 - reach, p2 + reach)


cdef inline void filter_side_weakly(
    Sample* side, ptrdiff_t step, int delta, bint is_smooth, int tc, int bit_depth
) noexcept nogil:
    cdef int p0 = side[0], p1 = side[step], p2 = side[2 * step], second_delta
    side[0] = clip_sample(p0 + delta, bit_depth)
    if is_smooth:
        second_delta = clip((((p2 + p0 + 1) >> 1) - p1 + delta) >> 1, -(tc >> 1), tc >> 1)
        side[step] = clip_sample(p1 + second_delta, bit_depth)


cdef void deblock_luma(
    Sample* edge, ptrdiff_t stride, bint is_vertical, int beta, int tc, bint keep_p, bint keep_q,
    int bit_depth,
) noexcept nogil:
    cdef ptrdiff_t step = 1 if is_vertical else stride, line_step = stride if is_vertical else 1
    cdef Sample* last = edge + 3 * line_step
    cdef int p_curvature = curvature(edge - step, -step) + curvature(last - step, -step)
    cdef int q_curvature = curvature(edge, step) + curvature(last, step)
    if p_curvature + q_curvature >= beta:
        return
    cdef bint is_strong = is_flat(edge, step, beta, tc) and is_flat(last, step, beta, tc)
    cdef int smooth = (beta + (beta >> 1)) >> 3
    cdef int p0, p1, q0, q1, delta
    for _ in range(4):
        p1, p0, q0, q1 = edge[-2 * step], edge[-step], edge[0], edge[step]
        delta = (9 * (q0 - p0) - 3 * (q1 - p1) + 8) >> 4
        if is_strong:
            if not keep_p:
                filter_side_strongly(edge - step, -step, q0, q1, tc)
            if not keep_q:
                filter_side_strongly(edge, step, p0, p1, tc)
        elif abs(delta) < 10 * tc:
            delta = clip(delta, -tc, tc)
            if not keep_p:
                filter_side_weakly(edge - step, -step, delta, p_curvature < smooth, tc, bit_depth)
            if not keep_q:
                filter_side_weakly(edge, step, -delta, q_curvature < smooth, tc, bit_depth)
        edge += line_step


cdef void deblock_chroma(
    Sample* edge, ptrdiff_t stride, bint is_vertical, int tc, bint keep_p, bint keep_q,
    int bit_depth,
) noexcept nogil:
    cdef ptrdiff_t step = 1 if is_vertical else stride, line_step = stride if is_vertical else 1
    cdef int p0, p1, q0, q1, delta
    for _ in range(2):
        p1, p0, q0, q1 = edge[-2 * step], edge[-step], edge[0], edge[step]
        delta = clip((4 * (q0 - p0) + p1 - q1 + 4) >> 3, -tc, tc)
        if not keep_p:
            edge[-step] = clip_sample(p0 + delta, bit_depth)
        if not keep_q:
            edge[0] = clip_sample(q0 - delta, bit_depth)
        edge += line_step


cdef void install_deblock(Dsp* table) noexcept:
    table.deblock_luma = deblock_luma
    table.deblock_chroma = deblock_chroma
