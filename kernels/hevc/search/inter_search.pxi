"""The inter modes of one CU: estimates pick the contenders, and real coding decides."""


cdef enum:
    NEAR_TIE = 2  # percent
    FEWEST_VECTOR_BITS = 8 * ONE_BIT


cdef inline void _take_candidate(
    PredictionUnit* unit, const MergeList* merge, int index
) noexcept nogil:
    unit.motion, unit.credits = merge.candidates[index], merge.credits[index]
    unit.merge_index = index


cdef void try_merge(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef MergeList merge
    cdef Ranking ranking
    cdef PredictionUnit[MAX_MERGE_CANDIDATES] units
    cdef bint needs_residual = True
    cdef int place
    rank_merge_candidates(search, node, &cu, 0, &merge, &ranking)
    node.best_estimate = ranking.costs[0]
    for place in range(min(ranking.count, search.effort.skip_trials)):
        if not is_within(ranking.costs[place], ranking.costs[0], search.effort.merge_margin):
            break
        _take_candidate(&cu.parts[0], &merge, ranking.options[place])
        needs_residual = try_inter(
            search, node, &cu, needs_residual and place < search.effort.merge_trials
        )
    if search.context.picture.is_annex_i:
        try_merged_view_tools(search, node)
    elif has_layer_tools(search):
        for place in range(ranking.count):
            _take_candidate(&units[place], &merge, ranking.options[place])
        try_layer_tools(search, node, units, min(ranking.count, search.effort.layer_tool_trials))


cdef inline bint _repeats_previous(const SubBlockList* merge, int index) noexcept nogil:
    return index and not memcmp(
        &merge.candidates[index].model, &merge.candidates[index - 1].model, sizeof(AffineModel)
    ) and same_motion(&merge.candidates[index].motion, &merge.candidates[index - 1].motion)


cdef void try_sub_block_merge(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef SubBlockList merge
    cdef Ranking ranking
    cdef Cost cost
    cdef int index, place
    build_sub_block_list(search.context, &cu, &merge)
    ranking.count, ranking.costs[0] = 0, NO_COST
    for index in range(merge.count):
        if not _repeats_previous(&merge, index):
            take_sub_block_candidate(&cu, &merge, index)
            cost = prediction_error(search, &cu, cu_block(&cu), &cu.parts[0].motion)
            rank(&ranking, index, cost + estimate(search, 0, (2 + index) * ONE_BIT))
    node.best_estimate = min(node.best_estimate, ranking.costs[0])
    for place in range(min(ranking.count, search.effort.merge_trials + 1)):
        if not is_within(ranking.costs[place], node.best_estimate, search.effort.merge_margin):
            break
        take_sub_block_candidate(&cu, &merge, ranking.options[place])
        try_inter(search, node, &cu, place == 0)


cdef void try_motion(Search* search, CuSearch* node) noexcept nogil:
    """Tries one signalled motion for the whole CU."""
    cdef CodingUnit cu = node.blank
    cdef MotionChoice[2] choices
    cdef PredictionUnit[2] units
    cdef int place
    search_motion(search, node, &cu, 0, choices)
    node.best_estimate = min(node.best_estimate, choices[0].estimate)
    for place in range(search.effort.motion_trials):
        if not is_within(choices[place].estimate, node.best_estimate, search.effort.merge_margin):
            break
        if not same_motion(&choices[place].unit.motion, &node.best.cu.parts[0].motion):
            cu.parts[0] = choices[place].unit
            try_inter(search, node, &cu, True)
    units[0], units[1] = choices[0].unit, choices[1].unit
    cdef int count = search.effort.motion_trials if choices[1].estimate < NO_COST else 1
    if search.context.picture.is_annex_i:
        try_signalled_view_tools(search, node, units, count)
    elif has_layer_tools(search):
        try_layer_tools(search, node, units, count)


cdef Cost _estimate_partition(
    Search* search, CuSearch* node, int partition, bint may_signal, CodingUnit* cu
) noexcept nogil:
    cdef MotionChoice[2] choices
    cdef MergeList merge
    cdef Ranking ranking
    cdef Cost cost, total = estimate(search, 0, (4 if is_asymmetric(partition) else 2) * ONE_BIT)
    cdef int part
    cu[0] = node.blank
    cu.partition = partition
    if not allows_partition(search.context, cu, partition):
        return NO_COST
    for part in range(2):
        rank_merge_candidates(search, node, cu, part, &merge, &ranking)
        _take_candidate(&cu.parts[part], &merge, ranking.options[0])
        cost = ranking.costs[0]
        if may_signal and cost > estimate(search, 0, FEWEST_VECTOR_BITS):
            search_motion(search, node, cu, part, choices)
            if choices[0].estimate < cost:
                cu.parts[part], cost = choices[0].unit, choices[0].estimate
        total += cost
        if part == 0:
            record_part_motion(search.context, cu, 0)
    return NO_COST if same_motion(&cu.parts[0].motion, &cu.parts[1].motion) else total


cdef void _rank_asymmetric(
    Search* search, CuSearch* node, CodingUnit* cus, Ranking* ranking
) noexcept nogil:
    """Searches for motion only in cuts that run like a promising pair of halves."""
    cdef Ranking halves = ranking[0]
    cdef Cost best = min(halves.costs[0], node.best_estimate), cost
    cdef int place, partition, first
    cdef bint may_signal
    for place in range(halves.count):
        first = PART_2NxnU if halves.options[place] == PART_2NxN else PART_nLx2N
        may_signal = search.effort.amp_search and is_within(halves.costs[place], best, NEAR_TIE)
        for partition in range(first, first + 2):
            cost = _estimate_partition(search, node, partition, may_signal, &cus[partition])
            rank(ranking, partition, cost)


cdef void try_partitions(Search* search, CuSearch* node) noexcept nogil:
    """Tries every shape of two parts."""
    cdef CodingUnit[8] cus
    cdef Ranking ranking
    cdef Cost cost
    cdef int partition, place
    ranking.count = 0
    for partition in range(PART_2NxN, PART_Nx2N + 1):
        cost = _estimate_partition(search, node, partition, True, &cus[partition])
        rank(&ranking, partition, cost)
    if search.context.picture.parameters.amp_enabled_flag:
        if not is_smallest(search.context, &node.blank):
            _rank_asymmetric(search, node, cus, &ranking)
    node.best_estimate = min(node.best_estimate, ranking.costs[0])
    for place in range(min(ranking.count, search.effort.partition_trials)):
        if not is_within(ranking.costs[place], node.best_estimate, search.effort.partition_margin):
            break
        try_inter(search, node, &cus[ranking.options[place]], True)
