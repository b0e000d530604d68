"""Writes coding_unit and what it holds (7.3.8.5 to 10). The encoder uses no PCM or bypass."""


cdef struct TreeWriter:
    BinSink* sink
    const SliceContext* context
    const CodingUnit* cu
    const Residual* residual
    QpTracker* qp
    bint with_levels


cdef void write_split_cu_flag(
    BinSink* sink, const SliceContext* context, int x, int y, int log2_size, bint is_split
) noexcept nogil:
    if cu_split_rule(context, x, y, log2_size) == MAY_SPLIT:
        put_bin(sink, split_cu_model(context, x, y, log2_size), is_split)


cdef void _write_partition(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Writes part_mode (table 9-43)."""
    if not has_part_mode(context, cu):
        return
    put_bin(sink, PART_MODE, cu.partition == PART_2Nx2N)
    if cu.mode == MODE_INTRA or cu.partition == PART_2Nx2N:
        return
    cdef bint is_limited = has_one_cut_direction(context, cu)
    if not is_limited:
        put_bin(sink, PART_MODE + 1, is_stacked(cu.partition))
        if is_smallest(context, cu) and cu.log2_size > 3 and not is_stacked(cu.partition):
            put_bin(sink, PART_MODE + 2, cu.partition != PART_NxN)
    if may_be_asymmetric(context, cu):
        put_bin(sink, PART_MODE + (1 if is_limited else 3), not is_asymmetric(cu.partition))
        if is_asymmetric(cu.partition):
            put_bypass(sink, cu.partition == PART_2NxnD or cu.partition == PART_nRx2N, 1)


cdef void _write_intra_modes(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef uint8_t[4][3] probable
    cdef int part, rank, mode, i, remaining
    for part in range(part_count(cu.partition)):
        if has_shape_flag(context, cu):
            write_shape(sink, context, cu, part)
        if cu.annex.shapes[part] or write_tool_mode(sink, context, cu.luma_modes[part]):
            continue
        most_probable_modes(context, cu, part, probable[part])
        rank = probable_rank(probable[part], cu.luma_modes[part])
        put_bin(sink, PREV_INTRA_LUMA_PRED_FLAG, rank < 3)
    for part in range(part_count(cu.partition)):
        mode = remaining = cu.luma_modes[part]
        if cu.annex.shapes[part] or mode != standard_mode(mode):
            continue
        rank = probable_rank(probable[part], mode)
        if rank < 3:
            put_bypass_unary(sink, rank, 2)
        else:
            for i in range(3):
                remaining -= probable[part][i] < mode
            put_bypass(sink, remaining, 5)
    if context.picture.data.component_count > 1:
        put_bin(sink, INTRA_CHROMA_PRED_MODE, cu.intra_chroma_pred_mode != CHROMA_FROM_LUMA)
        if cu.intra_chroma_pred_mode != CHROMA_FROM_LUMA:
            put_bypass(sink, cu.intra_chroma_pred_mode, 2)


cdef inline void _write_index(
    BinSink* sink, int model, int modelled_bins, int index, int largest
) noexcept nogil:
    """Writes a truncated unary code, whose first bins have a model each."""
    cdef int i
    for i in range(min(index + 1, modelled_bins, largest)):
        put_bin(sink, model + i, i < index)
    if modelled_bins <= index and modelled_bins < largest:
        put_bypass_unary(sink, index - modelled_bins, largest - modelled_bins)


cdef void _write_vector_difference(
    BinSink* sink, MotionVector difference, int shift
) noexcept nogil:
    cdef int[2] values = [difference.x >> shift, difference.y >> shift]
    cdef int i
    for i in range(2):
        put_bin(sink, ABS_MVD_GREATER0_FLAG, values[i] != 0)
    for i in range(2):
        if values[i]:
            put_bin(sink, ABS_MVD_GREATER1_FLAG, magnitude(values[i]) > 1)
    for i in range(2):
        if magnitude(values[i]) > 1:
            put_exp_golomb(sink, magnitude(values[i]) - 2, 1)
        if values[i]:
            put_bypass(sink, values[i] < 0, 1)


cdef void _write_merged_motion(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu, int index
) noexcept nogil:
    cdef bint by_sub_blocks = cu.tools.sbtmvp.is_merged
    if has_sub_block_merge_flag(context, cu):
        put_bin(sink, SUB_BLOCK_MERGE_FLAG + sub_block_neighbours(context, cu), by_sub_blocks)
    if by_sub_blocks:
        _write_index(sink, SUB_BLOCK_MERGE_IDX, 1, index, context.tools.sbtmvp.merge_count - 1)
    else:
        _write_index(sink, MERGE_IDX, 1, index, context.merge_count - 1)


cdef void _write_signalled_motion(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil:
    cdef const PredictionUnit* unit = &cu.parts[part]
    cdef int list_index, corner, shift = context.difference_shift
    if context.parameters.slice_type == SLICE_B:
        if allows_bi(part_block(cu, part)):
            put_bin(sink, bi_model(context, cu), is_bi(&unit.motion))
        if not is_bi(&unit.motion):
            put_bin(sink, INTER_PRED_IDC + 4, uses_list(&unit.motion, 1))
    if has_affine_flag(context, cu):
        put_bin(sink, AFFINE_FLAG + sub_block_neighbours(context, cu), is_affine(cu))
        if is_affine(cu):
            put_bin(sink, AFFINE_TYPE_FLAG, cu.tools.affine.model.points == 3)
    for list_index in range(2):
        if not uses_list(&unit.motion, list_index):
            continue
        _write_index(
            sink, REF_IDX, 2, unit.motion.references[list_index],
            context.reference_counts[list_index] - 1,
        )
        if not (list_index and context.parameters.mvd_l1_zero_flag and is_bi(&unit.motion)):
            _write_vector_difference(sink, unit.differences[list_index], shift)
            for corner in range(cu.tools.affine.model.points - 1):
                _write_vector_difference(
                    sink, cu.tools.affine.differences[list_index][corner], shift
                )
        put_bin(sink, MVP_FLAG, unit.predictors[list_index])


cdef void _write_inter_prediction(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef int part, weight = cu.tools.residual_prediction.weight
    for part in range(part_count(cu.partition)):
        if cu.mode != MODE_SKIP:
            put_bin(sink, MERGE_FLAG, cu.parts[part].merge_index != NOT_MERGED)
        if cu.parts[part].merge_index == NOT_MERGED:
            _write_signalled_motion(sink, context, cu, part)
        else:
            _write_merged_motion(sink, context, cu, cu.parts[part].merge_index)
    if has_residual_weight(context, cu):
        put_bin(sink, residual_weight_model(context, cu), weight != 0)
        if weight:
            put_bin(sink, RESIDUAL_WEIGHT + 3, weight == HALF_RESIDUAL_WEIGHT)


cdef void _write_qp_delta(const TreeWriter* tree) noexcept nogil:
    cdef int delta = tree.cu.qp - tree.qp.predicted, size = magnitude(delta), i
    for i in range(min(size + 1, 5)):
        put_bin(tree.sink, CU_QP_DELTA_ABS + (i > 0), i < size)
    if size >= 5:
        put_exp_golomb(tree.sink, size - 5, 0)
    if size:
        put_bypass(tree.sink, delta < 0, 1)
    tree.qp.current, tree.qp.has_coded_delta = tree.cu.qp, True


cdef void _write_block(const TreeWriter* tree, TreeNode node, int component) noexcept nogil:
    if not (tree.with_levels and tree.residual.units[node.index].groups[component]):
        return
    cdef TransformBlock block = describe_block(
        tree.cu, node, component, levels_at(tree.residual, component, node.index)
    )
    block.groups = tree.residual.units[node.index].groups[component]
    block.skips_transform = tree.residual.units[node.index].skips_transform[component]
    write_levels(tree.sink, tree.context, &block)


cdef void _write_tree(const TreeWriter* tree, TreeNode node, int chroma_flags) noexcept nogil:
    """Writes a transform tree. `chroma_flags` has a bit for each component of its parent."""
    cdef bint is_split = tree.residual.units[node.index].log2_size < node.log2_size, is_coded
    cdef int component, quadrant
    if transform_split_rule(tree.context, tree.cu, node) == MAY_SPLIT:
        put_bin(tree.sink, split_transform_model(node), is_split)
    for component in range(1, 3):
        if node.log2_size > 2 and (chroma_flags >> component) & 1:
            is_coded = has_levels(tree.residual, node, component)
            put_bin(tree.sink, cbf_model(node, component), is_coded)
            chroma_flags ^= (not is_coded) << component
    if is_split:
        for quadrant in range(4):
            _write_tree(tree, child_node(node, quadrant), chroma_flags)
    else:
        is_coded = tree.residual.units[node.index].groups[0] != 0
        if has_luma_cbf(tree.cu, node, chroma_flags):
            put_bin(tree.sink, cbf_model(node, 0), is_coded)
        if (is_coded or chroma_flags) and awaits_delta(tree.qp, tree.context.picture):
            _write_qp_delta(tree)
        _write_block(tree, node, 0)
    if node.log2_size == 3 or (node.log2_size > 3 and not is_split):
        for component in range(1, tree.context.picture.data.component_count):
            _write_block(tree, node, component)


cdef void write_coding_unit(
    BinSink* sink,
    const SliceContext* context,
    const CodingUnit* cu,
    const Residual* residual,
    QpTracker* qp,
    bint with_levels,
) noexcept nogil:
    """Writes a CU. Its levels have their own models, so a search may count them apart."""
    cdef TreeWriter tree = TreeWriter(sink, context, cu, residual, qp, with_levels)
    cdef bint may_be_inter = context.parameters.slice_type != SLICE_I
    if may_be_inter:
        put_bin(sink, skip_model(context, cu), cu.mode == MODE_SKIP)
    if cu.mode != MODE_SKIP:
        if is_on(context, TOOL_DEPTH_INTRA_SKIP):
            write_intra_skip(sink, cu)
            if cu.annex.intra_skip:
                return
        if may_be_inter:
            put_bin(sink, PRED_MODE_FLAG, cu.mode == MODE_INTRA)
        _write_partition(sink, context, cu)
    if cu.mode == MODE_INTRA:
        _write_intra_modes(sink, context, cu)
    else:
        _write_inter_prediction(sink, context, cu)
    if context.picture.is_annex_i:
        write_cu_extension(sink, context, cu)
    write_cu_flags(sink, context, cu)
    if context.picture.annex.is_depth:
        write_dc_offsets(sink, cu)
    if has_root_cbf(cu):
        put_bin(sink, RQT_ROOT_CBF, cu.has_residual)
    if cu.has_residual:
        _write_tree(&tree, root_node(cu), 0b110 if context.picture.data.component_count > 1 else 0)
