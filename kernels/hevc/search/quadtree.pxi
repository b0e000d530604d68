"""The coding quadtree: at each node try merge, motion, partitions, intra and the split, and keep
whichever has the lowest rate-distortion cost."""


cdef inline bint _has_mode(const CuSearch* node) noexcept nogil:
    """Whether any mode has been costed. Before that, no shortcut may end the search."""
    return node.best.cost < NO_COST


cdef inline bint _is_settled(const Search* search, const CuSearch* node, int floor) noexcept nogil:
    """Whether the best mode is already so cheap that the next step is unlikely to beat it."""
    if node.best.cu.mode == MODE_SKIP:
        floor = floor * search.effort.skip_floor_gain * (node.blank.log2_size - 1) // 20
    return _has_mode(node) and is_cheaper_than_bits(search, node.best.cost, floor)


cdef void _try_inter_modes(Search* search, CuSearch* node) noexcept nogil:
    cdef int size = 1 << node.blank.log2_size
    try_merge(search, node)
    try_intra_skip(search, node)
    if search.context.tools.sbtmvp.merge_count:
        try_sub_block_merge(search, node)
    if _is_settled(search, node, search.effort.motion_floor):
        return
    price_vectors(search, node)
    try_motion(search, node)
    if is_on(search.context, TOOL_AFFINE) and size >= search.effort.affine_size:
        if not _is_settled(search, node, search.effort.partition_floor):
            try_affine(search, node)
    if size < search.effort.smallest_partitioned_size:
        return
    if not _is_settled(search, node, search.effort.partition_floor):
        try_partitions(search, node)
        if is_on(search.context, TOOL_DEPTH_PARTITIONS):
            try_depth_partitions(search, node)


cdef void _try_intra_modes(Search* search, CuSearch* node) noexcept nogil:
    if search.context.picture.annex.is_depth:
        try_depth_intra(search, node)
    else:
        try_intra(search, node, PART_2Nx2N)
    if (
        node.best.cu.mode == MODE_INTRA
        and has_part_mode(search.context, &node.best.cu)
        and not _is_settled(search, node, search.effort.intra_split_floor)
    ):
        try_intra(search, node, PART_NxN)


cdef void _search_whole(Search* search, CuSearch* node, const BinSink* before) noexcept nogil:
    cdef CodingUnit* blank = &node.blank
    set_prices(&search.prices, search.picture, blank.x, blank.y, blank.log2_size)
    blank.qp = search.prices.qp
    derive_disparity(search.context, blank)
    node.source = window_at(&search.picture.source, blank.x, blank.y)
    if renders_views(search):
        open_rendering(search, node)
    node.sink = before[0]
    node.sink.bits = 0
    write_split_cu_flag(&node.sink, search.context, blank.x, blank.y, blank.log2_size, False)
    if search.context.parameters.slice_type == SLICE_I:
        try_intra_skip(search, node)
    else:
        _try_inter_modes(search, node)
        if _is_settled(search, node, search.effort.intra_floor):
            return
        if not _has_mode(node):
            node.best_estimate = NO_COST
    _try_intra_modes(search, node)


cdef Cost _search_split(Search* search, const CuSearch* node, BinSink* sink) noexcept nogil:
    """The cost of the four children, or NO_COST once they are on course to lose."""
    cdef int x = node.blank.x, y = node.blank.y, log2_size = node.blank.log2_size
    cdef int quadrant, half = 1 << (log2_size - 1), patience = search.effort.split_patience
    sink.bits = 0
    write_split_cu_flag(sink, search.context, x, y, log2_size, True)
    cdef Cost flag_rate = rate_cost(search, sink.bits), total = flag_rate
    for quadrant in range(4):
        total += _search_node(
            search, x + (quadrant & 1) * half, y + (quadrant >> 1) * half, log2_size - 1, node, sink
        )
        if 400 * total >= node.best.cost * (400 - (3 - quadrant) * (100 - patience)):
            if _has_mode(node):
                total = NO_COST
                break
    else:
        total = min(total, NO_COST - 1)
    if search.journal != NULL:
        close_split(search.journal, flag_rate, total < node.best.cost)
    return total


cdef void _commit(Search* search, Candidate* best) noexcept nogil:
    """Makes the candidate what later CUs see, and what will be written."""
    cdef PictureContext* picture = search.context.picture
    cdef const CodingUnit* cu = &best.cu
    cdef int part, size = 1 << cu.log2_size
    cdef Window samples = window_at(&picture.data.samples, cu.x, cu.y)
    cdef Window reconstruction = buffer_window(&best.reconstruction, size)
    cdef Residual decided = decided_residual(search.picture, cu.x, cu.y)
    cdef Residual residual = residual_at(&best.residual, 0)
    copy_window(&samples, &reconstruction, size, picture.data.component_count)
    record_coding_unit(picture, cu)
    if cu.mode != MODE_INTRA:
        for part in range(part_count(cu.partition)):
            record_part_motion(search.context, cu, part)
    update_history(search.context, cu, &search.history)
    decided_cu(search.picture, cu.x, cu.y)[0] = cu[0]
    if cu.has_residual:
        copy_residual(&decided, &residual, 0, cu.log2_size, 0, 3)
        search.previous_qp = cu.qp


cdef CuSearch* _open_node(
    Search* search, int x, int y, int log2_size, const CuSearch* parent
) noexcept nogil:
    cdef CuSearch* node = &search.nodes[log2_size - 3]
    memset(&node.blank, 0, sizeof(CodingUnit))
    node.blank.x, node.blank.y, node.blank.log2_size = x, y, log2_size
    node.history = search.history
    node.blank.mode, node.blank.history = MODE_INTER, &node.history
    node.best, node.trial = &node.candidates[0], &node.candidates[1]
    node.best.cu, node.best.cost, node.best_estimate = node.blank, NO_COST, NO_COST
    memset(node.vector_estimates, 0, sizeof(node.vector_estimates))
    if parent == NULL:
        memset(node.vectors, 0, sizeof(node.vectors))
    else:
        memcpy(node.vectors, parent.vectors, sizeof(node.vectors))
    return node


cdef inline bint _is_worth_splitting(const Search* search, const CuSearch* node) noexcept nogil:
    if node.best.cu.mode == MODE_INTRA:
        return not _is_settled(search, node, search.effort.intra_split_floor)
    return not _is_settled(search, node, search.effort.split_floor)


cdef Cost _search_node(
    Search* search, int x, int y, int log2_size, const CuSearch* parent, BinSink* sink
) noexcept nogil:
    """Commits the best coding of a node, and moves the sink's models on past it."""
    if not is_inside(search.context.picture, x, y):
        return 0
    cdef CuSearch* node = _open_node(search, x, y, log2_size, parent)
    cdef SplitRule rule = cu_split_rule(search.context, x, y, log2_size)
    cdef int previous_qp = search.previous_qp
    cdef bint is_steered = search.picture.course != NULL
    cdef Cost split_cost = NO_COST
    if is_steered:
        rule = begin_steered_node(search, node, rule)
    if rule != ALWAYS_SPLIT:
        _search_whole(search, node, sink)
        if _has_mode(node):
            try_cu_flags(search, node)
        if search.journal != NULL and _has_mode(node):
            note_unsplit(search.journal, node.best.cost, rate_cost(search, node.best.sink.bits))
    if rule != NEVER_SPLIT and _is_worth_splitting(search, node):
        if not is_steered or is_admitted(search, node, parent):
            split_cost = _search_split(search, node, sink)
    if search.journal != NULL:
        leave_journal(search.journal)
    if split_cost < node.best.cost:
        return split_cost
    search.previous_qp, search.history = previous_qp, node.history
    _commit(search, node.best)
    sink[0] = node.best.sink
    return node.best.cost


cdef void search_ctu(Search* search, const Ctu* ctu, Models* models) noexcept nogil:
    cdef BinSink sink
    sink.encoder, sink.bits, sink.models = NULL, 0, models[0]
    if ctu.x == 0:  # another thread may have searched the row above
        memset(search.found_models, 0, sizeof(search.found_models))
    _search_node(search, ctu.x, ctu.y, search.context.picture.parameters.log2_ctu_size, NULL, &sink)
    models[0] = sink.models
