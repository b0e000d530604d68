"""Searches the multi-type tree: try the CU, try each split, keep the cheapest.

Every trial is rebuilt in the picture itself, where the normative processes look for neighbours.
The samples of the best so far are saved only when another trial is about to replace them.
"""


cdef enum:
    # The children of a quad split above this size each adapt the rates for the next.
    ADAPTING_SIZE = 32


cdef Cost _code_cu(Search* search, const Node* node, int qp) noexcept nogil:
    """Searches a CU, and hands on to the next one from it."""
    cdef const SliceContext* context = search.context
    cdef Cost cost = search_cu(search, node, qp)
    cdef CodingUnit* cu = &search.best.cu
    cdef BinCoder coder = counter_of(search)
    if cost == NO_COST:
        return NO_COST
    if search.picture.qp_offsets != NULL:
        write_units(&coder, context, cu, &search.carried.qp)
        settle_qps(&search.carried.qp, context, cu)
    if cu.mode != MODE_INTRA:
        update_histories(&search.carried.histories, context, cu)
    push_cu(search, cu)
    return cost


cdef void _adapt_rates(
    Search* search, Statistics* adapted, const Node* child, const CarriedState* before,
    const uint8_t* start,
) noexcept nogil:
    if search.statistics != adapted:
        memcpy(adapted.models, search.statistics.models, sizeof(adapted.models))
    cdef Walk walk = start_walk(search.context, adapted.models, before, start)
    walk_tree(&walk, child)
    refresh_rates(&adapted.rates, adapted.models, search.picture.uses_rdoq)
    search.statistics = adapted


cdef Cost _code_local_chroma(Search* search, const NodeSearch* here) noexcept nogil:
    cdef Node chroma = local_chroma_node(search.context, here.node)
    cdef uint8_t* start = search.trail_end
    if search.journal != NULL:
        enter_journal(search.journal, chroma.site.block, CHROMA_TREE, here.qp)
    cdef Cost cost = _code_cu(search, &chroma, here.qp)
    record_steps(search, start, search.trail_end)
    if search.journal != NULL:
        note_unsplit(search.journal, cost, search.rate)
        leave_journal(search.journal)
    return cost


cdef Cost _try_split(Search* search, NodeSearch* here, int split, int modes) noexcept nogil:
    """Returns the split's cost, or NO_COST once it is sure to lose."""
    cdef const SliceContext* context = search.context
    cdef const Statistics* statistics = search.statistics
    cdef const Node* node = here.node
    cdef BinCoder coder = counter_of(search)
    cdef Node[4] children
    cdef CarriedState before
    cdef uint8_t* start
    code_split(&coder, context, node, split)
    code_modes(&coder, context, node, split, modes)
    push_split(search, split, modes)
    here.trying = split
    cdef int count = split_node(context, node, split, modes, children), index, area = 0
    cdef int whole = node.site.block.width * node.site.block.height
    cdef Cost cost = coder.bits, limit = min(here.best, here.ceiling), heading = 0
    for index in range(count):
        before, start, search.enclosing = search.carried, search.trail_end, here.visit
        cost += search_node(search, &children[index], here, here.qp, limit - cost)
        area += children[index].site.block.width * children[index].site.block.height
        if cost >= limit:
            heading = min(cost, NO_COST >> 16) * whole // area
            break
        if split == QUAD_SPLIT and node.site.block.width >= ADAPTING_SIZE and index < count - 1:
            _adapt_rates(
                search, &search.stages[here.level].statistics, &children[index], &before, start
            )
    if cost < limit and modes == ONLY_INTRA and node.modes == ANY_MODE:
        cost += _code_local_chroma(search, here)
    search.statistics = statistics
    if search.journal != NULL:
        close_split(search.journal, coder.bits, cost < limit)
    here.costs[split] = max(cost, heading)
    return cost if cost < limit else NO_COST


cdef void _try_unsplit(Search* search, NodeSearch* here) noexcept nogil:
    cdef BinCoder coder = counter_of(search)
    cdef Cost cost = _code_cu(search, here.node, here.qp)
    cdef const CodingUnit* cu = &search.best.cu
    if cost == NO_COST:
        return
    code_split(&coder, search.context, here.node, NO_SPLIT)
    here.best = here.costs[NO_SPLIT] = cost + coder.bits
    here.visit, here.promise = search.visit, search.promise
    here.is_intra, here.rate = cu.mode != MODE_INTER, search.rate + coder.bits
    if search.picture.course != NULL:
        note_unsplit_cu(search, here)


cdef inline int _modes_to_try(
    const Search* search, const NodeSearch* here, int split
) noexcept nogil:
    """Where a split must choose between intra and inter children, it follows the unsplit CU."""
    cdef int modes = modes_after(search.context, here.node, split)
    if modes == EITHER_MODE:
        return ONLY_INTRA if here.is_intra else ONLY_INTER
    if modes == ONLY_INTRA and not here.is_intra and here.best < NO_COST:
        return EITHER_MODE  # that is, neither
    return modes


cdef Cost search_node(
    Search* search, const Node* node, const NodeSearch* parent, int qp, Cost ceiling
) noexcept nogil:
    """Leaves a node's best tree on the trail and in the picture, if it costs under `ceiling`."""
    cdef const SliceContext* context = search.context
    cdef Block block = within_picture(context, node.site.block)
    cdef Window window = picture_window(context, block)
    cdef int level = 0 if parent == NULL else parent.level + 1
    cdef bint is_steered = search.picture.course != NULL
    cdef Window saved = packed_window(&search.stages[level].best_samples, block.width)
    cdef NodeSearch here
    cdef uint8_t* start = search.trail_end
    cdef uint8_t* end
    cdef int turn, split, modes
    cdef Cost cost
    here.node, here.level, here.ceiling, here.best = node, level, ceiling, NO_COST
    here.qp, here.allowed = planned_qp(search.picture, node, qp), allowed_splits(context, node)
    here.visit, here.best_split = search.enclosing, NO_SPLIT
    here.is_intra, here.promise, here.parent = False, 0, parent
    here.must_split = overhangs(context, node.site.block)
    if here.must_split and not here.allowed:
        here.allowed = 1 << QUAD_SPLIT
    for split in range(6):
        here.costs[split] = NO_COST
    enter_node(&search.carried.qp, context, node)
    cdef CarriedState before = search.carried
    if is_steered:
        begin_steered_node(search, &here)
    if not here.must_split:
        _try_unsplit(search, &here)
    cdef CarriedState after = search.carried
    cdef bint is_in_place = here.best < NO_COST
    for turn in range(5):
        split = SPLIT_ORDER[turn]
        if not is_allowed(here.allowed, split):
            continue
        modes = _modes_to_try(search, &here, split)
        if modes == EITHER_MODE or not is_worth_splitting(search, &here, split):
            continue
        if is_steered and not is_admitted(search, &here, split, &window if is_in_place else &saved):
            continue
        if is_in_place:
            copy_window(context, &saved, &window, block, node.tree)
        end, search.carried = search.trail_end, before
        cost = _try_split(search, &here, split, modes)
        is_in_place = cost < here.best
        if is_in_place:
            memmove(start, end, search.trail_end - end)
            end = start + (search.trail_end - end)
            here.best, here.best_split, after = cost, split, search.carried
        search.trail_end = end
    if is_steered:
        end_steered_node(search, &here)
    if here.best >= ceiling:
        return here.best
    if not is_in_place:
        copy_window(context, &window, &saved, block, node.tree)
    if not is_in_place or here.best_split == NO_SPLIT:
        record_steps(search, start, search.trail_end)
    search.carried = after
    return here.best
