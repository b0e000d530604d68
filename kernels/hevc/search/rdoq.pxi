"""Rate-distortion optimised quantisation: lowers levels, and drops groups and trailing ones."""


cdef enum:
    TABULATED = 64

# The bits of coeff_abs_level_remaining, by Rice parameter and by the value plus 3. The three
# entries before the first value stand for levels that the flags alone describe.
cdef int[5][TABULATED] REMAINDER_BITS


cdef struct Ending:
    # A level that could be the block's last.
    int group_rank
    int offset
    Cost saving  # the cost of all that lies beyond it, and of the flags that it then implies


cdef struct Walk:
    # Goes backward through the scan, as the syntax does.
    Levels* levels
    Cost cost
    bint follows_large
    int ending_count
    Ending endings[1024]


cdef struct LevelCoder:
    # How the next level of a group would be coded.
    int flag_bits[4]  # by the level, up to 3
    int base  # the lowest level that has a remainder
    int rice


cdef inline int _remainder_bits(int value, int rice) noexcept nogil:
    if value >> rice < 4:
        return ((value >> rice) + 1 + rice) << BIT_SHIFT
    return (4 + 2 * floor_log2(value - (2 << rice)) - rice) << BIT_SHIFT


cdef void _tabulate_remainders() noexcept:
    cdef int rice, value
    for rice in range(5):
        for value in range(TABULATED - 3):
            REMAINDER_BITS[rice][value + 3] = _remainder_bits(value, rice)


_tabulate_remainders()


cdef inline int _level_bits(const LevelCoder* coder, int level) noexcept nogil:
    cdef int rest = level - coder.base
    return coder.flag_bits[min(level, 3)] + (
        REMAINDER_BITS[coder.rice][rest + 3] if rest + 3 < TABULATED
        else _remainder_bits(rest, coder.rice)
    )


cdef inline void _price_flags(
    LevelCoder* coder, const Models* models, int model_set, int ones, int has_greater1, int bits
) noexcept nogil:
    """Prices a level's flags. `bits` is what any level costs: its significance and its sign."""
    cdef int has_greater2 = has_greater1 & (ones != 0)
    cdef int greater1 = greater1_model(model_set, ones), greater2 = greater2_model(model_set)
    coder.base = 1 + has_greater1 + has_greater2
    coder.flag_bits[1] = bits + has_greater1 * bin_bits(models, greater1, 0)
    bits += has_greater1 * bin_bits(models, greater1, 1)
    coder.flag_bits[2] = bits + has_greater2 * bin_bits(models, greater2, 0)
    coder.flag_bits[3] = bits + has_greater2 * bin_bits(models, greater2, 1)


cdef inline bint _lower_levels(
    Walk* walk, int group_rank, int pattern, bint is_last_group
) noexcept nogil:
    """Lowers each level of a group where that pays. Returns whether a greater1 flag is set."""
    cdef Levels* levels = walk.levels
    cdef const Scan* scan = levels.scan
    cdef const Models* models = levels.models
    cdef PricedGroup* priced = &levels.groups[group_rank]
    cdef int start = group_start(scan.group_places[group_rank], levels.block.log2_size)
    cdef int16_t* values = levels.block.levels + start
    cdef int model_set = level_model_set(levels.block.component, group_rank, walk.follows_large)
    cdef uint32_t remaining = occupied_ranks(values, scan)
    cdef int64_t weight = levels.rate_weight, exact
    priced.significance = scan.significance[group_rank != 0][pattern]
    priced.ranks = remaining

    # The walk is charged for a cleared significance flag at every rank, and a level for the rest.
    cdef int[17] zero_bits_below
    cdef int rank, end = floor_log2(remaining) + 1 if is_last_group else 16
    zero_bits_below[0] = 0
    for rank in range(end):
        zero_bits_below[rank + 1] = zero_bits_below[rank] + bin_bits(
            models, priced.significance[rank], 0
        )
    cdef Cost total = walk.cost + weight * zero_bits_below[end], cost, lower_cost, raise_cost

    cdef LevelCoder coder
    cdef int level, offset, bits, switch_bits, is_lowered, ones = 1, count = 0
    cdef int endings = walk.ending_count, has_greater1
    coder.flag_bits[0], coder.rice = 0, 0
    while remaining:
        rank = floor_log2(remaining)
        remaining ^= 1 << rank
        offset = scan.offsets[rank]
        level, exact = magnitude(values[offset]), exact_level(levels, start + offset)

        switch_bits = (
            <int>bin_bits(models, priced.significance[rank], 1)
            - (zero_bits_below[rank + 1] - zero_bits_below[rank])
        )
        has_greater1 = count < 8
        _price_flags(&coder, models, model_set, ones, has_greater1, switch_bits + ONE_BIT)

        bits = _level_bits(&coder, level)
        cost = level * ((<int64_t>level << 8) - 2 * exact) * (1 << 20) + weight * bits
        raise_cost = raise_error(exact, level) + weight * (_level_bits(&coder, level + 1) - bits)
        lower_cost = weight * (_level_bits(&coder, level - 1) - bits) - raise_error(
            exact, level - 1
        )
        # Whether the very last level goes is left to the choice of the ending.
        is_lowered = (lower_cost < 0) & ((level > 1) | (endings != 0))
        if is_lowered:
            level -= 1
            values[offset] = level if values[offset] > 0 else -level
            cost += lower_cost
            raise_cost = -lower_cost
            lower_cost = -raise_error(exact, level - 1) - weight * ONE_BIT
        priced.raise_costs[rank], priced.lower_costs[rank] = raise_cost, lower_cost
        if level:
            walk.endings[endings] = Ending(
                group_rank, start + offset, total + weight * (switch_bits - zero_bits_below[rank])
            )
            endings += 1
            count += 1
            coder.rice = next_rice(coder.rice, level)
            ones = next_ones(ones, (level > 1) & has_greater1)
            total += cost
    walk.cost, walk.ending_count = total, endings
    return ones == 0


cdef inline void _clear_group(TransformBlock* block, int place) noexcept nogil:
    cdef int16_t* values = block.levels + group_start(place, block.log2_size)
    cdef int row
    for row in range(4):
        memset(values + (row << block.log2_size), 0, 4 * sizeof(int16_t))
    block.groups &= ~(<uint64_t>1 << place)


cdef void _choose_groups(Walk* walk) noexcept nogil:
    cdef const Levels* levels = walk.levels
    cdef TransformBlock* block = levels.block
    cdef int last_group = last_group_rank(levels.scan, block.groups, block.log2_size)
    cdef int group_rank, place, pattern, model, endings_before
    cdef bint has_flag, has_large
    cdef Cost empty_cost = 0
    for group_rank in range(last_group, -1, -1):
        place = levels.scan.group_places[group_rank]
        pattern = group_pattern(block.groups, place)
        has_flag = 0 < group_rank < last_group
        if has_flag:
            model = group_flag_model(block.component, pattern)
            empty_cost = walk.cost + levels.rate_weight * bin_bits(levels.models, model, 0)
            if not has_group(block.groups, place):
                walk.cost = empty_cost
                continue
            walk.cost += levels.rate_weight * bin_bits(levels.models, model, 1)
        endings_before = walk.ending_count
        has_large = _lower_levels(walk, group_rank, pattern, group_rank == last_group)
        if has_flag and empty_cost <= walk.cost:
            walk.cost, walk.ending_count = empty_cost, endings_before
        if walk.ending_count == endings_before:
            _clear_group(block, place)
        else:
            walk.follows_large = has_large


cdef inline void _tabulate_prefix_bits(const Levels* levels, int model, int* bits) noexcept nogil:
    cdef int prefix, ones = 0, largest = 2 * levels.block.log2_size - 1, own
    for prefix in range(largest):
        own = model + levels.scan.last_model + (prefix >> levels.scan.last_shift)
        bits[prefix] = ones + bin_bits(levels.models, own, 0)
        bits[prefix] += last_suffix_length(prefix) << BIT_SHIFT
        ones += bin_bits(levels.models, own, 1)
    bits[largest] = ones + (last_suffix_length(largest) << BIT_SHIFT)


cdef void _choose_ending(const Walk* walk, int flag_bits) noexcept nogil:
    """Drops trailing ones, or every level, where that pays."""
    cdef const Levels* levels = walk.levels
    cdef TransformBlock* block = levels.block
    cdef int[2][10] prefix_bits
    cdef int index, offset, bits, kept = walk.ending_count
    cdef bint is_swapped = block.scan == SCAN_VERTICAL
    cdef Cost cost, best = 0
    _tabulate_prefix_bits(levels, LAST_SIG_COEFF_X_PREFIX, prefix_bits[is_swapped])
    _tabulate_prefix_bits(levels, LAST_SIG_COEFF_Y_PREFIX, prefix_bits[not is_swapped])
    for index in range(walk.ending_count):
        offset = walk.endings[index].offset
        bits = (
            flag_bits
            + prefix_bits[0][last_prefix(offset & ((1 << block.log2_size) - 1))]
            + prefix_bits[1][last_prefix(offset >> block.log2_size)]
        )
        cost = walk.cost - walk.endings[index].saving + levels.rate_weight * bits
        kept = index if cost < best else kept
        best = min(best, cost)
        if magnitude(block.levels[offset]) > 1:
            break
    if kept == walk.ending_count:
        block.groups = 0
        return
    for index in range(kept):
        block.levels[walk.endings[index].offset] = 0
        block.groups &= ~(<uint64_t>1 << levels.scan.group_places[walk.endings[index].group_rank])
    block.groups |= <uint64_t>1 << levels.scan.group_places[walk.endings[kept].group_rank]


cdef void optimise_levels(Levels* levels, int flag_bits) noexcept nogil:
    """Chooses levels by their cost. `flag_bits` is how much more a set coded block flag costs."""
    cdef Walk walk
    walk.levels, walk.cost, walk.ending_count, walk.follows_large = levels, 0, 0, False
    _choose_groups(&walk)
    _choose_ending(&walk, flag_bits)
