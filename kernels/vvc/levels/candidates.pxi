"""The levels that the trellis tries for each size of a coefficient, and what is fixed of them."""

# By whether quantisation is dependent, and by bracket.
cdef Candidates[2][BRACKETS] CANDIDATES


cdef void _add_candidate(
    Candidates* candidates, int bracket, int state, int parity, bint is_dependent
) noexcept:
    cdef int rules = state * is_dependent  # the state whose syntax applies
    cdef int index = candidate_index(bracket, rules >> 1, parity), level = (index + 1) >> 1
    cdef int slot = 4 * parity + state, tag = 4 * state + parity, rice, bits
    cdef int sign_cost = (level > 0) << TRELLIS_SHIFT
    cdef int cost = sign_cost
    if level >= 4:
        # The Rice parameter is 0 until the five neighbours average more than 5.
        cost += remainder_bits((level - 4) >> 1, 0) << TRELLIS_SHIFT
    candidates.powers[slot][0], candidates.powers[slot][1] = index, index * index
    candidates.plain_costs[slot] = cost + tag
    candidates.last_costs[slot] = cost + tag + TAG_STARTS if level and state == 0 else NO_PATH
    candidates.rows[slot] = greater_row(level) << BYTE_RATE_SHIFT
    candidates.tallies[tag] = candidates.tallies[tag + TAG_STARTS] = tally_of_level(level)
    candidates.bins[tag] = 1 + (level > 0) + 2 * (level > 1)
    candidates.bins[tag + TAG_STARTS] = candidates.bins[tag] - 1
    candidates.zeros += level == 0 and state & 1

    # The bytes hold what a code takes beyond the shortest of the four.
    lengths = [remainder_bits(bypassed_value(level, rules, rice), rice) for rice in range(4)]
    bits = min(lengths)
    candidates.bypassed_costs[slot] = sign_cost + (bits << TRELLIS_SHIFT) + tag
    for rice in range(4):
        candidates.bypassed_rates[parity][4 * state + rice] = min(32 * (lengths[rice] - bits), 255)


cdef void _build_candidates() noexcept:
    cdef int is_dependent, bracket, slot
    for is_dependent in range(2):
        for bracket in range(BRACKETS):
            for slot in range(8):
                _add_candidate(
                    &CANDIDATES[is_dependent][bracket], bracket, slot & 3, slot >> 2, is_dependent
                )


_build_candidates()
