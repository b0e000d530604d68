"""Codes a CU's residual. Luma decides the shape of the transform tree, and chroma follows it."""


cdef struct TreeSearch:
    # The windows start at the CU.
    Search* search
    const CodingUnit* cu
    BinSink* sink  # takes the levels alone; the tree's flags are priced but left to the CU
    Window source
    Window prediction
    Window reconstruction
    Residual residual


cdef enum:
    FEWEST_LEVEL_BITS = 4  # a last position, a size and a sign


cdef struct BlockTrial:
    # One component of one leaf, and the best way to code it so far.
    TransformBlock block
    Plane source
    Plane prediction
    int flag_model
    Cost best
    BinSink sink


cdef inline Cost _distortion(
    const Search* search, const BlockTrial* trial, Plane samples
) noexcept nogil:
    cdef int size = 1 << trial.block.log2_size
    return search.prices.distortion_weights[trial.block.component] * <int64_t>dsp.sse(
        trial.source.samples, trial.source.stride, samples.samples, samples.stride, size, size
    )


cdef inline bint _try_levels(
    const TreeSearch* tree, BlockTrial* trial, TransformBlock* block, Plane out
) noexcept nogil:
    """Transforms, quantises and rebuilds the block. Returns whether that is the new best."""
    cdef const Search* search = tree.search
    cdef int16_t[MAX_TU_SIZE * MAX_TU_SIZE + 16] coefficients
    cdef int set_bits = bin_bits(&tree.sink.models, trial.flag_model, 1)
    cdef int clear_bits = bin_bits(&tree.sink.models, trial.flag_model, 0)
    dsp.forward_transform(
        coefficients, trial.source.samples, trial.source.stride, trial.prediction.samples,
        trial.prediction.stride, block.log2_size, transform_kind(block),
        bit_depth_of(search.context.picture, block.component),
    )
    quantize(search, &tree.sink.models, coefficients, set_bits - clear_bits, block)
    if not block.groups:
        return False
    cdef BinSink sink = tree.sink[0]
    write_levels(&sink, search.context, block)
    cdef Cost rate = rate_cost(search, sink.bits - tree.sink.bits + set_bits)
    if rate >= trial.best:
        return False
    add_residual(
        search.context, block, search.prices.component_qps[block.component], trial.prediction, out
    )
    cdef Cost distortion = _distortion(search, trial, out)
    if distortion + rate >= trial.best:
        return False
    trial.best, trial.sink = distortion + rate, sink
    return True


cdef void _try_transform_skip(const TreeSearch* tree, BlockTrial* trial, Plane out) noexcept nogil:
    cdef int16_t[16 + 16] levels
    cdef Sample[16 + 16] samples
    cdef TransformBlock block = trial.block
    block.skips_transform, block.levels = True, levels
    if _try_levels(tree, trial, &block, make_plane(samples, 4)):
        trial.block.skips_transform, trial.block.groups = True, block.groups
        memcpy(trial.block.levels, levels, 16 * sizeof(int16_t))
        copy_square(out, make_plane(samples, 4), 4)


cdef Cost _code_block(
    TreeSearch* tree, TreeNode node, int component, Border* border
) noexcept nogil:
    """Codes a transform block. A `border` that is not NULL spares an intra block its own."""
    cdef const Search* search = tree.search
    cdef int x = node.x - tree.cu.x, y = node.y - tree.cu.y
    cdef Plane out = component_at(&tree.reconstruction, component, x, y)
    cdef Border own_border
    cdef BlockTrial trial
    trial.block = describe_block(
        tree.cu, node, component, levels_at(&tree.residual, component, node.index)
    )
    trial.source = component_at(&tree.source, component, x, y)
    trial.prediction = component_at(&tree.prediction, component, x, y)
    trial.flag_model = cbf_model(node, component)
    if tree.cu.mode == MODE_INTRA:
        if border == NULL:
            border = &own_border
            gather_border(
                search.context, tree.cu, component, node.x, node.y, trial.block.log2_size, border
            )
        predict_intra_block(search.context, node, border, trial.block.intra_mode, trial.prediction)

    cdef Cost distortion = _distortion(search, &trial, trial.prediction)
    trial.best = distortion + rate_cost(search, bin_bits(&tree.sink.models, trial.flag_model, 0))
    if not is_cheaper_than_bits(search, distortion, FEWEST_LEVEL_BITS):
        if not _try_levels(tree, &trial, &trial.block, out):
            trial.block.groups = 0
        if (
            may_skip_transform(search.context, &trial.block)
            and (tree.cu.mode == MODE_INTRA or search.effort.inter_transform_skip)
            and not is_cheaper_than_bits(search, trial.best, 3 * FEWEST_LEVEL_BITS)
        ):
            _try_transform_skip(tree, &trial, out)

    if trial.block.groups:
        tree.sink[0] = trial.sink
    else:
        copy_square(out, trial.prediction, 1 << trial.block.log2_size)
    tree.residual.units[node.index].groups[component] = trial.block.groups
    tree.residual.units[node.index].skips_transform[component] = trial.block.skips_transform
    return trial.best


cdef void copy_residual(
    const Residual* out, const Residual* source, int index, int log2_size, int first, int end
) noexcept nogil:
    """Copies the leaves below a node, with the levels of the components first to end - 1."""
    cdef const TransformUnit* unit
    cdef int component, log2_side, stop = index + unit_count(log2_size)
    while index < stop:
        unit = &source.units[index]
        out.units[index] = unit[0]
        for component in range(first, end):
            if unit.groups[component]:
                log2_side = max(unit.log2_size - subsampling(component), 2)
                memcpy(
                    levels_at(out, component, index),
                    levels_at(source, component, index),
                    sizeof(int16_t) << (2 * log2_side),
                )
        index += unit_count(unit.log2_size)


cdef inline void _transfer_node(
    const TreeSearch* tree, TreeNode node, bint is_chroma, Snapshot* snapshot, bint is_saving
) noexcept nogil:
    cdef Window saved = buffer_window(&snapshot.reconstruction, 1 << node.log2_size)
    cdef Residual residual = residual_at(&snapshot.residual, 0)
    cdef int component, size = 1 << (node.log2_size - is_chroma), end = 3 if is_chroma else 1
    cdef Plane live
    for component in range(is_chroma, end):
        live = component_at(&tree.reconstruction, component, node.x - tree.cu.x, node.y - tree.cu.y)
        if is_saving:
            copy_square(saved.planes[component], live, size)
        else:
            copy_square(live, saved.planes[component], size)
    if is_saving:
        copy_residual(&residual, &tree.residual, node.index, node.log2_size, is_chroma, end)
    else:
        copy_residual(&tree.residual, &residual, node.index, node.log2_size, is_chroma, end)


cdef void save_node(
    const TreeSearch* tree, TreeNode node, bint is_chroma, Snapshot* snapshot
) noexcept nogil:
    snapshot.sink = tree.sink[0]
    _transfer_node(tree, node, is_chroma, snapshot, True)


cdef void restore_node(
    TreeSearch* tree, TreeNode node, bint is_chroma, Snapshot* snapshot
) noexcept nogil:
    tree.sink[0] = snapshot.sink
    _transfer_node(tree, node, is_chroma, snapshot, False)


cdef Cost _search_children(
    TreeSearch* tree, TreeNode node, int depth_left, Cost limit
) noexcept nogil:
    cdef Cost total = 0
    cdef int quadrant
    for quadrant in range(4):
        total += search_luma_tree(tree, child_node(node, quadrant), depth_left, NULL)
        if total >= limit:
            break
    return total


cdef inline Cost _split_flag_cost(
    const TreeSearch* tree, TreeNode node, bint is_split
) noexcept nogil:
    return rate_cost(
        tree.search, bin_bits(&tree.sink.models, split_transform_model(node), is_split)
    )


cdef Cost try_luma_split(
    TreeSearch* tree, TreeNode node, int depth_left, Cost whole, const BinSink* before
) noexcept nogil:
    """Replaces a node that was coded whole by its four children, if they are cheaper."""
    cdef Search* search = tree.search
    if transform_split_rule(search.context, tree.cu, node) != MAY_SPLIT:
        return whole
    whole += _split_flag_cost(tree, node, False)
    if depth_left <= 0 or is_cheaper_than_bits(
        search, whole, search.effort.transform_split_floor
    ):
        return whole
    cdef Snapshot* snapshot = &search.split_snapshots[node.log2_size - 3]
    cdef Cost flag_cost = _split_flag_cost(tree, node, True)
    save_node(tree, node, False, snapshot)
    tree.sink[0] = before[0]
    cdef Cost split = _search_children(tree, node, depth_left - 1, whole - flag_cost)
    split += flag_cost
    if split < whole:
        return split
    restore_node(tree, node, False, snapshot)
    return whole


cdef Cost search_luma_tree(
    TreeSearch* tree, TreeNode node, int depth_left, Border* border
) noexcept nogil:
    """Tries up to `depth_left` optional splits. A negative depth leaves the split flag unpriced."""
    if transform_split_rule(tree.search.context, tree.cu, node) == ALWAYS_SPLIT:
        return _search_children(tree, node, depth_left - 1, NO_COST)
    cdef TransformUnit* unit = &tree.residual.units[node.index]
    cdef BinSink before
    if depth_left > 0:
        before = tree.sink[0]
    unit.log2_size, unit.groups[1], unit.groups[2] = node.log2_size, 0, 0
    cdef Cost whole = _code_block(tree, node, 0, border)
    if depth_left < 0:
        return whole
    return try_luma_split(tree, node, depth_left, whole, &before)


cdef Cost code_chroma_tree(TreeSearch* tree, TreeNode node) noexcept nogil:
    cdef Cost total = 0
    cdef int quadrant, component
    if node.log2_size > 3 and tree.residual.units[node.index].log2_size < node.log2_size:
        for quadrant in range(4):
            total += code_chroma_tree(tree, child_node(node, quadrant))
    else:
        for component in range(1, tree.search.context.picture.data.component_count):
            total += _code_block(tree, node, component, NULL)
    return total
