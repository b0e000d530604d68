"""Chooses intra modes: SATD draws up a short list, and real coding decides among it."""


cdef enum:
    ANGULAR_GAIN = 60  # percent by which the best angle rarely beats the likeliest modes


cdef struct ModeSearch:
    # One luma prediction block.
    TreeSearch* tree
    TreeNode node
    Border border  # of its first transform block
    uint8_t probable[3]
    uint64_t estimated  # a bit for each mode in the ranking
    Ranking ranking


cdef inline int64_t _satd(
    const TreeSearch* tree, TreeNode node, Border* border, int mode
) noexcept nogil:
    cdef int size = 1 << border.log2_size
    cdef Plane out = make_plane(tree.search.prediction.luma, size)
    cdef Plane source = component_at(
        &tree.source, border.component, node.x - tree.cu.x, node.y - tree.cu.y
    )
    predict_intra(border, mode, out)
    return dsp.satd(source.samples, source.stride, out.samples, size, size, size) >> (
        border.bit_depth - 8
    )


cdef inline int _luma_mode_bits(const ModeSearch* modes, int mode) noexcept nogil:
    cdef const Models* models = &modes.tree.sink.models
    cdef int index, bits = 0
    for index in range(TOOL_MODE_COUNT):
        if is_on(modes.tree.search.context, tool_mode_syntax(index).tool):
            if mode == INTRA_MODE_COUNT + index:
                return bits + bin_bits(models, tool_mode_syntax(index).first_model, 1)
            bits += bin_bits(models, tool_mode_syntax(index).first_model, 0)
    cdef int place = probable_rank(modes.probable, mode)
    cdef int bypass_bins = 5 if place == 3 else 2 if place else 1
    bits += bin_bits(models, PREV_INTRA_LUMA_PRED_FLAG, place < 3)
    return bits + (bypass_bins << BIT_SHIFT)


cdef void _estimate_mode(ModeSearch* modes, int mode) noexcept nogil:
    if mode == standard_mode(mode):
        if (modes.estimated >> mode) & 1:
            return
        modes.estimated |= <uint64_t>1 << mode
    # A 64x64 block is judged by its first quarter, whose border alone is known.
    cdef int64_t satd = _satd(modes.tree, modes.node, &modes.border, mode) << (
        2 * (modes.node.log2_size - modes.border.log2_size)
    )
    rank(&modes.ranking, mode, estimate(modes.tree.search, satd, _luma_mode_bits(modes, mode)))


cdef void _refine_angles(ModeSearch* modes, int step) noexcept nogil:
    """Estimates the modes `step` to either side of the two best angles."""
    cdef int[2] angles
    cdef int place, count = 0
    for place in range(modes.ranking.count):
        if count < 2 and standard_mode(modes.ranking.options[place]) > INTRA_DC:
            angles[count] = modes.ranking.options[place]
            count += 1
    for place in range(count):
        if angles[place] - step > INTRA_DC:
            _estimate_mode(modes, angles[place] - step)
        if angles[place] + step < INTRA_MODE_COUNT:
            _estimate_mode(modes, angles[place] + step)


cdef bint _rank_modes(ModeSearch* modes, Cost rival) noexcept nogil:
    """Ranks the modes by estimate. Returns False if none is likely to come near the rival."""
    cdef int step = modes.tree.search.effort.intra_step, mode = 2, place
    cdef int margin = modes.tree.search.effort.intra_margin
    modes.estimated, modes.ranking.count = 0, 0
    for place in range(3):
        _estimate_mode(modes, modes.probable[place])
    _estimate_mode(modes, INTRA_PLANAR)
    _estimate_mode(modes, INTRA_DC)
    for place in range(TOOL_MODE_COUNT):
        if is_on(modes.tree.search.context, tool_mode_syntax(place).tool):
            _estimate_mode(modes, INTRA_MODE_COUNT + place)
    if not is_within(modes.ranking.costs[0], rival, margin + ANGULAR_GAIN):
        return False
    while mode < INTRA_MODE_COUNT:
        _estimate_mode(modes, mode)
        mode += step
    while step > 1:
        step >>= 1
        _refine_angles(modes, step)
    return is_within(modes.ranking.costs[0], rival, margin)


cdef Cost _choose_luma_mode(ModeSearch* modes, uint8_t* chosen) noexcept nogil:
    cdef TreeSearch* tree = modes.tree
    cdef Search* search = tree.search
    cdef TreeNode node = modes.node
    cdef BinSink before = tree.sink[0]
    cdef Cost cost, best = NO_COST
    cdef int place, mode, best_mode = 0
    cdef int trials = (
        search.effort.intra_trials_small if node.log2_size <= 3
        else search.effort.intra_trials_large
    )
    for place in range(modes.ranking.count):
        mode = modes.ranking.options[place]
        if not is_within(
            modes.ranking.costs[place], modes.ranking.costs[0], search.effort.intra_trial_margin
        ):
            break
        if place >= trials and mode != modes.probable[0] and (
            trials < 3 or mode != modes.probable[1]
        ):
            continue
        if place and chosen[0] == best_mode:
            save_node(tree, node, False, &search.mode_snapshot)
        chosen[0], tree.sink[0] = mode, before
        cost = search_luma_tree(tree, node, -1, &modes.border)
        cost += rate_cost(search, _luma_mode_bits(modes, mode))
        if place == 0 or cost < best:
            best, best_mode = cost, mode
    if chosen[0] != best_mode:
        chosen[0] = best_mode
        restore_node(tree, node, False, &search.mode_snapshot)
    cdef Cost mode_cost = rate_cost(search, _luma_mode_bits(modes, best_mode))
    best -= mode_cost
    best = try_luma_split(tree, node, search.effort.intra_transform_depth, best, &before)
    best += mode_cost
    return best


cdef inline int _chroma_mode_bits(const TreeSearch* tree, int choice) noexcept nogil:
    cdef bint is_own = choice != CHROMA_FROM_LUMA
    return bin_bits(&tree.sink.models, INTRA_CHROMA_PRED_MODE, is_own) + (2 * is_own << BIT_SHIFT)


cdef void _rank_chroma_modes(TreeSearch* tree, CodingUnit* cu, Ranking* ranking) noexcept nogil:
    cdef TreeNode node = root_node(cu)
    cdef Border[2] borders
    cdef int choice, i
    cdef int64_t satd
    for i in range(2):
        gather_border(tree.search.context, cu, 1 + i, cu.x, cu.y, cu.log2_size - 1, &borders[i])
    ranking.count = 0
    for choice in range(CHROMA_FROM_LUMA, -1, -1):
        cu.intra_chroma_pred_mode, satd = choice, 0
        for i in range(2):
            satd += _satd(tree, node, &borders[i], chroma_mode(cu))
        rank(ranking, choice, estimate(tree.search, satd, _chroma_mode_bits(tree, choice)))


cdef void _choose_chroma_mode(TreeSearch* tree, CodingUnit* cu) noexcept nogil:
    cdef Search* search = tree.search
    cdef TreeNode node = root_node(cu)
    cdef BinSink before = tree.sink[0]
    cdef Cost cost, best = NO_COST
    cdef Ranking ranking
    cdef int place, best_choice = 0
    _rank_chroma_modes(tree, cu, &ranking)
    for place in range(search.effort.chroma_trials):
        if place and cu.intra_chroma_pred_mode == best_choice:
            save_node(tree, node, True, &search.mode_snapshot)
        cu.intra_chroma_pred_mode, tree.sink[0] = ranking.options[place], before
        cost = code_chroma_tree(tree, node)
        cost += rate_cost(search, _chroma_mode_bits(tree, cu.intra_chroma_pred_mode))
        if place == 0 or cost < best:
            best, best_choice = cost, cu.intra_chroma_pred_mode
    if cu.intra_chroma_pred_mode != best_choice:
        cu.intra_chroma_pred_mode = best_choice
        restore_node(tree, node, True, &search.mode_snapshot)


cdef bint rank_part_modes(ModeSearch* modes, const CuSearch* node, int part) noexcept nogil:
    """Readies the search of a part. Returns False if no mode is likely to beat inter prediction."""
    cdef const SliceContext* context = modes.tree.search.context
    cdef const CodingUnit* cu = modes.tree.cu
    modes.node = root_node(cu) if cu.partition == PART_2Nx2N else child_node(root_node(cu), part)
    most_probable_modes(context, cu, part, modes.probable)
    gather_border(
        context, cu, 0, modes.node.x, modes.node.y, min(modes.node.log2_size, 5), &modes.border
    )
    return _rank_modes(modes, node.best_estimate if cu.partition == PART_2Nx2N else NO_COST)


cdef TreeSearch begin_intra_trial(Search* search, CuSearch* node, int partition) noexcept nogil:
    cdef Candidate* trial = begin_trial(node, &node.blank)
    cdef CodingUnit* cu = &trial.cu
    cu.mode, cu.partition, cu.has_residual = MODE_INTRA, partition, True
    # Each block predicts from those before it, so an intra CU is rebuilt in the picture itself.
    return TreeSearch(
        search, cu, &trial.sink, node.source, buffer_window(&search.prediction, 1 << cu.log2_size),
        window_at(&search.context.picture.data.samples, cu.x, cu.y),
        residual_at(&trial.residual, 0),
    )


cdef void try_intra(Search* search, CuSearch* node, int partition) noexcept nogil:
    cdef TreeSearch tree = begin_intra_trial(search, node, partition)
    cdef CodingUnit* cu = &node.trial.cu
    cdef Cost cost, total = 0
    cdef ModeSearch modes
    cdef BinSink before
    cdef int part
    modes.tree = &tree
    for part in range(part_count(partition)):
        if not rank_part_modes(&modes, node, part):
            return
        before = tree.sink[0]
        cost = _choose_luma_mode(&modes, &cu.luma_modes[part])
        if partition == PART_NxN and has_shape_flag(search.context, cu):
            cost = try_shaped_part(&modes, cu, part, cost, &before)
        total += cost
        if total >= node.best.cost:
            return
    if search.context.picture.data.component_count > 1:
        _choose_chroma_mode(&tree, cu)
    submit_samples(search, node, &tree.reconstruction)
