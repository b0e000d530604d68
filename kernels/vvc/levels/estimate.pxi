"""A quick guess at the cost of a block's levels and distortion."""


cdef Cost estimate_block(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth,
) noexcept nogil:
    cdef Task task
    set_task(&task, context, cu, index, component, spectrum, worth)
    cdef int threshold = value_of_units(&task, SMALLEST_LAST), rank, value
    cdef int64_t gain = 0
    cdef Cost rest = 4 * ONE_BIT
    for rank in range(task.count):
        value = spectrum.values[rank]
        if magnitude(value) > threshold:
            gain += value * value
            rest += task.unit_cost // 3 + 6 * ONE_BIT
            rest += 2 * ONE_BIT * max(floor_log2(units_of_value(&task, value) | 1) - 8, 0)
    return min(cost_without_levels(&task), cost_after_gain(&task, gain) + rest)
