"""Chooses a transformed block's levels by a Viterbi search over the four quantiser states.

The kernel `advance_trellis` walks through one group. This file decides which groups it visits and
which are left empty. A path knows its own levels within a group, and beyond it takes those of the
cheapest path for its contexts. Without dependent quantisation the states only keep paths apart.
"""


cdef enum:
    # These trade speed for cost. A block, or a group before the last, is only searched if it has a
    # coefficient whose level would save this much distortion, as a cost.
    BLOCK_SAVING = 23 * ONE_BIT // 4
    GROUP_SAVING = 2 * ONE_BIT
    # The second quantiser is only reached through an odd level, so a last level that loses a little
    # may pay. One is tried from this size on, this many places after the last that saves enough.
    SMALLEST_LAST = 7 * (1 << UNIT_SHIFT) // 8
    LAST_REACH = 16

    LEFT_EMPTY = -1  # the origin of a path that has no level in a group
    MAX_WEIGHT = 1023
    HOPELESS_START = 16 << TRELLIS_SHIFT  # how far behind the paths it no longer pays to start one


cdef struct Search:
    Trellis trellis
    int64_t base  # what was taken off all costs to keep them small
    const Order* coded_order  # which has more groups than the spectrum under MTS and LFNST
    const LevelRates* rates
    const int32_t* last_costs[2]
    uint64_t coded  # the groups of the cheapest path, in rows of 8
    int visits
    uint8_t numbers[64]  # of the visited groups, in the spectrum's order
    uint8_t visit_at[64]  # by the group's place, in rows of 8
    GroupPaths paths[64]


cdef inline int value_that_saves(const Task* task, uint32_t saving) noexcept nogil:
    """The smallest level, of two units, lowers the squared error of a size u by 4 * (u - 1)."""
    cdef uint32_t unit_cost = min(task.unit_cost + 1, INT32_MAX)
    return value_of_units(task, (1 << UNIT_SHIFT) + (saving << (UNIT_SHIFT - 2)) // unit_cost)


cdef inline int trellis_weight(const Task* task) noexcept nogil:
    return min((task.unit_cost + 8) >> (BIT_SHIFT - 6), MAX_WEIGHT)


cdef inline int _cheapest_state(const Trellis* trellis) noexcept nogil:
    cdef int state, best = trellis.costs[0]
    for state in range(1, 4):
        best = min(best, trellis.costs[state] + state)
    return best & 3


cdef inline void _rebase(Search* search) noexcept nogil:
    cdef Trellis* trellis = &search.trellis
    cdef int64_t lowest = min(trellis.costs[_cheapest_state(trellis)], -search.base)
    cdef int state
    search.base += lowest
    for state in range(4):
        trellis.costs[state] = min(trellis.costs[state] - lowest, NO_PATH // 2)
    trellis.start_cost = -search.base if -search.base < HOPELESS_START else NO_PATH // 2


cdef inline void _take_neighbour(Search* search, int which, int x, int y) noexcept nogil:
    if (x | y) < 8 and search.coded >> (8 * y + x) & 1:
        memcpy(
            search.trellis.neighbours[which], search.paths[search.visit_at[8 * y + x]].tallies, 16
        )
    else:
        memset(search.trellis.neighbours[which], 0, 16)


cdef inline GroupPaths* _visit(
    Search* search, const Task* task, int number, int rank
) noexcept nogil:
    cdef const Layout* layout = &task.order.layout
    cdef int x = layout.groups.xs[number], y = layout.groups.ys[number]
    cdef int left = x << layout.log2_group_width, top = y << layout.log2_group_height
    cdef GroupPaths* paths = &search.paths[search.visits]
    _take_neighbour(search, 0, x + 1, y)
    _take_neighbour(search, 1, x, y + 1)
    _take_neighbour(search, 2, x + 1, y + 1)
    search.trellis.diagonal = left + top
    dsp.vvc.advance_trellis(
        &search.trellis, paths, &task.spectrum.values[number << task.order.log2_group_size], rank,
        CANDIDATES[task.gauge.is_dependent], search.rates, task.order.shape,
        search.last_costs[0] + left, search.last_costs[1] + top,
    )
    search.numbers[search.visits], search.visit_at[8 * y + x] = number, search.visits
    search.visits += 1
    return paths


cdef inline void _add_to_paths(Trellis* trellis, int cost) noexcept nogil:
    cdef int state
    for state in range(4):
        trellis.costs[state] += cost


cdef inline void _try_group(
    Search* search, const Task* task, int number, const int32_t* flag_costs
) noexcept nogil:
    """Each state gets the better of coding a group and leaving it empty, which keeps the state."""
    cdef Trellis* trellis = &search.trellis
    cdef int[4] costs, bins
    cdef int state
    _rebase(search)
    memcpy(costs, trellis.costs, sizeof(costs))
    memcpy(bins, trellis.bins, sizeof(bins))
    _add_to_paths(trellis, flag_costs[1])
    cdef GroupPaths* paths = _visit(search, task, number, task.order.layout.group_size - 1)
    for state in range(4):
        if costs[state] + flag_costs[0] <= trellis.costs[state]:
            trellis.costs[state], trellis.bins[state] = costs[state] + flag_costs[0], bins[state]
            paths.origins[state] = LEFT_EMPTY


cdef inline void _note_cheapest(Search* search, int x, int y) noexcept nogil:
    cdef int origin = search.paths[search.visits - 1].origins[_cheapest_state(&search.trellis)]
    if origin >= STARTS_HERE:
        search.coded = 0
    search.coded |= <uint64_t>(origin != LEFT_EMPTY) << (8 * y + x)


cdef inline int _next_loud_group(const Task* task, int number, int threshold) noexcept nogil:
    """The nearest group before this one that may be worth its flags, or 0."""
    cdef int shift = task.order.log2_group_size
    if number < 2:
        return 0
    return max(0, dsp.vvc.find_last(task.spectrum.values, number << shift, threshold)) >> shift


cdef inline void _search_groups(
    Search* search, const Task* task, const Rates* rates, int last
) noexcept nogil:
    cdef const Order* order = task.order
    cdef const Scan* groups = search.coded_order.layout.groups
    cdef int shift = order.log2_group_size, number = last >> shift, place, x, y
    cdef const int32_t* flag_costs
    _visit(search, task, number, last - (number << shift))
    if number == 0:
        return
    cdef int threshold = value_that_saves(task, GROUP_SAVING)
    _note_cheapest(search, order.layout.groups.xs[number], order.layout.groups.ys[number])
    place = coded_rank(task, search.coded_order, last) >> shift
    number = _next_loud_group(task, number, threshold)
    for place in range(place - 1, 0, -1):
        x, y = groups.xs[place], groups.ys[place]
        flag_costs = rates.group_costs[task.is_chroma][has_coded_neighbour(search.coded, x, y)]
        if search.coded_order.places[place << shift] != order.places[number << shift]:
            _add_to_paths(&search.trellis, flag_costs[0])
            continue
        _try_group(search, task, number, flag_costs)
        _note_cheapest(search, x, y)
        number = _next_loud_group(task, number, threshold)
    _rebase(search)
    _visit(search, task, 0, order.layout.group_size - 1)


cdef inline void _trace_back(
    Choice* choice, const Search* search, const Task* task, int state
) noexcept nogil:
    cdef int visit, origin, first
    choice.groups = 0
    for visit in range(search.visits - 1, -1, -1):
        origin = search.paths[visit].origins[state]
        if origin == LEFT_EMPTY:
            continue
        first = search.numbers[visit] << task.order.log2_group_size
        memcpy(&choice.indices[first], search.paths[visit].indices[state], 16 * sizeof(int16_t))
        choice.groups |= <uint64_t>1 << search.numbers[visit]
        if origin >= STARTS_HERE:
            choice.last = first + origin - STARTS_HERE
            return
        state = origin


cdef inline int coded_rank(const Task* task, const Order* coded_order, int rank) noexcept nogil:
    """Turns a rank in the spectrum into one in the scan of the syntax."""
    if coded_order == task.order:
        return rank
    cdef int place = task.order.places[rank]
    return scan_rank(&coded_order.layout, place & 31, place >> 5)


cdef inline Cost search_trellis(
    Choice* choice, const Task* task, const Rates* rates, int coded_size, int last
) noexcept nogil:
    """Finds the best path from a last candidate on. Returns its cost against having no level."""
    cdef Search search
    cdef LevelRates stateless
    cdef Trellis* trellis = &search.trellis
    cdef int width = task.area.width, height = task.area.height, state
    search.coded_order = order_of(min(width, coded_size), min(height, coded_size))
    search.rates = &rates.levels[task.is_chroma]
    if not task.gauge.is_dependent:
        drop_states(&stateless, search.rates)
        search.rates = &stateless
    search.last_costs[0] = rates.last_costs[task.is_chroma][0][last_table(width, coded_size)]
    search.last_costs[1] = rates.last_costs[task.is_chroma][1][last_table(height, coded_size)]
    search.base = search.coded = search.visits = 0
    for state in range(4):
        trellis.costs[state], trellis.bins[state] = NO_PATH, 0
    trellis.start_cost, trellis.budget = 0, context_bin_budget(&search.coded_order.layout)
    trellis.weight, trellis.gauge = trellis_weight(task), task.gauge
    last = dsp.vvc.find_last(
        task.spectrum.values, min(last + 1 + LAST_REACH, task.count),
        value_of_units(task, SMALLEST_LAST),
    )
    _search_groups(&search, task, rates, last)
    state = _cheapest_state(trellis)
    _trace_back(choice, &search, task, state)
    return (search.base + trellis.costs[state]) >> (TRELLIS_SHIFT - BIT_SHIFT)
