"""Tries the modes that only depth has: intra skip, segment-wise DC, wedgelets and contours."""


cdef inline bint is_worth_a_transform(const Search* search, const CuSearch* node) noexcept nogil:
    return not _is_settled(search, node, search.effort.depth_transform_floor)


cdef inline OffsetSearch _offsets_for(
    Search* search, const CodingUnit* cu, TreeNode node, const Models* models
) noexcept nogil:
    cdef OffsetSearch state
    memset(&state, 0, sizeof(OffsetSearch))
    state.search, state.models, state.node = search, models, node
    state.source = plane_at(search.picture.source.planes[0], node.x, node.y)
    state.whole = &search.nodes[node.log2_size - 3] if node.depth == 0 else NULL
    state.is_intra = cu.mode == MODE_INTRA
    state.out = make_plane(search.mode_snapshot.reconstruction.luma, 1 << node.log2_size)
    return state


cdef void _submit_without_levels(
    Search* search, CuSearch* node, const CodingUnit* cu, Plane samples
) noexcept nogil:
    cdef Window window = node.source
    window.planes[0] = samples
    begin_trial(node, cu).cu.has_residual = False
    submit_samples(search, node, &window)


cdef void try_intra_skip(Search* search, CuSearch* node) noexcept nogil:
    """Leaves out a fill from beyond the picture, where HTM and I.8.4.4.2.5 differ."""
    if not is_on(search.context, TOOL_DEPTH_INTRA_SKIP):
        return
    cdef CodingUnit cu = node.blank
    cdef Plane out = make_plane(search.prediction.luma, 1 << cu.log2_size)
    cdef int kind
    cu.mode, cu.luma_modes[0] = MODE_INTRA, INTRA_DC
    for kind in range(REPEAT_ROW_ABOVE, FILL_FROM_ABOVE + 1):
        if (kind != FILL_FROM_LEFT or cu.x) and (kind != FILL_FROM_ABOVE or cu.y):
            cu.annex.intra_skip = kind
            predict_intra_skip(search.context, &cu, out)
            _submit_without_levels(search, node, &cu, out)


cdef void _try_one_offset(
    Search* search, CuSearch* node, CodingUnit cu, Plane prediction
) noexcept nogil:
    cdef OffsetSearch state = _offsets_for(search, &cu, root_node(&cu), &node.sink.models)
    cdef int[2] guesses
    state.prediction = prediction
    state.predicted[0] = corner_mean(prediction, 1 << cu.log2_size, 2)
    start_offsets(&state, guesses)
    refine_offsets(&state, guesses)
    if state.cost < node.best.cost:
        cu.annex.is_dc_only, cu.annex.dc_offsets[0][0] = True, state.offsets[0]
        _submit_without_levels(search, node, &cu, state.out)


cdef inline void try_inter_offset(
    Search* search, CuSearch* node, const CodingUnit* cu, Plane prediction
) noexcept nogil:
    _try_one_offset(search, node, cu[0], prediction)


cdef void _try_intra_offsets(Search* search, CuSearch* node) noexcept nogil:
    cdef TreeSearch tree = begin_intra_trial(search, node, PART_2Nx2N)
    cdef CodingUnit cu = tree.cu[0]
    cdef ModeSearch modes
    cdef int place
    modes.tree = &tree
    rank_part_modes(&modes, node, 0)
    for place in range(modes.ranking.count):
        cu.luma_modes[0] = modes.ranking.options[place]
        if place < search.effort.segment_dc_trials or cu.luma_modes[0] == modes.probable[0]:
            predict_in_place(search.context, &cu, root_node(&cu))
            _try_one_offset(search, node, cu, tree.reconstruction.planes[0])


cdef void _mask_of(
    const SliceContext* context, TreeNode node, int wedgelet, Mask* mask
) noexcept nogil:
    if wedgelet == UNUSED:
        contour_mask(context, node, mask)
    else:
        wedgelet_mask(node.log2_size, wedgelet, mask)


cdef Cost _choose_shape(
    Search* search, CodingUnit* cu, int part, TreeNode node, const Border* border,
    const Models* models,
) noexcept nogil:
    """Gives a part its best shape and offsets. Returns their cost, or NO_COST if it has none."""
    cdef Ranking[2] rankings
    cdef Mask mask
    cdef OffsetSearch state = _offsets_for(search, cu, node, models), best
    cdef int[2] guesses, best_guesses
    cdef int place, wedgelet, chosen = UNUSED
    cdef Cost index_cost = rate_cost(search, wedgelet_index_bits(node.log2_size) * ONE_BIT)
    state.mask, best.cost = &mask, NO_COST
    rankings[0].count = rankings[1].count = 0
    if is_wanted(search, TOOL_WEDGELETS):
        rank_wedgelets(search, node, state.source, border, rankings)
    for place in range(-is_on(search.context, TOOL_CONTOURS), 2 * rankings[0].count):
        wedgelet = UNUSED if place < 0 else rankings[place & 1].options[place >> 1]
        _mask_of(search.context, node, wedgelet, &mask)
        predict_segment_depths(border, &mask, state.predicted)
        start_offsets(&state, guesses)
        state.cost += index_cost * (wedgelet != UNUSED)
        if state.cost < best.cost:
            best, best_guesses, chosen = state, guesses, wedgelet
    if best.cost == NO_COST:
        return NO_COST
    index_cost *= chosen != UNUSED
    best.cost -= index_cost
    _mask_of(search.context, node, chosen, &mask)
    refine_offsets(&best, best_guesses)
    cu.luma_modes[part] = INTRA_DC
    cu.annex.shapes[part] = CONTOUR if chosen == UNUSED else WEDGELET
    cu.annex.wedgelets[part] = max(chosen, 0)
    cu.annex.dc_offsets[part] = [best.offsets[0], best.offsets[1]]
    return best.cost + index_cost


cdef void _try_shapes(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef TreeNode root = root_node(&cu)
    cdef Border border
    cu.mode = MODE_INTRA
    gather_border(search.context, &cu, 0, cu.x, cu.y, cu.log2_size, &border)
    cdef Cost cost = _choose_shape(search, &cu, 0, root, &border, &node.sink.models)
    if cost == NO_COST or cost - node.best.cost > node.best.cost:
        return
    if is_on(search.context, TOOL_SEGMENT_DC):
        cu.annex.is_dc_only = True
        _submit_without_levels(
            search, node, &cu,
            make_plane(search.mode_snapshot.reconstruction.luma, 1 << cu.log2_size),
        )
        cu.annex.is_dc_only = False
        if not is_worth_a_transform(search, node):
            return
    cdef TreeSearch tree = begin_intra_trial(search, node, PART_2Nx2N)
    cu.has_residual = True
    node.trial.cu = cu
    if search_luma_tree(&tree, root, -1, &border) < node.best.cost:
        submit_samples(search, node, &tree.reconstruction)


cdef Cost try_shaped_part(
    ModeSearch* modes, CodingUnit* cu, int part, Cost plain, const BinSink* before
) noexcept nogil:
    """Gives a shape to a 4x4 part that has just been coded, if that costs less than `plain`."""
    cdef TreeSearch* tree = modes.tree
    cdef Search* search = tree.search
    cdef CodingUnit unshaped = cu[0]
    plain += rate_cost(search, bin_bits(&before.models, NO_DIM_FLAG, 1))
    if is_cheaper_than_bits(search, plain, search.effort.wedgelet_floor):
        return plain
    cdef Cost cost = _choose_shape(search, cu, part, modes.node, &modes.border, &before.models)
    if cost < plain:
        save_node(tree, modes.node, False, &search.mode_snapshot)
        tree.sink[0] = before[0]
        cost = _shape_cost(search, cu, part, before[0])
        cost += search_luma_tree(tree, modes.node, -1, &modes.border)
        if cost < plain:
            return cost
        restore_node(tree, modes.node, False, &search.mode_snapshot)
    cu[0] = unshaped
    return plain


cdef Cost _shape_cost(
    const Search* search, const CodingUnit* cu, int part, BinSink sink
) noexcept nogil:
    cdef int segment
    sink.bits = 0
    write_shape(&sink, search.context, cu, part)
    for segment in range(2):
        write_dc_offset(&sink, cu.annex.dc_offsets[part][segment], 2)
    return rate_cost(search, sink.bits)


cdef void try_depth_intra(Search* search, CuSearch* node) noexcept nogil:
    if is_on(search.context, TOOL_SEGMENT_DC):
        _try_intra_offsets(search, node)
    if has_shape_flag(search.context, &node.blank):
        if not _is_settled(search, node, search.effort.wedgelet_floor):
            _try_shapes(search, node)
    if is_worth_a_transform(search, node) or not is_on(search.context, TOOL_SEGMENT_DC):
        try_intra(search, node, PART_2Nx2N)
