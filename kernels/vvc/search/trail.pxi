"""The trail: a tree's decisions in coding order, and the walk that codes them.

The search appends to the trail as to a stack. A walk adapts the models to part of it, completes
the CUs of a tree that is final, or writes them.
"""


cdef struct Step:
    # A node's split. After NO_SPLIT follow a `Leaf`, its transform units and their levels.
    int size  # in bytes, with all that follows
    int16_t split
    int16_t modes


cdef struct Leaf:
    uint64_t tools
    CodingUnit cu


cdef struct Walk:
    const SliceContext* context
    BinCoder coder
    CarriedState carried
    Step* step
    Search* completer  # NULL unless the CUs are to be completed


cdef inline Step* next_step(const Step* step) noexcept nogil:
    return <Step*>(<uint8_t*>step + step.size)


cdef inline Leaf* leaf_of(const Step* step) noexcept nogil:
    return <Leaf*>(step + 1)


cdef inline int _level_count(const CodingUnit* cu, int index, int component) noexcept nogil:
    if not has_levels(&cu.units[index], component):
        return 0
    cdef int width = transform_area(cu, index, component).width
    return (level_stride(width) * cu.units[index].blocks[component].rows + 3) & -4


cdef CodingUnit* cu_of(const Step* step) noexcept nogil:
    """The CU of a step, with its pointers set for where the step now lies."""
    cdef CodingUnit* cu = &leaf_of(step).cu
    cu.units = <TransformUnit*>(cu + 1)
    cdef int16_t* levels = <int16_t*>(cu.units + cu.unit_count)
    cdef int index, component
    for index in range(cu.unit_count if cu.has_residual else 0):
        for component in range(3):
            cu.units[index].blocks[component].levels = levels
            levels += _level_count(cu, index, component)
    return cu


cdef inline Step* push_split(Search* search, int split, int modes) noexcept nogil:
    cdef Step* step = <Step*>search.trail_end
    step[0] = Step(sizeof(Step), split, modes)
    search.trail_end += sizeof(Step)
    return step


cdef void push_cu(Search* search, const CodingUnit* cu) noexcept nogil:
    cdef Step* step = push_split(search, NO_SPLIT, ANY_MODE)
    cdef uint8_t* end = <uint8_t*>(leaf_of(step) + 1)
    cdef int index, component, size
    leaf_of(step).cu = cu[0]
    memcpy(end, cu.units, cu.unit_count * sizeof(TransformUnit))
    end += cu.unit_count * sizeof(TransformUnit)
    for index in range(cu.unit_count if cu.has_residual else 0):
        for component in range(3):
            size = _level_count(cu, index, component) * sizeof(int16_t)
            if size:
                memcpy(end, cu.units[index].blocks[component].levels, size)
                end += size
    step.size, search.trail_end = end - <uint8_t*>step, end


cdef void record_steps(Search* search, const uint8_t* start, const uint8_t* end) noexcept nogil:
    """Shows the CUs on a part of the trail to their neighbours."""
    cdef const Step* step = <const Step*>start
    cdef const CodingUnit* cu
    while <const uint8_t*>step < end:
        if step.split == NO_SPLIT:
            cu = cu_of(step)
            spread_motion(search.context, cu, &search.field)
            record_cu(search.context, cu, &search.field)
        step = next_step(step)


cdef void _complete(Walk* walk, const Node* node, Leaf* leaf) noexcept nogil:
    """Does all that the decoder does after the syntax, so that the two cannot differ."""
    cdef Search* search = walk.completer
    cdef CodingUnit* cu = &leaf.cu
    if cu.mode != MODE_INTRA:
        derive_motion(walk.context, cu, &walk.carried.histories)
        update_histories(&walk.carried.histories, walk.context, cu)
    complete_cu(walk.context, cu, &search.field, &search.refined)
    leaf.tools = used_tools(walk.context, node, cu, &search.field)


cdef void _walk_cu(Walk* walk, const Node* node) noexcept nogil:
    cdef CodingUnit* cu = cu_of(walk.step)
    code_prediction(&walk.coder, walk.context, node, cu)
    write_units(&walk.coder, walk.context, cu, &walk.carried.qp)
    settle_qps(&walk.carried.qp, walk.context, cu)
    if walk.completer != NULL:
        _complete(walk, node, leaf_of(walk.step))
    walk.step = next_step(walk.step)


cdef inline Node local_chroma_node(const SliceContext* context, const Node* node) noexcept nogil:
    """The one chroma CU of a node whose luma was split into intra blocks."""
    cdef Node chroma = tree_root(context, node, CHROMA_TREE)
    chroma.modes = ONLY_INTRA
    return chroma


cdef void walk_tree(Walk* walk, const Node* node) noexcept nogil:
    cdef const SliceContext* context = walk.context
    cdef int split = code_split(&walk.coder, context, node, walk.step.split), index
    cdef Node[4] children
    enter_node(&walk.carried.qp, context, node)
    if split == NO_SPLIT:
        _walk_cu(walk, node)
        return
    cdef int modes = code_modes(&walk.coder, context, node, split, walk.step.modes)
    walk.step = next_step(walk.step)
    for index in range(split_node(context, node, split, modes, children)):
        walk_tree(walk, &children[index])
    if modes == ONLY_INTRA and node.modes == ANY_MODE:
        children[0] = local_chroma_node(context, node)
        _walk_cu(walk, &children[0])


cdef inline Walk start_walk(
    const SliceContext* context, Model* models, const CarriedState* carried, const uint8_t* start
) noexcept nogil:
    return Walk(context, BinCoder(NULL, 0, models, NULL), carried[0], <Step*>start, NULL)
