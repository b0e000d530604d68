"""The Viterbi search over one group of levels. vvc_levels.h explains the terms."""


cdef struct Survivor:
    int cost
    int bins
    int origin
    uint32_t choices  # two bits for each rank, the latest lowest: the quantiser and the parity
    uint64_t tallies  # a byte for each place to come, the next lowest


cdef struct Place:
    # What is known of one coefficient before any path reaches it.
    int rank
    int size  # in units, and within the brackets
    int outer_tally
    int start_cost
    uint64_t reaches
    const Candidates* candidates
    const ZoneRates* rates


cdef inline int _size_in_units(int value, const Gauge* gauge) noexcept nogil:
    cdef int size = round_shift(abs(value) * gauge.inverse, gauge.inverse_shift)
    return min(size, LAST_BRACKET << UNIT_SHIFT)


cdef inline int _bracket_of(int size) noexcept nogil:
    return (size + BRACKET_BIAS) >> UNIT_SHIFT


cdef inline int _outer_tally(
    const Trellis* trellis, const GroupShape* shape, int rank
) noexcept nogil:
    cdef int source, total = 0
    for source in range(7):
        if shape.sources[source][rank] < 16:
            total += trellis.neighbours[source // 3][shape.sources[source][rank]]
    return total


cdef inline int _error_cost(const Place* place, int slot, int weight) noexcept nogil:
    """What a candidate's squared error costs more than a zero's."""
    cdef const int16_t* powers = place.candidates.powers[slot]
    return ((powers[1] << UNIT_SHIFT) - 2 * place.size * powers[0]) * weight & -256


cdef inline int _rate_cost(
    const Place* place, const Survivor* path, int state, int parity, int budget
) noexcept nogil:
    cdef const Candidates* candidates = place.candidates
    cdef int tally = (path.tallies & 255) + (place.outer_tally if path.origin < STARTS_HERE else 0)
    cdef int slot = 4 * parity + state, context = 0, rate, step
    if path.bins + 4 > budget:
        for step in range(3):
            context += tally > RICE_TALLIES[step]
        rate = candidates.bypassed_rates[parity][4 * state + context]
        return candidates.bypassed_costs[slot] + (rate << BYTE_RATE_SHIFT)
    context = SIGNIFICANCE_BY_TALLY[min(tally, 15)]
    rate = place.rates.significance[candidates.zeros][parity][4 * state + context]
    context = EXCESS_BY_TALLY_LESS_6[min(tally, 21) - 6] if tally >= 6 else 0
    rate += 2 * place.rates.greater[parity][(candidates.rows[slot] >> BYTE_RATE_SHIFT) + context]
    return candidates.plain_costs[slot] + (rate << BYTE_RATE_SHIFT)


cdef inline Survivor _extended(const Survivor* paths, const Place* place, int cost) noexcept nogil:
    """The path that a tagged cost stands for."""
    cdef int tag = cost & 15
    cdef Survivor path = Survivor(0, 0, STARTS_HERE + place.rank, 0, 0)
    if not tag & TAG_STARTS:
        path = paths[tag >> 2]
    path.cost = cost - tag
    path.bins += place.candidates.bins[tag]
    path.choices = 4 * path.choices + 2 * (tag >> 3) + (tag & 1)
    path.tallies = (path.tallies >> 8) + place.reaches * place.candidates.tallies[tag]
    return path


cdef inline void _step(
    Survivor* paths, const Place* place, const Trellis* trellis, const LevelRates* rates
) noexcept nogil:
    cdef int[8] costs
    cdef Survivor[4] before
    cdef int slot, state, parity, rate
    for slot in range(8):
        state, parity = slot & 3, slot >> 2
        costs[slot] = paths[state].cost + _rate_cost(
            place, &paths[state], state, parity, trellis.budget
        )
        if state == 0 and trellis.start_cost < NO_PATH // 2:
            rate = 2 * rates.greater_of_last[parity][place.candidates.rows[slot] >> BYTE_RATE_SHIFT]
            costs[slot] = min(
                costs[slot],
                place.start_cost + place.candidates.last_costs[slot] + (rate << BYTE_RATE_SHIFT),
            )
        costs[slot] += _error_cost(place, slot, trellis.weight)
    memcpy(before, paths, sizeof(before))
    # QStateTransTable (7.4.12.11), read backwards.
    paths[0] = _extended(before, place, min(costs[0], costs[5]))
    paths[1] = _extended(before, place, min(costs[2], costs[7]))
    paths[2] = _extended(before, place, min(costs[1], costs[4]))
    paths[3] = _extended(before, place, min(costs[3], costs[6]))


cdef inline void _list_indices(
    int16_t* indices, const Survivor* path, const int* brackets, int first, bint is_dependent
) noexcept nogil:
    cdef int rank, choice
    memset(indices, 0, 16 * sizeof(int16_t))
    for rank in range(1 + (first if path.origin < STARTS_HERE else path.origin - STARTS_HERE)):
        choice = path.choices >> 2 * rank
        indices[rank] = candidate_index(brackets[rank], choice >> 1 & is_dependent, choice & 1)


cdef void advance_trellis(
    Trellis* trellis, GroupPaths* out, const int16_t* values, int first,
    const Candidates* candidates, const LevelRates* rates, const GroupShape* shape,
    const int32_t* last_x_costs, const int32_t* last_y_costs,
) noexcept nogil:
    cdef Survivor[4] paths
    cdef int[16] brackets
    cdef Place place
    cdef int state, rank, x, y, folded, ahead, best = 0
    for state in range(4):
        paths[state] = Survivor(trellis.costs[state], trellis.bins[state], state, 0, 0)
    for rank in range(first, -1, -1):
        x, y = shape.xs[rank], shape.ys[rank]
        place.rank, place.size = rank, _size_in_units(values[rank], &trellis.gauge)
        brackets[rank] = _bracket_of(place.size)
        folded = max(brackets[rank] - (BRACKETS - 4), 0) & -4
        place.size -= folded << UNIT_SHIFT
        place.candidates = &candidates[brackets[rank] - folded]
        place.rates = &rates.zones[ZONE_BY_DIAGONAL[min(trellis.diagonal + x + y, 15)]]
        place.outer_tally = _outer_tally(trellis, shape, rank)
        place.start_cost = trellis.start_cost + last_x_costs[x] + last_y_costs[y]
        place.reaches = 0
        for ahead in range(TALLY_REACH):
            place.reaches |= <uint64_t>(shape.reaches[rank][ahead] & 1) << 8 * ahead
        _step(paths, &place, trellis, rates)
    for state in range(4):
        trellis.costs[state], trellis.bins[state] = paths[state].cost, paths[state].bins
        out.origins[state] = paths[state].origin
        _list_indices(
            out.indices[state], &paths[state], brackets, first, trellis.gauge.is_dependent
        )
        if paths[state].cost < paths[best].cost:
            best = state
    for rank in range(16):
        out.tallies[rank] = tally_of_level((out.indices[best][rank] + 1) >> 1)


cdef void install_vvc_trellis(VvcDsp* table) noexcept:
    table.advance_trellis = advance_trellis
