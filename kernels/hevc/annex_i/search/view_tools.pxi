"""Tries 3D-HEVC's residual prediction and illumination compensation on a whole CU's motion."""


cdef bint _may_predict_residual(const SliceContext* context, const Motion* motion) noexcept nogil:
    """Beside inter-view motion, HTM takes a list's first picture where I.8.5.3.3.3 has the nearest.

    Both must be the same. Motion that is borrowed from the other view is always temporal.
    """
    cdef const int* nearest = &context.annex.nearest_references[0]
    return not prediction_kind(context, motion) & INTER_VIEW or (
        nearest[0] == 0 and (nearest[1] == 0 or list_count(context) == 1)
    )


cdef void _try_illumination(
    Search* search, CuSearch* node, CodingUnit* cu, Variant* best
) noexcept nogil:
    if prediction_kind(search.context, &cu.parts[0].motion) & INTER_VIEW:
        if has_illumination_flag(search.context, cu):
            try_variant(search, node, cu, best)


cdef void _try_weights(
    Search* search, CuSearch* node, CodingUnit* cu, Variant* best
) noexcept nogil:
    cdef int weight
    if _may_predict_residual(search.context, &cu.parts[0].motion):
        for weight in range(1, 3):
            cu.annex.residual_weight = weight
            try_variant(search, node, cu, best)


cdef void _try_merged(
    Search* search, CuSearch* node, CodingUnit* cu, Variant* best
) noexcept nogil:
    """Tries the tool that the CU has set. Each tool has a merge list of its own."""
    cdef MergeList merge
    cdef Ranking ranking
    cdef int place
    rank_merge_candidates(search, node, cu, 0, &merge, &ranking)
    for place in range(min(ranking.count, search.effort.layer_tool_trials)):
        _take_candidate(&cu.parts[0], &merge, ranking.options[place])
        if cu.annex.compensates_illumination:
            _try_illumination(search, node, cu, best)
        else:
            _try_weights(search, node, cu, best)


cdef void try_merged_view_tools(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef Variant best
    best.estimate = NO_COST
    if is_on(search.context, TOOL_ILLUMINATION):
        cu.annex.compensates_illumination = True
        _try_merged(search, node, &cu, &best)
    if is_wanted(search, TOOL_RESIDUAL_PREDICTION):
        cu.annex.compensates_illumination, cu.annex.residual_weight = False, 1
        _try_merged(search, node, &cu, &best)
    code_best_variant(search, node, &best)


cdef void try_signalled_view_tools(
    Search* search, CuSearch* node, const PredictionUnit* units, int count
) noexcept nogil:
    cdef CodingUnit cu
    cdef Variant best
    cdef int index
    best.estimate = NO_COST
    for index in range(count):
        cu = node.blank
        cu.parts[0], cu.annex.compensates_illumination = units[index], True
        _try_illumination(search, node, &cu, &best)
        cu.annex.compensates_illumination = False
        if is_wanted(search, TOOL_RESIDUAL_PREDICTION):
            _try_weights(search, node, &cu, &best)
    code_best_variant(search, node, &best)


cdef void settle_illumination(const PictureSearch* picture) noexcept nogil:
    """Spares the slice the CU flags that would all be zero."""
    cdef SliceContext* context = picture.context
    cdef const CodingUnit* cu
    cdef bint is_used = False, is_used_first = False
    cdef int x, y
    for y in range(0, context.picture.data.height, 8):
        for x in range(0, context.picture.data.width, 8):
            cu = covering_cu(picture, x, y)
            if cu.annex.compensates_illumination:
                is_used, is_used_first = True, is_used_first or cu.parts[0].merge_index == 0
    context.parameters.slice_ic_enabled_flag = is_used
    context.parameters.slice_ic_disabled_merge_zero_idx_flag = is_used and not is_used_first
    if not is_used:
        remove_tool(&context.acting, TOOL_ILLUMINATION)
