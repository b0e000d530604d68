"""Tells the partition guide, the split model and the journal what the search knows."""


cdef inline int64_t _known(Cost cost) noexcept nogil:
    return cost if cost < NO_COST >> 1 else -1


cdef void note_trial(
    const Search* search, const CodingUnit* cu, Cost cost, Cost rate, bint is_luma_alone
) noexcept nogil:
    cdef int kind = TRIED_MOTION + cu.syntax.kind, index = cu.syntax.candidates[0]
    if cu.mode == MODE_INTRA:
        kind = TRIED_INTRA_LUMA if is_luma_alone else TRIED_INTRA
        index = cu.intra.luma if has_luma(cu) else cu.intra.chroma
        index = -1 if has_luma(cu) and cu.intra.uses_matrix else index
    elif cu.syntax.kind == SIGNALLED:
        kind, index = TRIED_AFFINE if cu.model.points else TRIED_MOTION, -1
    if cu.mode == MODE_COPY:
        kind = TRIED_IBC
    cdef bint has_levels = cu.has_residual and has_any_levels(cu)
    note_candidate(search.journal, kind, index, 0, has_levels, cost, rate)


cdef void _bound_splits(const Search* search, NodeSearch* here) noexcept nogil:
    """Leaves a node only the splits that the guide allows, and says whether it has to take one."""
    cdef Block block = here.node.site.block
    cdef Sides sides = guided_sides(search.picture.course, block)
    cdef int shrinking = here.allowed & 1 << QUAD_SPLIT
    if max(block.width, block.height) > sides.largest:
        # Only the quad split is sure to reach any size, since the others' depth is limited.
        if not shrinking:
            shrinking = here.allowed & (
                <int>(block.height > sides.largest) << HALF_ROWS
                | <int>(block.width > sides.largest) << HALF_COLUMNS
            )
        if shrinking:
            here.allowed, here.must_split = shrinking, True
    here.smallest_side = sides.smallest


cdef void begin_steered_node(const Search* search, NodeSearch* here) noexcept nogil:
    _bound_splits(search, here)
    if search.journal != NULL:
        enter_journal(search.journal, here.node.site.block, here.node.tree, here.qp)


cdef void note_unsplit_cu(const Search* search, NodeSearch* here) noexcept nogil:
    cdef const CodingUnit* cu = &search.best.cu
    here.mode = logged_mode(cu)
    here.has_residual = cu.has_residual and has_any_levels(cu)
    here.visits, here.earlier_split = here.visit.count - 1, here.visit.split
    if search.journal != NULL:
        note_unsplit(search.journal, here.best, here.rate)


cdef void end_steered_node(const Search* search, NodeSearch* here) noexcept nogil:
    if here.costs[NO_SPLIT] < NO_COST:
        here.visit.split = here.best_split
    if search.journal != NULL:
        leave_journal(search.journal)


cdef void _find_neighbours(const Search* search, const Node* node, NodeFacts* facts) noexcept nogil:
    cdef const PictureContext* picture = search.context.picture
    cdef const Cell* cells = picture.cells[node.tree == CHROMA_TREE]
    cdef Block block = node.site.block
    cdef int place, lowest = 8, narrowest = 8
    if block.x > node.site.seen.left:
        for place in range(block.y, block.y + block.height, 4):
            lowest = min(lowest, cells[cell_index(picture, block.x - 1, place)].log2_sizes[1])
        facts.left_height = 1 << lowest
    if block.y > node.site.seen.top:
        for place in range(block.x, block.x + block.width, 4):
            narrowest = min(narrowest, cells[cell_index(picture, place, block.y - 1)].log2_sizes[0])
        facts.above_width = 1 << narrowest


cdef bint is_admitted(
    const Search* search, const NodeSearch* here, int split, const Window* rebuilt
) noexcept nogil:
    """Whether the guide and the model let a split be tried. `rebuilt` holds the best so far."""
    cdef const SliceContext* context = search.context
    cdef const Node* node = here.node
    cdef Block block = node.site.block
    cdef NodeFacts facts
    cdef int other
    memset(&facts, 0, sizeof(NodeFacts))
    for other in range(SPLIT_COUNT):
        facts.costs[other] = _known(here.costs[other])
    if here.costs[NO_SPLIT] < NO_COST:
        if smallest_part_side(block, split) < here.smallest_side:
            return False
        _find_neighbours(search, node, &facts)
        facts.mode, facts.has_residual, facts.rate = here.mode, here.has_residual, here.rate
        facts.visits, facts.earlier_split = here.visits, here.earlier_split
    facts.block, facts.qp, facts.is_chroma = block, here.qp, node.tree == CHROMA_TREE
    facts.quad_depth, facts.mtt_depth = node.quad_depth, node.depth
    if list_count(context):
        facts.reference_distance = magnitude(context.references[0][0].distance)
    facts.promise, facts.best, facts.best_split = here.promise, _known(here.best), here.best_split
    facts.ceiling, facts.parent_cost = _known(here.ceiling), -1
    if here.parent != NULL:
        facts.parent_split = here.parent.trying
        facts.parent_cost = _known(here.parent.costs[NO_SPLIT])
        facts.parent_area = here.parent.node.site.block.width * here.parent.node.site.block.height
    facts.source = component_at(&search.picture.source, 0, block.x, block.y)
    # A chroma tree's luma is final, and so is in the picture alone.
    facts.rebuilt = (picture_window(context, block) if facts.is_chroma else rebuilt[0]).planes[0]
    return admits_split(search.picture.course, search.journal, &facts, split)
