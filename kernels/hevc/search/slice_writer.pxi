"""Walks the decided CUs in coding order: once to ready them for the loop filters, once to write."""


cdef struct SliceWalk:
    const PictureSearch* picture
    QpTracker qp
    BinSink* sink  # NULL while settling


cdef void _record_leaves(
    PictureContext* picture, const Residual* residual, TreeNode node
) noexcept nogil:
    cdef int quadrant
    if residual.units[node.index].log2_size == node.log2_size:
        record_transform_unit(picture, node, residual.units[node.index].groups[0] != 0)
        return
    for quadrant in range(4):
        _record_leaves(picture, residual, child_node(node, quadrant))


cdef void _settle(SliceWalk* walk, CodingUnit* cu, const Residual* residual) noexcept nogil:
    """Settles QPs: a CU without levels codes none, so it gets what the decoder will infer."""
    cdef PictureContext* picture = walk.picture.context.picture
    if cu.has_residual:
        _record_leaves(picture, residual, root_node(cu))
        if has_any_levels(residual, root_node(cu)):
            walk.qp.current = cu.qp
    if cu.qp != walk.qp.current:
        cu.qp = walk.qp.current
        record_qp(picture, cu)


cdef inline void _shorten_qp_delta(SliceWalk* walk, int qp) noexcept nogil:
    """Wraps a long QP step round the other way, as a delta spans half of the QPs (8.6.1)."""
    cdef int period = 52 + qp_range_offset(walk.picture.context.picture, 0)
    if qp - walk.qp.predicted >= period // 2:
        walk.qp.predicted += period
    elif walk.qp.predicted - qp > period // 2:
        walk.qp.predicted -= period


cdef void _walk(SliceWalk* walk, int x, int y, int log2_size) noexcept nogil:
    if not is_inside(walk.picture.context.picture, x, y):
        return
    cdef CodingUnit* cu = decided_cu(walk.picture, x, y)
    cdef bint is_split = cu.log2_size < log2_size
    cdef int quadrant, half = 1 << (log2_size - 1)
    enter_quadtree_node(&walk.qp, walk.picture.context.picture, x, y, log2_size)
    if walk.sink != NULL:
        write_split_cu_flag(walk.sink, walk.picture.context, x, y, log2_size, is_split)
    if is_split:
        for quadrant in range(4):
            _walk(walk, x + (quadrant & 1) * half, y + (quadrant >> 1) * half, log2_size - 1)
        return
    cdef Residual residual = decided_residual(walk.picture, x, y)
    if walk.sink == NULL:
        _settle(walk, cu, &residual)
    else:
        _shorten_qp_delta(walk, cu.qp)
        write_coding_unit(walk.sink, walk.picture.context, cu, &residual, &walk.qp, True)
    walk.qp.previous = cu.qp


cdef void _walk_picture(const PictureSearch* picture, BinSink* sink) noexcept nogil:
    cdef const PictureContext* coded = picture.context.picture
    cdef const Ctu* ctu
    cdef SliceWalk walk
    cdef int address
    walk.picture, walk.sink = picture, sink
    restart_qp(&walk.qp, picture.context.parameters.slice_qp)
    for address in range(coded.ctu_count):
        ctu = &coded.ctus[address]
        if sink != NULL:
            write_sao(sink, picture.context, ctu, &ctu.sao)
        _walk(&walk, ctu.x, ctu.y, coded.parameters.log2_ctu_size)
        if sink != NULL:
            emit_terminate(sink.encoder, address == coded.ctu_count - 1)


cdef void settle_decisions(const PictureSearch* picture) noexcept nogil:
    _walk_picture(picture, NULL)


cdef bytes write_slice_data(const PictureSearch* picture):
    cdef ArithmeticEncoder encoder
    cdef BinSink sink
    with nogil:
        start_encoder(&encoder)
        sink.encoder, sink.bits = &encoder, 0
        reset_models(&sink.models, picture.context)
        _walk_picture(picture, &sink)
    return finish_encoder(&encoder)
