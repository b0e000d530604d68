"""Chooses a block's levels: plain rounding or RDOQ, and then the parities that hide signs."""


cdef int[6] SCALES = [26214, 23302, 20560, 18396, 16384, 14564]

cdef enum:
    # Rounding offsets, in 512ths of a step. RDOQ starts a little below a half, since the rate of
    # the higher level always outweighs so small a gain.
    RDOQ_ROUNDING = 224
    INTRA_ROUNDING = 171
    INTER_ROUNDING = 85
    NEW_LEVEL_BITS = ONE_BIT + (ONE_BIT >> 1)  # a sign and a typical greater1 flag
    EARLIER_ENDING_BITS = 2 * ONE_BIT  # saved on the last position and the flags before it


cdef inline Cost _change(Cost cost, int rank, bint is_raise) noexcept nogil:
    """Packs a change under its cost, so that `min` picks the cheapest without a branch."""
    return cost * 32 + 2 * rank + is_raise


cdef inline Cost _cheapest_change(
    const Levels* levels, int group_rank, uint32_t raisable, uint32_t lowerable
) noexcept nogil:
    """The cheapest change of one level in a group. The masks have a bit for each rank."""
    cdef const PricedGroup* priced = &levels.groups[group_rank]
    cdef int start = group_start(levels.scan.group_places[group_rank], levels.block.log2_size)
    cdef uint32_t known = priced.ranks if levels.rate_weight else 0, ranks = raisable & known
    cdef Cost cost, best = NO_COST
    cdef int64_t exact
    cdef int rank, offset, level
    while ranks:
        rank = trailing_zeros(ranks)
        ranks &= ranks - 1
        cost = priced.lower_costs[rank] if (lowerable >> rank) & 1 else NO_COST
        best = min(best, _change(cost, rank, False), _change(priced.raise_costs[rank], rank, True))
    ranks = raisable & ~known
    while ranks:
        rank = trailing_zeros(ranks)
        ranks &= ranks - 1
        offset = start + levels.scan.offsets[rank]
        level, exact = magnitude(levels.block.levels[offset]), exact_level(levels, offset)
        cost = raise_error(exact, level)
        if levels.rate_weight:
            cost += levels.rate_weight * (
                NEW_LEVEL_BITS
                + <int>bin_bits(levels.models, priced.significance[rank], 1)
                - <int>bin_bits(levels.models, priced.significance[rank], 0)
            )
        elif (lowerable >> rank) & 1:
            best = min(best, _change(-raise_error(exact, level - 1), rank, False))
        best = min(best, _change(cost, rank, True))
    return best


cdef void _hide_sign(Levels* levels, int group_rank, bint is_last_group) noexcept nogil:
    """Makes the group's parity tell its first sign, by the cheapest change of one level."""
    cdef const Scan* scan = levels.scan
    cdef int start = group_start(scan.group_places[group_rank], levels.block.log2_size)
    cdef int16_t* values = levels.block.levels + start
    cdef const int16_t* coefficients = levels.coefficients + start
    cdef uint32_t occupied = occupied_ranks(values, scan)
    cdef int first = trailing_zeros(occupied), last = floor_log2(occupied), rank, total = 0
    if last - first < 4:
        return
    for rank in range(16):
        total += values[(rank >> 2 << levels.block.log2_size) + (rank & 3)]
    cdef int first_value = values[scan.offsets[first]]
    if total & 1 == (first_value < 0):
        return
    # The first level must stay, and a new one before it must have its sign.
    cdef uint32_t lowerable = occupied ^ ((magnitude(first_value) == 1) << first)
    cdef uint32_t raisable = (2 << last) - 1 if is_last_group else 0xFFFF
    for rank in range(first):
        raisable ^= ((coefficients[scan.offsets[rank]] < 0) != (first_value < 0)) << rank
    if is_last_group and levels.rate_weight and magnitude(values[scan.offsets[last]]) == 1:
        levels.groups[group_rank].lower_costs[last] -= levels.rate_weight * EARLIER_ENDING_BITS
    cdef Cost change = _cheapest_change(levels, group_rank, raisable, lowerable)
    cdef int offset = scan.offsets[(change >> 1) & 15]
    values[offset] += 1 if (change & 1) == (coefficients[offset] >= 0) else -1


cdef void quantize(
    const Search* search,
    const Models* models,
    const int16_t* coefficients,
    int flag_bits,
    TransformBlock* block,
) noexcept nogil:
    """Quantises a block. `flag_bits` is how much more a set coded block flag costs."""
    cdef Levels levels
    cdef int qp = search.prices.component_qps[block.component], rounding = RDOQ_ROUNDING
    levels.scale = SCALES[qp % 6]
    levels.shift = (
        29 + qp // 6 - bit_depth_of(search.context.picture, block.component) - block.log2_size
    )
    if not search.picture.uses_rdoq:
        rounding = (
            INTRA_ROUNDING if search.context.parameters.slice_type == SLICE_I else INTER_ROUNDING
        )
    block.groups = dsp.quantize(
        block.levels, coefficients, block.log2_size, levels.scale,
        rounding << (levels.shift - 9), levels.shift,
    )
    if not block.groups:
        return
    levels.block, levels.scan, levels.models = block, scan_of(block), models
    levels.coefficients, levels.rate_weight = coefficients, 0
    if search.picture.uses_rdoq:
        levels.rate_weight = search.prices.level_rate_weights[block.component]
        optimise_levels(&levels, flag_bits)
    if not (block.groups and may_hide_signs(search.context, block)):
        return
    cdef int group_rank, last_group = last_group_rank(levels.scan, block.groups, block.log2_size)
    for group_rank in range(last_group + 1):
        if has_group(block.groups, levels.scan.group_places[group_rank]):
            _hide_sign(&levels, group_rank, group_rank == last_group)
