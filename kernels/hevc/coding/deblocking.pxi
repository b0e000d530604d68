"""The deblocking filter: which edges are filtered, and how strongly (8.7.2)."""


# Table 8-12.
cdef uint8_t[52] BETAS = [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18,
    20, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64,
]
cdef uint8_t[54] TCS = [
    0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2,
    3, 3, 3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10, 11, 13, 14, 16, 18, 20, 22, 24,
]


cdef struct Edge:
    # Four samples of an edge. Side q starts at (x, y); side p is left of it or above.
    int x
    int y
    bint is_vertical
    const BlockInfo* p
    const BlockInfo* q
    const SliceContext* p_slice
    const SliceContext* q_slice


cdef bint filters_across(
    const PictureContext* picture, const Ctu* one, const Ctu* other
) noexcept nogil:
    """Whether a loop filter may cross from one CTU into another."""
    cdef const Ctu* later = one if one.order > other.order else other
    if one.tile != other.tile and not picture.parameters.loop_filter_across_tiles_enabled_flag:
        return False
    return (
        one.slice == other.slice
        or later.slice.parameters.slice_loop_filter_across_slices_enabled_flag
    )


cdef inline bint _are_apart(const Edge* edge, MotionVector a, MotionVector b) noexcept nogil:
    cdef int four_steps = 4 << edge.q_slice.difference_shift
    return magnitude(a.x - b.x) >= four_steps or magnitude(a.y - b.y) >= four_steps


cdef inline const PictureData* _referenced(
    const SliceContext* context, const Motion* motion, int list_index
) noexcept nogil:
    if not uses_list(motion, list_index):
        return NULL
    return reference_of(context, motion, list_index).picture


cdef bint _motion_differs(const PictureContext* picture, const Edge* edge) noexcept nogil:
    """Whether neither pairing of the two sides' lists gives the same pictures and near vectors."""
    cdef const Motion* q = motion_at(picture, edge.x, edge.y)
    cdef const Motion* p = q - (1 if edge.is_vertical else picture.blocks_per_row)
    cdef int first
    for first in range(2):
        if (
            _referenced(edge.p_slice, p, 0) == _referenced(edge.q_slice, q, first)
            and _referenced(edge.p_slice, p, 1) == _referenced(edge.q_slice, q, 1 - first)
            and not _are_apart(edge, p.vectors[0], q.vectors[first])
            and not _are_apart(edge, p.vectors[1], q.vectors[1 - first])
        ):
            return False
    return True


cdef inline int _strength(const PictureContext* picture, const Edge* edge) noexcept nogil:
    if edge.p.mode == MODE_INTRA or edge.q.mode == MODE_INTRA:
        return 2
    if edge.q.flags & (TRANSFORM_EDGE if edge.is_vertical else 2 * TRANSFORM_EDGE):
        if (edge.p.flags | edge.q.flags) & HAS_LUMA_LEVELS:
            return 1
    return _motion_differs(picture, edge)


cdef inline int _tc(const Edge* edge, int qp, int strength, int bit_depth) noexcept nogil:
    cdef int index = qp + 2 * (strength - 1) + 2 * edge.q_slice.parameters.slice_tc_offset_div2
    return TCS[clip(index, 0, 53)] << (bit_depth - 8)


cdef void _filter_edge(PictureContext* picture, const Edge* edge) noexcept nogil:
    cdef int strength = _strength(picture, edge)
    if strength == 0:
        return
    cdef int qp = (edge.p.qp + edge.q.qp + 1) >> 1, bit_depth = picture.parameters.bit_depth_luma
    cdef int beta = BETAS[clip(qp + 2 * edge.q_slice.parameters.slice_beta_offset_div2, 0, 51)]
    cdef bint keep_p = edge.p.flags & UNFILTERED != 0, keep_q = edge.q.flags & UNFILTERED != 0
    cdef Plane plane = component_at(&picture.data.samples, 0, edge.x, edge.y)
    dsp.deblock_luma(
        plane.samples, plane.stride, edge.is_vertical, beta << (bit_depth - 8),
        _tc(edge, qp, strength, bit_depth), keep_p, keep_q, bit_depth,
    )
    if strength < 2 or (edge.x if edge.is_vertical else edge.y) & 15:
        return
    cdef int component, offset
    bit_depth = picture.parameters.bit_depth_chroma
    for component in range(1, picture.data.component_count):
        offset = (
            picture.parameters.pps_cb_qp_offset if component == 1
            else picture.parameters.pps_cr_qp_offset
        )
        plane = component_at(&picture.data.samples, component, edge.x, edge.y)
        dsp.deblock_chroma(
            plane.samples, plane.stride, edge.is_vertical,
            _tc(edge, chroma_qp(qp + offset), strength, bit_depth), keep_p, keep_q, bit_depth,
        )


cdef inline void _deblock_ctu(
    PictureContext* picture, const Ctu* ctu, bint is_vertical
) noexcept nogil:
    cdef int size = 1 << picture.parameters.log2_ctu_size
    cdef int width = min(size, picture.data.width - ctu.x)
    cdef int height = min(size, picture.data.height - ctu.y)
    cdef int mask = (TRANSFORM_EDGE | PREDICTION_EDGE) << (not is_vertical)
    cdef int across, along, first = 8
    cdef const Ctu* before = NULL
    cdef Edge edge
    if ctu.x if is_vertical else ctu.y:
        before = ctu_at(picture, ctu.x - is_vertical, ctu.y - (not is_vertical))
        if filters_across(picture, ctu, before):
            first = 0
    edge.is_vertical, edge.q_slice = is_vertical, ctu.slice
    for across in range(first, width if is_vertical else height, 8):
        edge.p_slice = ctu.slice if across else before.slice
        for along in range(0, height if is_vertical else width, 4):
            edge.x = ctu.x + (across if is_vertical else along)
            edge.y = ctu.y + (along if is_vertical else across)
            edge.q = block_at(picture, edge.x, edge.y)
            if edge.q.flags & mask:
                edge.p = edge.q - (1 if is_vertical else picture.blocks_per_row)
                _filter_edge(picture, &edge)


cdef void deblock_row(PictureContext* picture, int row) noexcept nogil:
    cdef const Ctu* ctus = picture.ctus + row * picture.ctu_columns
    cdef int column
    for column in range(picture.ctu_columns):
        if not ctus[column].slice.parameters.slice_deblocking_filter_disabled_flag:
            _deblock_ctu(picture, &ctus[column], True)
    for column in range(picture.ctu_columns):
        if not ctus[column].slice.parameters.slice_deblocking_filter_disabled_flag:
            _deblock_ctu(picture, &ctus[column], False)


cdef void deblock_picture(PictureContext* picture) noexcept nogil:
    """Deblocks by CTU rows, which equals all vertical edges first and stays in the cache."""
    cdef int row
    for row in range(picture.ctu_count // picture.ctu_columns):
        deblock_row(picture, row)
