"""Tries residual prediction and illumination compensation on top of a whole CU's motion."""


cdef inline bint has_layer_tools(const Search* search) noexcept nogil:
    cdef const SliceContext* context = search.context
    return is_on(context, TOOL_RESIDUAL_PREDICTION) or is_on(context, TOOL_ILLUMINATION)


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
            try_variant(search, node, &cu, &best)
            cu.marks = node.blank.marks
        if has_residual_weight(search.context, &cu):
            for weight in range(FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT + 1):
                cu.tools.residual_prediction.weight = weight
                try_variant(search, node, &cu, &best)
    code_best_variant(search, node, &best)
