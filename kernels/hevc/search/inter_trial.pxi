"""Codes a CU with given motion, without a residual and with one."""


cdef int64_t try_without_residual(
    Search* search, CuSearch* node, const CodingUnit* cu, const Window* prediction
) noexcept nogil:
    """Submits the CU without a residual, and returns its bits."""
    cdef Candidate* trial = begin_trial(node, cu)
    trial.cu.has_residual = False
    if not has_root_cbf(cu):
        trial.cu.mode = MODE_SKIP
    submit_samples(search, node, prediction)
    return trial.sink.bits


cdef bint _try_with_residual(
    Search* search, CuSearch* node, const CodingUnit* cu, const Window* prediction
) noexcept nogil:
    """Submits the CU with a residual. Returns False if that came out empty."""
    cdef Candidate* trial = begin_trial(node, cu)
    cdef TreeNode root = root_node(cu)
    cdef TreeSearch tree = TreeSearch(
        search, &trial.cu, &trial.sink, node.source, prediction[0],
        buffer_window(&trial.reconstruction, 1 << cu.log2_size), residual_at(&trial.residual, 0),
    )
    cdef Cost luma_cost = search_luma_tree(&tree, root, search.effort.inter_transform_depth, NULL)
    if luma_cost >= node.best.cost:
        return has_levels(&tree.residual, root, 0)
    code_chroma_tree(&tree, root)
    trial.cu.has_residual = has_any_levels(&tree.residual, root)
    if not trial.cu.has_residual:
        return False
    submit_trial(search, node, &tree.reconstruction)
    return True


cdef Window predict(Search* search, const CodingUnit* cu) noexcept nogil:
    cdef Window prediction = buffer_window(&search.prediction, 1 << cu.log2_size)
    predict_inter_cu(search.context, cu, &prediction)
    return prediction


cdef bint try_inter(
    Search* search, CuSearch* node, const CodingUnit* cu, bint with_residual
) noexcept nogil:
    """Tries the CU without a residual, and perhaps with. Returns whether that had levels."""
    cdef Window prediction = predict(search, cu)
    try_without_residual(search, node, cu, &prediction)
    if not with_residual:
        return False
    if search.context.picture.annex.is_depth:
        if has_dc_only_flag(search.context, cu):
            try_inter_offset(search, node, cu, prediction.planes[0])
        if is_worth_a_transform(search, node):
            _try_with_residual(search, node, cu, &prediction)
        return True
    return _try_with_residual(search, node, cu, &prediction)
