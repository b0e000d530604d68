"""Chooses the mode of one CU: merge, signalled motion, affine motion, intra."""


cdef Visit* _visit_of(Search* search, const Node* node) noexcept nogil:
    cdef Block block = node.site.block
    cdef uint16_t* number = &search.visit_numbers[floor_log2(block.width) - 2][
        floor_log2(block.height) - 2
    ][(block.y & (MAX_CTU_SIZE - 1)) >> 2][(block.x & (MAX_CTU_SIZE - 1)) >> 2]
    cdef Visit* visit = &search.visits[number[0]]
    if number[0] and node.tree != CHROMA_TREE:
        return visit
    # Nothing is kept of chroma, which takes the visit that no rectangle has.
    visit = &search.visits[0]
    if node.tree != CHROMA_TREE:
        search.visit_count += 1
        number[0], visit = search.visit_count, &search.visits[search.visit_count]
    visit.count, visit.intra_entries[0], visit.intra_entries[1] = 0, -1, -1
    if search.enclosing == NULL:
        memset(visit.vectors, 0, sizeof(visit.vectors))
    else:
        memmove(visit.vectors, search.enclosing.vectors, sizeof(visit.vectors))
    return visit


cdef void forget_visits(Search* search) noexcept nogil:
    search.visit_count = 0
    memset(search.visit_numbers, 0, sizeof(search.visit_numbers))


cdef void _start_cu_search(Search* search, const Node* node, int qp) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef Block block = node.site.block
    cdef QpState planned = QpState(qp, qp, 0, False, 0, False)
    search.node, search.visit = node, _visit_of(search, node)
    start_cu(&search.blank, node, NULL)
    settle_qps(&planned, context, &search.blank)
    set_prices(&search.prices, search.picture, block)
    search.source = window_at(&search.picture.source, block.x, block.y)
    search.chroma_scale = chroma_scale(context, &search.blank) if node.tree != LUMA_TREE else 0
    search.best.cost = search.least_rough = NO_COST
    search.best_offer, search.free_levels = NULL, search.levels
    start_ranking(&search.offered, search.effort.offers)


cdef inline bint _lost_before(const Search* search, int mode, int kind) noexcept nogil:
    """Whether an earlier visit to the rectangle chose another kind of mode."""
    cdef const CodingUnit* before = &search.visit.cu
    return search.effort.reuses_modes and search.visit.count and not (
        before.mode == mode and before.syntax.kind == kind
    )


cdef inline bint _clears_floor(const Search* search, int floor) noexcept nogil:
    """Whether the best mode so far is dear enough for a further search to pay."""
    if search.best.cu.is_skipped:
        floor = floor * search.effort.skip_floor_gain // 10
    return costs_at_least(search, floor)


cdef void _try_merge_modes(Search* search) noexcept nogil:
    cdef Ranking merges
    offer_merges(search, &merges)
    offer_sub_block_merges(search)
    if costs_at_least(search, search.effort.merge_tool_floor):
        if not _lost_before(search, MODE_INTER, MERGED_WITH_DIFFERENCE):
            offer_merges_with_difference(search)
        if not _lost_before(search, MODE_INTER, MERGED_GEOMETRICALLY):
            offer_geometric_partitions(search)
    code_best_offers(search)
    if search.best.cu.has_residual and not _lost_before(search, MODE_INTER, MERGED_WITH_INTRA):
        offer_merges_with_intra(search, &merges)


cdef void _try_inter_modes(Search* search) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef Block block = search.blank.site.block
    cdef MotionSearch found
    _try_merge_modes(search)
    if _clears_floor(search, effort.motion_floor) and not _lost_before(search, MODE_INTER, SIGNALLED):
        offer_signalled_motion(search, &found)
        if (
            search.context.sequence.sps_affine_enabled_flag
            and min(block.width, block.height) >= effort.affine_size
            and _clears_floor(search, effort.affine_floor)
            and not (effort.reuses_modes and search.visit.count and not search.visit.cu.model.points)
        ):
            offer_affine_motion(search, &found)
    code_best_offers(search)
    if _clears_floor(search, effort.sbt_floor):
        try_partial_residuals(search, search.best_offer)


cdef Cost _rebuild_best(Search* search, Cost* distortion) noexcept nogil:
    """Puts the best CU into the picture, and returns its cost with the real distortion."""
    cdef const SliceContext* context = search.context
    cdef CodingUnit* cu = &search.best.cu
    cdef Window window = picture_window(context, cu.site.block)
    cdef int component
    if cu.mode != MODE_INTRA:
        copy_window(context, &window, &search.best_offer.prediction, cu.site.block, cu.tree)
    rebuild_units(context, cu)
    distortion[0] = 0
    for component in range(first_component(cu.tree), end_component(context, cu.tree)):
        distortion[0] += rebuilt_distortion(search.picture, component, cu.site.block)
    return distortion[0] + cu_bits(search, cu)


cdef Cost search_cu(Search* search, const Node* node, int qp, Cost* distortion) noexcept nogil:
    """Leaves the best CU in `search.best` and its samples in the picture. Returns its cost."""
    cdef const SliceContext* context = search.context
    cdef Block block = node.site.block
    _start_cu_search(search, node, qp)
    if list_count(context) and node.modes != ONLY_INTRA and block.width * block.height > 16:
        _try_inter_modes(search)
    if (
        context.sequence.sps_ibc_enabled_flag
        and node.modes != ONLY_INTER
        and node.tree != CHROMA_TREE
        and max(block.width, block.height) <= PIPELINE_SIZE
        and costs_at_least(search, search.effort.motion_floor)
    ):
        try_block_copy(search)
    if (
        node.modes != ONLY_INTER
        and max(block.width, block.height) <= context.sequence.max_tb_size
        and (
            search.best.cost == NO_COST
            or _clears_floor(search, search.effort.intra_floor)
            and not _lost_before(search, MODE_INTRA, SIGNALLED)
        )
    ):
        try_intra(search, True)
    if search.best.cost == NO_COST:
        return NO_COST
    search.visit.cu = search.best.cu
    search.visit.count += 1
    return _rebuild_best(search, distortion)
