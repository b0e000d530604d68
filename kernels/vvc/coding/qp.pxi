"""Quantisation groups, and the QPs of a CU (8.7.1)."""


cdef struct QpState:
    int previous  # of the last CU with luma
    int predicted
    int delta
    bint has_delta
    int offset_choice  # one more than the index into the lists of chroma offsets, or 0
    bint has_offset_choice


cdef inline void restart_qp(QpState* state, const SliceContext* context) noexcept nogil:
    state.previous = state.predicted = context.parameters.qp


cdef int _predicted_qp(const SliceContext* context, const Site* site, int previous) noexcept nogil:
    cdef const Cell* left = neighbour(context, site, LEFT_TOP, False)
    cdef const Cell* above = neighbour(context, site, ABOVE_START, False)
    cdef bint is_at_top = starts_ctu(context, site.block.y)
    if is_at_top and left == NULL and above != NULL:
        return above.qps[0]
    return (
        (previous if starts_ctu(context, site.block.x) else left.qps[0])
        + (previous if is_at_top else above.qps[0])
        + 1
    ) >> 1


cdef inline void enter_node(
    QpState* state, const SliceContext* context, const Node* node
) noexcept nogil:
    """Starts the groups that begin with a node."""
    if (
        context.picture.parameters.pps_cu_qp_delta_enabled_flag
        and node.may_start_group[0]
        and node.subdivision <= context.parameters.qp_subdivision
    ):
        state.predicted = _predicted_qp(context, &node.site, state.previous)
        state.delta, state.has_delta = 0, False
    if node.may_start_group[1] and node.subdivision <= context.parameters.chroma_qp_subdivision:
        state.offset_choice, state.has_offset_choice = 0, False


cdef void code_qp_delta(
    BinCoder* coder, const SliceContext* context, QpState* state
) noexcept nogil:
    cdef int wanted = magnitude(state.delta), limit = 32 + qp_depth_offset(context) // 2
    cdef int size = code_flag(coder, CU_QP_DELTA_ABS, wanted > 0)
    if size:
        size += code_repeated_flag(coder, CU_QP_DELTA_ABS + 1, wanted - 1, 4)
    if size == 5:
        size += code_exp_golomb(coder, wanted - 5, 0)
    state.delta, state.has_delta = code_sign(coder, state.delta, size), True
    if not -limit <= state.delta < limit:
        refuse(coder, "a QP delta is out of range")
        state.delta = 0


cdef void code_chroma_qp_offset(
    BinCoder* coder, const SliceContext* context, QpState* state
) noexcept nogil:
    cdef int choice = code_flag(coder, CU_CHROMA_QP_OFFSET_FLAG, state.offset_choice > 0)
    if choice:
        choice += code_repeated_flag(
            coder, CU_CHROMA_QP_OFFSET_IDX, state.offset_choice - 1,
            context.picture.parameters.chroma_qp_offset_count - 1,
        )
    state.offset_choice, state.has_offset_choice = choice, True


cdef void settle_qps(QpState* state, const SliceContext* context, CodingUnit* cu) noexcept nogil:
    """Sets the QPs of a CU whose syntax has been coded."""
    cdef int lowest = -qp_depth_offset(context), count = MAX_QP + 1 - lowest, kind, qp
    if not has_luma(cu):
        cu.qp = central_luma(context.picture, cu.site.block).qps[0]
    else:
        cu.qp = state.predicted + state.delta
        cu.qp += count if cu.qp < lowest else -count if cu.qp > MAX_QP else 0
        state.previous = cu.qp
    for kind in range(3):
        qp = context.sequence.chroma_qp_tables[kind][cu.qp - lowest]
        qp += context.parameters.chroma_qp_offsets[kind]
        if state.offset_choice:
            qp += context.picture.parameters.chroma_qp_offset_lists[kind][state.offset_choice - 1]
        cu.chroma_qps[kind] = clip(qp, lowest, MAX_QP)
