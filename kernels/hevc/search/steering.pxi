"""Tells the partition guide, the split model and the journal what the search knows."""


cdef inline Block _block_of(const CuSearch* node) noexcept nogil:
    cdef int size = 1 << node.blank.log2_size
    return make_block(node.blank.x, node.blank.y, size, size)


cdef void note_trial(const Search* search, const Candidate* trial, Cost rate) noexcept nogil:
    cdef const CodingUnit* cu = &trial.cu
    cdef int index = cu.parts[0].merge_index
    cdef int kind = TRIED_MOTION if index == NOT_MERGED else TRIED_MERGE
    if cu.mode == MODE_INTRA:
        kind, index = TRIED_INTRA, cu.luma_modes[0]
    note_candidate(search.journal, kind, index, cu.partition, cu.has_residual, trial.cost, rate)


cdef SplitRule begin_steered_node(
    const Search* search, const CuSearch* node, SplitRule rule
) noexcept nogil:
    """Returns the node's rule, as the guide narrows it."""
    cdef Block block = _block_of(node)
    cdef Sides sides = guided_sides(search.picture.course, block)
    if search.journal != NULL:
        enter_journal(
            search.journal, block, 0,
            _planned_qp(search.picture, block.x, block.y, node.blank.log2_size),
        )
    if rule == MAY_SPLIT and block.width > sides.largest:
        return ALWAYS_SPLIT
    return NEVER_SPLIT if rule == MAY_SPLIT and block.width >> 1 < sides.smallest else rule


cdef void _find_neighbours(const PictureContext* picture, NodeFacts* facts) noexcept nogil:
    cdef Block block = facts.block
    cdef int step, lowest = 6, narrowest = 6
    for step in range(0, block.width, 8):
        if block.x:
            lowest = min(lowest, block_at(picture, block.x - 1, block.y + step).log2_cu_size)
            facts.left_height = 1 << lowest
        if block.y:
            narrowest = min(narrowest, block_at(picture, block.x + step, block.y - 1).log2_cu_size)
            facts.above_width = 1 << narrowest


cdef bint is_admitted(
    const Search* search, const CuSearch* node, const CuSearch* parent
) noexcept nogil:
    """Whether the model lets the split be tried."""
    cdef const SliceContext* context = search.context
    cdef Candidate* best = node.best
    cdef NodeFacts facts
    cdef int split
    memset(&facts, 0, sizeof(NodeFacts))
    for split in range(SPLIT_COUNT):
        facts.costs[split] = -1
    facts.block, facts.qp = _block_of(node), node.blank.qp
    facts.quad_depth = context.picture.parameters.log2_ctu_size - node.blank.log2_size
    facts.is_depth, facts.earlier_split = context.picture.annex.is_depth, -1
    facts.best = facts.ceiling = facts.parent_cost = facts.promise = -1
    if list_count(context):
        facts.reference_distance = magnitude(distance_to(context, &context.references[0][0]))
    if parent != NULL:
        facts.parent_split, facts.parent_area = IN_QUARTERS, 4 << 2 * node.blank.log2_size
        facts.parent_cost = parent.best.cost if parent.best.cost < NO_COST else -1
    if best.cost < NO_COST:
        facts.costs[UNSPLIT] = facts.best = best.cost
        facts.rate = rate_cost(search, best.sink.bits)
        facts.mode, facts.has_residual = best.cu.mode, best.cu.has_residual
        facts.source = node.source.planes[0]
        facts.rebuilt = make_plane(best.reconstruction.luma, facts.block.width)
        _find_neighbours(context.picture, &facts)
    return admits_split(search.picture.course, search.journal, &facts, IN_QUARTERS)
