"""Chooses a block's levels: plain rounding or RDOQ, and then the parities that hide signs.

Costs here are relative to coding no level at all. An error is counted in 256ths of a step, so a
cost is 4096 times its square plus the level rate weight times the rate.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from viewlab.kernels.coding.arithmetic cimport floor_log2, magnitude, trailing_zeros
from viewlab.kernels.coding.models cimport (
    BIT_SHIFT, LAST_SIG_COEFF_X_PREFIX, LAST_SIG_COEFF_Y_PREFIX, ONE_BIT, bin_bits
)
from viewlab.kernels.coding.scans cimport (
    Scan, greater1_model, greater2_model, group_flag_model, group_pattern, group_start, has_group,
    last_group_rank, last_prefix, last_suffix_length, level_model_set, next_ones, next_rice, scan_of
)
from viewlab.kernels.coding.state cimport SLICE_I, bit_depth_of
from viewlab.kernels.coding.transform cimport SCAN_VERTICAL, may_hide_signs
from viewlab.kernels.dsp.table cimport dsp
from viewlab.kernels.search.workspace cimport NO_COST, Cost

cdef int[6] SCALES = [26214, 23302, 20560, 18396, 16384, 14564]

cdef enum:
    # Rounding offsets, in 512ths of a step. RDOQ starts a little below a half, since the rate of
    # the higher level always outweighs so small a gain.
    RDOQ_ROUNDING = 224
    INTRA_ROUNDING = 171
    INTER_ROUNDING = 85
    NO_MODEL = 0


cdef struct LevelCoder:
    # How a level would be coded at some place in the scan.
    uint8_t significance
    uint8_t greater1
    uint8_t greater2
    uint8_t rice


cdef struct Ending:
    # A level that could be the block's last.
    int rank  # 16 times its group's rank, plus its own
    Cost saving  # the cost of all that lies beyond it, and of the flags that it then implies


cdef struct Quantizer:
    TransformBlock* block
    const Scan* scan
    const Models* models
    const int16_t* coefficients
    int scale
    int shift
    int64_t rate_weight  # zero without RDOQ
    Cost cost
    bint follows_large
    int ending_count
    Ending endings[1024]
    LevelCoder coders[1024]  # by rank


cdef inline int64_t _exact_level(const Quantizer* quantizer, int offset) noexcept nogil:
    return magnitude(quantizer.coefficients[offset]) * quantizer.scale >> (quantizer.shift - 8)


cdef inline Cost _error_change(int64_t exact, int64_t level) noexcept nogil:
    return level * ((level << 8) - 2 * exact) * (1 << 20)


cdef inline int _size_bits(const Models* models, LevelCoder coder, int level) noexcept nogil:
    """Of a level that is not zero, with its sign but without its significance flag."""
    cdef int bits = ONE_BIT, rest = level - 1
    if coder.greater1 != NO_MODEL:
        bits += bin_bits(models, coder.greater1, level > 1)
        if level == 1:
            return bits
        rest -= 1
        if coder.greater2 != NO_MODEL:
            bits += bin_bits(models, coder.greater2, level > 2)
            if level == 2:
                return bits
            rest -= 1
    if rest >> coder.rice < 4:
        return bits + (((rest >> coder.rice) + 1 + coder.rice) << BIT_SHIFT)
    return bits + ((4 + 2 * floor_log2(rest - (2 << coder.rice)) - coder.rice) << BIT_SHIFT)


cdef inline Cost _level_cost(
    const Quantizer* quantizer, LevelCoder coder, int64_t exact, int level
) noexcept nogil:
    cdef int bits = bin_bits(quantizer.models, coder.significance, level != 0)
    if level:
        bits += _size_bits(quantizer.models, coder, level)
    return _error_change(exact, level) + quantizer.rate_weight * bits


cdef inline uint32_t _occupied_ranks(const int16_t* levels, const Scan* scan) noexcept nogil:
    cdef uint32_t ranks = 0
    cdef int rank
    for rank in range(16):
        ranks |= <uint32_t>(levels[scan.offsets[rank]] != 0) << rank
    return ranks


cdef inline void _clear_group(TransformBlock* block, int place) noexcept nogil:
    cdef int16_t* levels = block.levels + group_start(place, block.log2_size)
    cdef int row
    for row in range(4):
        memset(levels + (row << block.log2_size), 0, 4 * sizeof(int16_t))
    block.groups &= ~(<uint64_t>1 << place)


cdef inline bint _choose_group_levels(
    Quantizer* quantizer, int group_rank, int pattern, bint is_last_group
) noexcept nogil:
    """Lowers each level where that pays. Returns whether a greater1 flag is set."""
    cdef const Scan* scan = quantizer.scan
    cdef const uint8_t* significance = scan.significance[group_rank != 0][pattern]
    cdef int start = group_start(scan.group_places[group_rank], quantizer.block.log2_size)
    cdef int16_t* levels = quantizer.block.levels + start
    cdef LevelCoder* coders = &quantizer.coders[16 * group_rank]
    cdef int model_set = level_model_set(
        quantizer.block.component, group_rank, quantizer.follows_large
    )
    cdef LevelCoder coder = LevelCoder(
        0, greater1_model(model_set, 1), greater2_model(model_set), 0
    )
    cdef int rank, level, offset, ones = 1, count = 0, first_rank = 15
    cdef int64_t exact
    cdef Cost total = quantizer.cost, cost, lower_cost
    if is_last_group:
        while not levels[scan.offsets[first_rank]]:
            first_rank -= 1
    for rank in range(first_rank, -1, -1):
        offset = scan.offsets[rank]
        coder.significance = significance[rank]
        coders[rank] = coder
        level = magnitude(levels[offset])
        if level == 0:
            total += quantizer.rate_weight * bin_bits(quantizer.models, coder.significance, 0)
            continue
        exact = _exact_level(quantizer, start + offset)
        cost = _level_cost(quantizer, coder, exact, level)
        # Whether the very last level goes is left to the choice of the ending.
        if level > 1 or quantizer.ending_count:
            lower_cost = _level_cost(quantizer, coder, exact, level - 1)
            if lower_cost < cost:
                cost, level = lower_cost, level - 1
                levels[offset] = level if levels[offset] > 0 else -level
        if level:
            quantizer.endings[quantizer.ending_count] = Ending(
                16 * group_rank + rank,
                total + quantizer.rate_weight * bin_bits(quantizer.models, coder.significance, 1),
            )
            quantizer.ending_count += 1
            count += 1
            coder.rice = next_rice(coder.rice, level)
            if count <= 8:
                ones = next_ones(ones, level > 1)
            coder.greater1 = greater1_model(model_set, ones) if count < 8 else NO_MODEL
            if level > 1:
                coder.greater2 = NO_MODEL
        total += cost
    quantizer.cost = total
    return ones == 0


cdef void _choose_levels(Quantizer* quantizer) noexcept nogil:
    cdef TransformBlock* block = quantizer.block
    cdef int last_group = last_group_rank(quantizer.scan, block.groups, block.log2_size)
    cdef int group_rank, place, pattern, model, endings_before
    cdef bint has_flag, has_large
    cdef Cost empty_cost = 0
    quantizer.cost, quantizer.ending_count, quantizer.follows_large = 0, 0, False
    for group_rank in range(last_group, -1, -1):
        place = quantizer.scan.group_places[group_rank]
        pattern = group_pattern(block.groups, place)
        has_flag = 0 < group_rank < last_group
        if has_flag:
            model = group_flag_model(block.component, pattern)
            empty_cost = quantizer.cost + quantizer.rate_weight * bin_bits(
                quantizer.models, model, 0
            )
            if not has_group(block.groups, place):
                quantizer.cost = empty_cost
                continue
            quantizer.cost += quantizer.rate_weight * bin_bits(quantizer.models, model, 1)
        endings_before = quantizer.ending_count
        has_large = _choose_group_levels(quantizer, group_rank, pattern, group_rank == last_group)
        if has_flag and empty_cost <= quantizer.cost:
            quantizer.cost, quantizer.ending_count = empty_cost, endings_before
        if quantizer.ending_count == endings_before:
            _clear_group(block, place)
        else:
            quantizer.follows_large = has_large


cdef inline int _offset_of(const Quantizer* quantizer, int rank) noexcept nogil:
    return (
        group_start(quantizer.scan.group_places[rank >> 4], quantizer.block.log2_size)
        + quantizer.scan.offsets[rank & 15]
    )


cdef inline void _tabulate_prefix_bits(
    const Quantizer* quantizer, int model, int* bits
) noexcept nogil:
    cdef int prefix, ones = 0, largest = 2 * quantizer.block.log2_size - 1, own
    for prefix in range(largest):
        own = model + quantizer.scan.last_model + (prefix >> quantizer.scan.last_shift)
        bits[prefix] = ones + bin_bits(quantizer.models, own, 0)
        bits[prefix] += last_suffix_length(prefix) << BIT_SHIFT
        ones += bin_bits(quantizer.models, own, 1)
    bits[largest] = ones + (last_suffix_length(largest) << BIT_SHIFT)


cdef void _choose_ending(Quantizer* quantizer, int flag_bits) noexcept nogil:
    """Drops trailing ones, or every level, where that pays."""
    cdef TransformBlock* block = quantizer.block
    cdef int[2][10] prefix_bits
    cdef int index, offset, bits, kept = quantizer.ending_count
    cdef bint is_swapped = block.scan == SCAN_VERTICAL
    cdef Cost cost, best = 0
    _tabulate_prefix_bits(quantizer, LAST_SIG_COEFF_X_PREFIX, prefix_bits[is_swapped])
    _tabulate_prefix_bits(quantizer, LAST_SIG_COEFF_Y_PREFIX, prefix_bits[not is_swapped])
    for index in range(quantizer.ending_count):
        offset = _offset_of(quantizer, quantizer.endings[index].rank)
        bits = (
            flag_bits
            + prefix_bits[0][last_prefix(offset & ((1 << block.log2_size) - 1))]
            + prefix_bits[1][last_prefix(offset >> block.log2_size)]
        )
        cost = quantizer.cost - quantizer.endings[index].saving + quantizer.rate_weight * bits
        if cost < best:
            best, kept = cost, index
        if magnitude(block.levels[offset]) > 1:
            break
    if kept == quantizer.ending_count:
        block.groups = 0
        return
    cdef int group_rank, last_group = quantizer.endings[kept].rank >> 4
    for index in range(kept):
        block.levels[_offset_of(quantizer, quantizer.endings[index].rank)] = 0
        group_rank = quantizer.endings[index].rank >> 4
        if group_rank != last_group:
            block.groups &= ~(<uint64_t>1 << quantizer.scan.group_places[group_rank])


cdef inline Cost _change_cost(
    const Quantizer* quantizer, int rank, int64_t exact, int level, int changed
) noexcept nogil:
    if quantizer.rate_weight == 0:
        return _error_change(exact, changed) - _error_change(exact, level)
    cdef LevelCoder coder = quantizer.coders[rank]
    return _level_cost(quantizer, coder, exact, changed) - _level_cost(
        quantizer, coder, exact, level
    )


cdef void _hide_sign(Quantizer* quantizer, int group_rank, bint is_last_group) noexcept nogil:
    """Makes the group's parity tell its first sign, by the cheapest change of one level."""
    cdef const Scan* scan = quantizer.scan
    cdef int start = group_start(scan.group_places[group_rank], quantizer.block.log2_size)
    cdef int16_t* levels = quantizer.block.levels + start
    cdef const int16_t* coefficients = quantizer.coefficients + start
    cdef uint32_t ranks = _occupied_ranks(levels, scan)
    cdef int first = trailing_zeros(ranks), last = floor_log2(ranks)
    if last - first < 4:
        return
    cdef int rank, offset, level, changed, total = 0, best_offset = 0, best_level = 0
    for rank in range(first, last + 1):
        total += levels[scan.offsets[rank]]
    cdef bint is_negative = levels[scan.offsets[first]] < 0
    if total & 1 == is_negative:
        return
    cdef int64_t exact
    cdef Cost cost, best = NO_COST
    for rank in range(last + 1 if is_last_group else 16):
        offset = scan.offsets[rank]
        if rank < first and (coefficients[offset] < 0) != is_negative:
            continue
        level, exact = magnitude(levels[offset]), _exact_level(quantizer, start + offset)
        for changed in range(level - 1 if level > (rank == first) else level + 1, level + 2, 2):
            cost = _change_cost(quantizer, 16 * group_rank + rank, exact, level, changed)
            if changed == 0 and is_last_group and rank == last:
                cost -= quantizer.rate_weight * ONE_BIT  # the flags before it go too
            if cost < best and changed <= 32767:
                best, best_offset, best_level = cost, offset, changed
    levels[best_offset] = -best_level if coefficients[best_offset] < 0 else best_level


cdef void quantize(
    const Search* search,
    const Models* models,
    const int16_t* coefficients,
    int flag_bits,
    TransformBlock* block,
) noexcept nogil:
    """`flag_bits` is how much more a set coded block flag costs than a cleared one."""
    cdef Quantizer quantizer
    cdef int qp = search.prices.component_qps[block.component], rounding = RDOQ_ROUNDING
    quantizer.scale = SCALES[qp % 6]
    quantizer.shift = (
        29 + qp // 6 - bit_depth_of(search.context.picture, block.component) - block.log2_size
    )
    if not search.picture.uses_rdoq:
        rounding = (
            INTRA_ROUNDING if search.context.parameters.slice_type == SLICE_I else INTER_ROUNDING
        )
    block.groups = dsp.quantize(
        block.levels, coefficients, block.log2_size, quantizer.scale,
        rounding << (quantizer.shift - 9), quantizer.shift,
    )
    if not block.groups:
        return
    quantizer.block, quantizer.scan, quantizer.models = block, scan_of(block), models
    quantizer.coefficients, quantizer.rate_weight = coefficients, 0
    if search.picture.uses_rdoq:
        quantizer.rate_weight = search.prices.level_rate_weights[block.component]
        _choose_levels(&quantizer)
        _choose_ending(&quantizer, flag_bits)
    if not (block.groups and may_hide_signs(search.context, block)):
        return
    cdef int group_rank, last_group = last_group_rank(quantizer.scan, block.groups, block.log2_size)
    for group_rank in range(last_group + 1):
        if has_group(block.groups, quantizer.scan.group_places[group_rank]):
            _hide_sign(&quantizer, group_rank, group_rank == last_group)
