"""Chooses the levels of a block that skips the transform, one by one in the order of its syntax."""


cdef struct SkippedSearch:
    const Task* task
    const Rates* rates
    bint is_differential
    int back  # how far before a level lies the one that BDPCM adds it to
    int budget
    bint is_implied  # whether the level in hand is the last chance of its group to have one
    int64_t errors
    Cost bits
    # Both have a row and a column of zeros before them. Without BDPCM they are equal.
    int16_t levels[MAP_SIZE]
    int16_t sums[MAP_SIZE]


cdef struct SkippedTrial:
    int level
    int bins
    int errors
    Cost bits


cdef inline int _map_index(int place) noexcept nogil:
    return MAP_ORIGIN + (place >> 5) * MAP_STRIDE + (place & 31)


cdef inline int _squared_error(const SkippedSearch* search, int value, int total) noexcept nogil:
    cdef const Scaling* scaling = &search.task.scaling
    value -= _scaled(total, FLAT_WEIGHT * scaling.scale, scaling.shift)
    return value * value


cdef inline Cost _skipped_cost(
    const SkippedSearch* search, int64_t errors, Cost bits
) noexcept nogil:
    return cost_of_errors(errors, search.task.worth) + bits


cdef inline SkippedTrial _try_skipped_level(
    const SkippedSearch* search, int at, int value, int base, int level
) noexcept nogil:
    cdef BinCoder coder = counting_coder(&search.rates.bins)
    cdef SkippedLevel seen = skipped_level(
        level, search.levels[at - 1], search.levels[at - MAP_STRIDE], search.is_differential
    )
    cdef int bins = 0
    if search.budget < 4:
        put_bypassed_level(&coder, level)
    else:
        bins = put_skipped_flags(&coder, &seen, search.is_differential, search.is_implied and level)
        bins += put_skipped_steps(&coder, seen.size)
        if seen.size >= 10:
            put_remainder(&coder, (seen.size - 10) >> 1, 1)
    return SkippedTrial(level, bins, _squared_error(search, value, base + level), coder.bits)


cdef inline bint _choose_skipped_level(SkippedSearch* search, int at, int value) noexcept nogil:
    """Tries the two levels round a value. Returns whether it takes one that is not zero."""
    cdef int base = search.sums[at - search.back] if search.is_differential else 0
    cdef int wanted = _sign_of(value) * units_of_value(search.task, value)
    wanted -= base * (2 << UNIT_SHIFT)
    cdef int sign = _sign_of(wanted), size = magnitude(wanted)
    if not search.rates.uses_rdoq:
        size += ROUNDING
    cdef int lower = size >> (UNIT_SHIFT + 1)
    cdef SkippedTrial best = _try_skipped_level(search, at, value, base, sign * lower), other
    # Rounding up from below a third is seldom worth a trial.
    if search.rates.uses_rdoq and size - (lower << (UNIT_SHIFT + 1)) > ROUNDING:
        other = _try_skipped_level(search, at, value, base, sign * (lower + 1))
        if _skipped_cost(search, other.errors - best.errors, other.bits - best.bits) < 0:
            best = other
    search.levels[at], search.sums[at] = best.level, base + best.level
    search.budget -= best.bins
    search.errors += best.errors
    search.bits += best.bits
    return best.level != 0


cdef inline int64_t _empty_skipped_group(
    SkippedSearch* search, const uint16_t* places, const int16_t* values, int count
) noexcept nogil:
    """Clears a group's levels, and returns its squared error then."""
    cdef int64_t errors = 0
    cdef int rank, at
    for rank in range(count):
        at = _map_index(places[rank])
        search.levels[at] = 0
        search.sums[at] = search.sums[at - search.back] if search.is_differential else 0
        errors += _squared_error(search, values[rank], search.sums[at])
    return errors


cdef bint _choose_skipped_group(
    SkippedSearch* search, int first, const int32_t* flag_rates
) noexcept nogil:
    """Returns whether the group gets any level."""
    cdef const uint16_t* places = &search.task.order.places[first]
    cdef const int16_t* values = &search.task.spectrum.values[first]
    cdef int count = search.task.order.layout.group_size, budget = search.budget, rank
    cdef int64_t errors = search.errors + _empty_skipped_group(search, places, values, count)
    cdef Cost bits = search.bits + flag_rates[0]
    cdef bint is_coded = False
    if search.is_differential or (
        dsp.vvc.find_last(values, count, value_of_units(search.task, 1 << UNIT_SHIFT)) >= 0
    ):
        search.bits += flag_rates[1]
        for rank in range(count):
            search.is_implied = rank == count - 1 and not is_coded
            is_coded |= _choose_skipped_level(search, _map_index(places[rank]), values[rank])
    if is_coded:
        if not search.rates.uses_rdoq or (
            _skipped_cost(search, search.errors - errors, search.bits - bits) < 0
        ):
            return True
        _empty_skipped_group(search, places, values, count)
    search.errors, search.bits, search.budget = errors, bits, budget
    return False


cdef Cost choose_skipped_levels(
    TransformBlock* block, const Task* task, const Rates* rates, bint is_differential,
    bint is_vertical,
) noexcept nogil:
    """Sets the block, and returns the cost of its bits and distortion."""
    cdef const Order* order = task.order
    cdef int width = task.area.width, height = task.area.height, group, x, y
    cdef uint64_t coded = 0  # a bit for each group, in rows of 8
    cdef int count = order.count >> order.log2_group_size
    cdef int32_t[2] implied = [0, 0]
    cdef const int32_t* flag_rates
    cdef SkippedSearch search
    search.task, search.rates = task, rates
    search.is_differential, search.back = is_differential, MAP_STRIDE if is_vertical else 1
    search.budget, search.errors, search.bits = context_bin_budget(&order.layout), 0, 0
    memset(search.levels, 0, (height + 2) * MAP_STRIDE * sizeof(int16_t))
    memset(search.sums, 0, (height + 2) * MAP_STRIDE * sizeof(int16_t))
    for group in range(count):
        x, y = order.layout.groups.xs[group], order.layout.groups.ys[group]
        flag_rates = rates.bins.bins[skipped_group_model(coded, x, y)]
        if group == count - 1 and not coded:
            flag_rates = implied
        if _choose_skipped_group(&search, group << order.log2_group_size, flag_rates):
            coded |= <uint64_t>1 << (8 * y + x)
    if not coded:
        return NO_LEVELS
    for y in range(height):
        memcpy(
            block.levels + y * width, &search.levels[MAP_ORIGIN + y * MAP_STRIDE],
            width * sizeof(int16_t),
        )
    block.last, block.columns, block.rows = 0, width, height
    block.bits = search.bits
    cdef BinCoder coder = counting_coder(&rates.bins)
    if search.budget < 4:
        # The search does not follow in which of the passes the budget ends.
        write_skipped_levels(&coder, block, task.area, is_differential)
        block.bits = coder.bits
    return _skipped_cost(&search, search.errors, block.bits)
