"""Tries residual prediction and illumination compensation on top of a whole CU's motion."""


cdef inline bint has_layer_tools(const Search* search) noexcept nogil:
    cdef const SliceContext* context = search.context
    return is_on(context, TOOL_RESIDUAL_PREDICTION) or is_on(context, TOOL_ILLUMINATION)


cdef struct Variant:
    CodingUnit cu
    Cost estimate


cdef void _try_variant(
    Search* search, CuSearch* node, const CodingUnit* cu, Variant* best
) noexcept nogil:
    cdef Window prediction = predict(search, cu)
    cdef Plane source = node.source.planes[0], luma = prediction.planes[0]
    cdef int size = 1 << cu.log2_size
    cdef int satd = dsp.satd(source.samples, source.stride, luma.samples, luma.stride, size, size)
    cdef int bits = try_without_residual(search, node, cu, &prediction)
    cdef Cost cost = estimate(search, satd >> (bit_depth_of(search.context.picture, 0) - 8), bits)
    if cost < best.estimate:
        best.cu, best.estimate = cu[0], cost


cdef void try_layer_tools(
    Search* search, CuSearch* node, const PredictionUnit* units, int count
) noexcept nogil:
    """Tries each tool on each motion without a residual, and the best by SATD with one."""
    cdef CodingUnit cu
    cdef Variant best
    cdef int index, weight
    best.estimate = NO_COST
    for index in range(count):
        cu = node.blank
        cu.parts[0] = units[index]
        if carries_flag(search.context, &cu, ILLUMINATION_FLAG):
            set_flag(&cu, ILLUMINATION_FLAG)
            _try_variant(search, node, &cu, &best)
            cu.marks = node.blank.marks
        if has_residual_weight(search.context, &cu):
            for weight in range(FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT + 1):
                cu.tools.residual_prediction.weight = weight
                _try_variant(search, node, &cu, &best)
    if is_within(best.estimate, node.best_estimate, search.effort.merge_margin):
        try_inter(search, node, &best.cu, True)
