"""Filters the edges that were marked, with thresholds from their QPs (8.8.3.6)."""


cdef void _adapt_to_brightness(
    Edge* edge, const SequenceParameters* sequence, const Sample* q0, ptrdiff_t across,
    ptrdiff_t along,
) noexcept nogil:
    """Adds the QP offset of luma-adaptive deblocking."""
    cdef int level = (q0[0] + q0[-across] + q0[3 * along] + q0[3 * along - across]) >> 2
    cdef int interval = 0
    while (
        interval + 1 < sequence.ladf_intervals and level > sequence.ladf_lower_bounds[interval + 1]
    ):
        interval += 1
    edge.tc_index = clip(edge.tc_index + sequence.ladf_qp_offsets[interval], 0, MAX_QP + 2)
    edge.beta_index = clip(edge.beta_index + sequence.ladf_qp_offsets[interval], 0, MAX_QP)


cdef inline void _find_limits(EdgeLimits* limits, const Edge* run, int bit_depth) noexcept nogil:
    cdef int segment, tc
    for segment in range(4):
        tc = TCS[clip(run[segment].tc_index, 0, MAX_QP + 2)] if run[segment].length_q else 0
        limits.tc[segment] = (tc + (1 << (10 - bit_depth) >> 1)) >> (10 - bit_depth)
        limits.beta[segment] = BETAS[clip(run[segment].beta_index, 0, MAX_QP)] << (bit_depth - 8)
        limits.length_p[segment] = run[segment].length_p
        limits.length_q[segment] = run[segment].length_q


cdef void _deblock_area(
    const PictureContext* picture, EdgeArea* area, int x, int y, bint is_vertical
) noexcept nogil:
    cdef Window window = window_at(&picture.data.samples, x, y)
    cdef ptrdiff_t stride = window.planes[0].stride
    cdef ptrdiff_t across = 1 if is_vertical else stride, along = stride if is_vertical else 1
    cdef int bit_depth = picture.sequence.bit_depth, run, segment
    cdef EdgeLimits[2] limits
    cdef Sample* edge
    for run in range(4):
        if not area.marks >> run & 1:
            continue
        edge = window.planes[0].samples + 4 * run * across
        for segment in range(4 if picture.sequence.ladf_intervals else 0):
            _adapt_to_brightness(
                &area.runs[run][segment], &picture.sequence, edge + 4 * segment * along, across,
                along,
            )
        _find_limits(limits, area.runs[run], bit_depth)
        dsp.vvc.deblock_luma(edge, stride, is_vertical, limits, bit_depth)
    if area.marks >> CHROMA_RUN:
        for run in range(2):
            _find_limits(&limits[run], area.runs[CHROMA_RUN + run], bit_depth)
        dsp.vvc.deblock_chroma(
            window.planes[1].samples, window.planes[2].samples, window.planes[1].stride,
            is_vertical, limits, bit_depth,
        )


cdef void deblock_lines(
    const PictureContext* picture, int top, int bottom, bint is_vertical
) noexcept nogil:
    """Filters the edges of one direction from a line that is a multiple of 16, and unmarks them."""
    cdef EdgeArea* area
    cdef int x, y
    for y in range(top, bottom, 16):
        area = &picture.edges[is_vertical][(y >> 4) * picture.areas_per_row]
        for x in range(picture.areas_per_row):
            if area[x].marks:
                _deblock_area(picture, &area[x], 16 * x, y, is_vertical)
                memset(&area[x], 0, sizeof(EdgeArea))
