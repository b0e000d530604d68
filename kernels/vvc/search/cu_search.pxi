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
    visit.count, visit.split, visit.intra_entries[0], visit.intra_entries[1] = 0, -1, -1, -1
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
    search.best.cost = search.least_rough = search.promise = NO_COST
    search.best_offer, search.free_levels = NULL, search.levels
    start_ranking(&search.offered, search.effort.offers)


cdef inline bint _lost_before(const Search* search, int mode, int kind) noexcept nogil:
    """Whether an earlier visit to the rectangle chose another kind of mode."""
    cdef const CodingUnit* before = &search.visit.cu
    return search.effort.reuses_modes and search.visit.count and not (
        before.mode == mode and before.syntax.kind == kind
    )


cdef void _weigh_promise(Search* search) noexcept nogil:
    cdef const Offer* offer = search.best_offer
    cdef Distortion distortion = measure_distortion(
        search.picture, &offer.prediction, offer.cu.site.block, 0, 1, search.effort.mode_noise
    )
    search.promise = promise_of(distortion, offer.bits)


cdef inline bint _is_promising(const Search* search, int floor, int ceiling) noexcept nogil:
    """Whether a further search may pay. A CU that costs over the ceiling will be split anyway."""
    return search.promise >= floor * ONE_BIT and search.best.cost <= <Cost>ceiling * ONE_BIT


cdef void _try_merge_modes(Search* search) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef Ranking merges
    offer_merges(search, &merges)
    offer_sub_block_merges(search)
    _weigh_promise(search)
    if _is_promising(search, effort.merge_tool_floor, 4 * effort.tool_ceiling):
        if not _lost_before(search, MODE_INTER, MERGED_WITH_DIFFERENCE):
            offer_merges_with_difference(search)
        if not _lost_before(search, MODE_INTER, MERGED_GEOMETRICALLY):
            offer_geometric_partitions(search)
    if search.promise >= effort.residual_floor * ONE_BIT:
        code_best_offers(search)
    if search.best.cu.has_residual and _is_promising(search, 0, effort.tool_ceiling) and not (
        _lost_before(search, MODE_INTER, MERGED_WITH_INTRA)
    ):
        offer_merges_with_intra(search, &merges)


cdef inline bint _tries_affine_motion(const Search* search) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef Block block = search.blank.site.block
    return (
        search.context.sequence.sps_affine_enabled_flag
        and min(block.width, block.height) >= 16
        and _is_promising(search, effort.affine_floor, 4 * effort.tool_ceiling)
        and not (effort.reuses_modes and search.visit.count and not search.visit.cu.model.points)
    )


cdef void _try_inter_modes(Search* search) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef MotionSearch found
    _try_merge_modes(search)
    cdef const Offer* merged = search.best_offer
    if search.promise >= effort.motion_floor * ONE_BIT and not (
        _lost_before(search, MODE_INTER, SIGNALLED)
    ):
        offer_signalled_motion(search, &found)
        if _tries_affine_motion(search):
            offer_affine_motion(search, &found)
    if search.promise >= effort.residual_floor * ONE_BIT:
        code_best_offers(search)
    if search.best_offer != merged:
        _weigh_promise(search)
    if _is_promising(search, effort.sbt_floor, effort.tool_ceiling):
        try_partial_residuals(search, search.best_offer)


cdef inline bint _tries_block_copy(const Search* search) noexcept nogil:
    cdef const Node* node = search.node
    return (
        search.context.sequence.sps_ibc_enabled_flag
        and node.modes != ONLY_INTER
        and node.tree != CHROMA_TREE
        and max(node.site.block.width, node.site.block.height) <= PIPELINE_SIZE
        and search.promise >= search.effort.motion_floor * ONE_BIT
    )


cdef inline bint _tries_intra(const Search* search) noexcept nogil:
    cdef Block block = search.node.site.block
    if search.node.modes == ONLY_INTER or max(block.width, block.height) > PIPELINE_SIZE:
        return False
    return search.promise == NO_COST or (
        _is_promising(search, search.effort.intra_floor, 2 * search.effort.tool_ceiling)
        and not _lost_before(search, MODE_INTRA, SIGNALLED)
    )


cdef Cost _rebuild_best(Search* search) noexcept nogil:
    """Puts the best CU into the picture, and returns its cost with the real distortion."""
    cdef const SliceContext* context = search.context
    cdef CodingUnit* cu = &search.best.cu
    cdef Window window = picture_window(context, cu.site.block)
    cdef Cost bits = cu_bits(search, cu)
    if cu.mode != MODE_INTRA:
        copy_window(context, &window, &search.best_offer.prediction, cu.site.block, cu.tree)
    rebuild_units(context, cu)
    cdef Distortion distortion = measure_distortion(
        search.picture, &window, cu.site.block, first_component(cu.tree),
        end_component(context, cu.tree), search.effort.split_noise >> 2 * (not has_luma(cu)),
    )
    search.promise, search.rate = promise_of(distortion, bits), bits
    return distortion.total + bits


cdef Cost search_cu(Search* search, const Node* node, int qp) noexcept nogil:
    """Leaves the best CU in `search.best` and its samples in the picture. Returns its cost."""
    cdef Block block = node.site.block
    _start_cu_search(search, node, qp)
    if list_count(search.context) and node.modes != ONLY_INTRA and block.width * block.height > 16:
        _try_inter_modes(search)
    if _tries_block_copy(search):
        try_block_copy(search)
    if _tries_intra(search):
        try_intra(search, True)
    if search.best.cost == NO_COST:
        return NO_COST
    try_cu_flags(search)
    search.visit.cu = search.best.cu
    search.visit.count += 1
    return _rebuild_best(search)
