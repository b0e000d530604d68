"""Picks the quantiser for a block, stores its levels, and keeps them only if they pay."""


cdef inline bint _has_index(const int16_t* indices, int count) noexcept nogil:
    cdef uint64_t[4] words
    memcpy(words, indices, sizeof(words))
    return (words[0] | words[1] | words[2] | words[3] if count == 16 else words[0]) != 0


cdef inline int64_t _place_levels(
    TransformBlock* block, const Task* task, const Choice* choice
) noexcept nogil:
    """Sets the levels and their corner. Returns how much they lower the values' squared error."""
    cdef const Order* order = task.order
    cdef int size = order.layout.group_size, stride = level_stride(task.area.width)
    cdef int number, first, count = 0, right = 0, bottom = 0
    cdef int[64] firsts
    cdef int64_t gain = 0
    for number in range((choice.last >> order.log2_group_size) + 1):
        first = number << order.log2_group_size
        if choice.groups >> number & 1 and _has_index(&choice.indices[first], size):
            firsts[count], count = first, count + 1
            right = max(right, order.places[first] & 31)
            bottom = max(bottom, order.places[first] >> 5)
    block.columns = right + (1 << order.layout.log2_group_width)
    block.rows = bottom + (1 << order.layout.log2_group_height)
    if count * size < block.rows * stride:
        memset(block.levels, 0, block.rows * stride * sizeof(int16_t))
    for first in firsts[:count]:
        gain += dsp.vvc.place_group(
            block.levels, stride, &choice.indices[first], &task.spectrum.values[first],
            &order.places[first], size, order.is_square, &task.gauge,
        )
    return gain


cdef inline bint _fits_brackets(const Task* task, int last) noexcept nogil:
    cdef int largest = value_of_units(task, (BRACKETS - 1) << UNIT_SHIFT)
    return (
        task.spectrum.kept_energy <= largest * largest
        or dsp.vvc.find_last(task.spectrum.values, last + 1, largest) < 0
    )


cdef inline Cost _trellis_gain(const Task* task, int64_t gain) noexcept nogil:
    """What the trellis took a gain to be worth."""
    cdef int64_t inverse = task.gauge.inverse
    cdef int shift = 2 * (task.gauge.inverse_shift + UNIT_SHIFT) - 10 - (BIT_SHIFT - 6)
    return gain * (inverse * inverse * trellis_weight(task) >> 10) >> shift


cdef Cost _choose_levels(
    TransformBlock* block, const SliceContext* context, const Task* task, const Rates* rates,
    int coded_size, int last, Cost flag_cost,
) noexcept nogil:
    """Sets a transformed block, and returns the cost of its bits and distortion."""
    cdef Choice choice
    cdef Cost saving = 0
    cdef bint knows_bits = rates.uses_rdoq and _fits_brackets(task, last)
    if rates.uses_rdoq or task.gauge.is_dependent:
        saving = -search_trellis(&choice, task, rates, coded_size, last)
        if knows_bits and saving <= flag_cost and trellis_weight(task) < MAX_WEIGHT:
            return NO_LEVELS
    else:
        round_values(&choice, task)
        if choice.last < 0:
            return NO_LEVELS
    if context.parameters.sh_sign_data_hiding_used_flag:
        hide_signs(&choice, task)
        knows_bits = False

    cdef int64_t gain = _place_levels(block, task, &choice)
    cdef BinCoder coder = counting_coder(&rates.bins)
    cdef const Order* coded_order = order_of(
        min(task.area.width, coded_size), min(task.area.height, coded_size)
    )
    block.last = coded_rank(task, coded_order, choice.last)
    if knows_bits:
        block.bits = _trellis_gain(task, gain) - saving
    else:
        write_levels(&coder, context, block, task.area, task.is_chroma, coded_size)
        block.bits = coder.bits
    return block.bits + cost_after_gain(task, gain)


cdef Cost quantise_block(
    const SliceContext* context, const Rates* rates, CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth, Cost flag_cost,
) noexcept nogil:
    cdef TransformBlock* block = &cu.units[index].blocks[component]
    cdef Task task
    set_task(&task, context, cu, index, component, spectrum, worth)
    cdef int last = dsp.vvc.find_last(
        spectrum.values, task.count, value_that_saves(&task, BLOCK_SAVING)
    )
    cdef Cost cost = NO_LEVELS, empty_cost = cost_without_levels(&task)
    if last >= 0 and task.is_skipped:
        cost = choose_skipped_levels(
            block, &task, rates, cu.intra.is_differential[task.is_chroma],
            (cu.intra.chroma if component else cu.intra.luma) == VERTICAL,
        )
    elif last >= 0:
        cost = _choose_levels(
            block, context, &task, rates, coded_side(context, cu, task.area, task.is_chroma), last,
            flag_cost,
        )
    block.is_coded = cost + flag_cost < empty_cost
    if block.is_coded:
        return cost
    block.last = block.columns = block.rows = block.bits = 0
    return empty_cost
