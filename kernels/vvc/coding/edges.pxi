"""Decides how each edge of a CU is deblocked: its strength and lengths (8.8.3.3 to 8.8.3.5)."""


cdef enum:
    CHROMA_RUN = 4  # in an EdgeArea; Cr's follows Cb's


cdef struct EdgeSide:
    # The edges of one direction in a CU. They are `across` apart, and run `along`.
    const SliceContext* context
    const CodingUnit* cu
    const MotionField* field
    bint is_vertical
    int start  # the CU's position across
    bint filters_start
    const SliceContext* other_slice  # beyond the CU's own edge


cdef inline bint _are_apart(MotionVector a, MotionVector b) noexcept nogil:
    return max(magnitude(a.x - b.x), magnitude(a.y - b.y)) >= WHOLE // 2


cdef bint _moves_differently(
    const SliceContext* p_slice, const Motion* p, const SliceContext* q_slice, const Motion* q
) noexcept nogil:
    """Whether neither way of pairing two blocks' lists gives the same pictures and near vectors."""
    cdef int crossed
    if p_slice == q_slice and same_motion(p, q):
        return False
    for crossed in range(2):
        if (
            picture_of(p_slice, p, crossed) == picture_of(q_slice, q, 0)
            and picture_of(p_slice, p, 1 - crossed) == picture_of(q_slice, q, 1)
            and not _are_apart(p.vectors[crossed], q.vectors[0])
            and not _are_apart(p.vectors[1 - crossed], q.vectors[1])
        ):
            return False
    return True


cdef inline int _strength(const Cell* p, const Cell* q, int plane) noexcept nogil:
    """The strength of a transform unit's edge, but for what motion adds."""
    if p.mode == MODE_INTRA or q.mode == MODE_INTRA or (p.flags | q.flags) & MIXES_INTRA:
        return 0 if p.flags & q.flags & IS_DIFFERENTIAL else 2
    return p.is_coded[plane] | q.is_coded[plane]


cdef inline void _set_edge(
    const EdgeSide* side, int across, int along, int component, int qp, int strength, int length_p,
    int length_q,
) noexcept nogil:
    cdef const PictureContext* picture = side.context.picture
    cdef const SliceParameters* parameters = &side.context.parameters
    cdef int x = across if side.is_vertical else along, y = along if side.is_vertical else across
    cdef EdgeArea* area = &picture.edges[side.is_vertical][
        (y >> 4) * picture.areas_per_row + (x >> 4)
    ]
    cdef int run = CHROMA_RUN + component - 1 if component else across >> 2 & 3
    area.runs[run][along >> 2 & 3] = Edge(
        qp + 2 * (strength - 1) + parameters.tc_offsets[component],
        qp + parameters.beta_offsets[component], length_p, length_q,
    )
    area.marks |= 1 << min(run, CHROMA_RUN)


cdef inline int _index_before(const EdgeSide* side, int across, int along) noexcept nogil:
    if side.is_vertical:
        return cell_index(side.context.picture, across - 1, along)
    return cell_index(side.context.picture, along, across - 1)


cdef inline const Motion* _own_motion(const EdgeSide* side, int across, int along) noexcept nogil:
    cdef Block block = side.cu.site.block
    if side.is_vertical:
        return motion_in(side.field, across - block.x, along - block.y)
    return motion_in(side.field, along - block.x, across - block.y)


cdef inline bint _differs_within(const EdgeSide* side, int across, int along) noexcept nogil:
    return _moves_differently(
        side.context, _own_motion(side, across - 1, along), side.context,
        _own_motion(side, across, along),
    )


cdef inline bint _is_filtered(const EdgeSide* side, int across) noexcept nogil:
    return (across != side.start or side.filters_start) and not is_virtual_boundary(
        side.context.picture, side.is_vertical, across
    )


cdef inline int _luma_length(const Cell* cell, int axis) noexcept nogil:
    if cell.log2_unit_sizes[axis] < 5:
        return 3
    return 5 if cell.flags & HAS_SUB_BLOCKS else 7


cdef void _mark_luma_edge(const EdgeSide* side, int index) noexcept nogil:
    cdef const PictureContext* picture = side.context.picture
    cdef Block block = side.cu.units[index].site.block
    cdef int across = block.x if side.is_vertical else block.y, axis = not side.is_vertical
    cdef int first = block.y if side.is_vertical else block.x
    if (block.x | block.y) & 3 or not _is_filtered(side, across):
        return
    cdef const Cell* q = luma_cell(picture, block.x + block.width - 1, block.y + block.height - 1)
    cdef const Cell* p
    cdef bint is_below_ctu = not side.is_vertical and starts_ctu(side.context, across)
    cdef int along, before, strength, length_p, length_q
    for along in range(first, first + (block.height if side.is_vertical else block.width), 4):
        before = _index_before(side, across, along)
        p = &picture.cells[0][before]
        strength = _strength(p, q, 0)
        if strength == 0 and q.mode != MODE_INTRA:
            if across == side.start:
                strength = p.mode != q.mode or _moves_differently(
                    side.other_slice, &picture.motion[before], side.context,
                    _own_motion(side, across, along),
                )
            elif q.flags & HAS_SUB_BLOCKS and (across - side.start) & 7 == 0:
                strength = _differs_within(side, across, along)
        if strength == 0:
            continue
        length_p = length_q = 1
        if min(p.log2_unit_sizes[axis], q.log2_unit_sizes[axis]) > 2:
            length_p, length_q = 3 if is_below_ctu else _luma_length(p, axis), _luma_length(q, axis)
        _set_edge(
            side, across, along, 0, (p.qps[0] + q.qps[0] + 1) >> 1, strength, length_p, length_q
        )


cdef void _mark_sub_block_edges(const EdgeSide* side) noexcept nogil:
    """Those on the CU's grid of 8. They are filtered less deeply near a transform unit's edge."""
    cdef const CodingUnit* cu = side.cu
    cdef Block block = cu.site.block
    cdef int size = block.width if side.is_vertical else block.height
    cdef int first = block.y if side.is_vertical else block.x
    cdef int last = first + (block.height if side.is_vertical else block.width)
    cdef uint64_t unit_edges = <uint64_t>1 << (size >> 2), near  # a bit for every 4 samples
    cdef int index, offset, along, length
    for index in range(cu.unit_count):
        block = cu.units[index].site.block
        offset = (block.x if side.is_vertical else block.y) - side.start
        unit_edges |= <uint64_t>1 << (offset >> 2)
    for offset in range(8, size, 8):
        near = unit_edges >> ((offset >> 2) - 2)
        if near & 0b00100 or not _is_filtered(side, side.start + offset):
            continue
        length = 1 if near & 0b01010 else 2 if near & 0b10001 else 3
        for along in range(first, last, 4):
            if _differs_within(side, side.start + offset, along):
                _set_edge(side, side.start + offset, along, 0, cu.qp, 1, length, length)


cdef void _mark_chroma_edge(const EdgeSide* side, Block block) noexcept nogil:
    cdef const PictureContext* picture = side.context.picture
    cdef int across = block.x if side.is_vertical else block.y, axis = not side.is_vertical
    cdef int first = block.y if side.is_vertical else block.x
    if across & 15 or not _is_filtered(side, across):
        return
    cdef const Cell* q = &picture.cells[1][
        cell_index(picture, block.x + block.width - 1, block.y + block.height - 1)
    ]
    cdef const Cell* p
    cdef bint is_below_ctu = not side.is_vertical and starts_ctu(side.context, across)
    cdef int along, plane, strength, length
    for along in range(first, first + (block.height if side.is_vertical else block.width), 4):
        p = &picture.cells[1][_index_before(side, across, along)]
        length = 3 if min(p.log2_unit_sizes[axis], q.log2_unit_sizes[axis]) > 3 else 1
        for plane in range(2):
            strength = _strength(p, q, plane)
            if strength == 2 or strength and length == 3:
                _set_edge(
                    side, across, along, 1 + plane, (p.qps[plane] + q.qps[plane] + 1) >> 1,
                    strength, 1 if is_below_ctu else length, length,
                )


cdef inline void _mark_direction(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field, bint is_vertical
) noexcept nogil:
    cdef Block block = cu.site.block
    cdef EdgeSide side = EdgeSide(
        context, cu, field, is_vertical, block.x if is_vertical else block.y, True, context
    )
    cdef int x = block.x - is_vertical, y = block.y - (not is_vertical), index
    if starts_ctu(context, side.start):
        side.filters_start = deblocks_across(context.picture, block, x, y)
        if side.filters_start:
            side.other_slice = ctu_at(context.picture, x, y).slice
    for index in range(cu.unit_count):
        if has_luma(cu):
            _mark_luma_edge(&side, index)
        if has_chroma(context, cu) and chroma_site(cu, index) != NULL:
            _mark_chroma_edge(&side, chroma_site(cu, index).block)
    if has_sub_blocks(cu):
        _mark_sub_block_edges(&side)


cdef void mark_edges(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field
) noexcept nogil:
    """Marks the edges of a CU that is final and has been recorded."""
    if not context.parameters.sh_deblocking_filter_disabled_flag:
        _mark_direction(context, cu, field, False)
        _mark_direction(context, cu, field, True)
