"""Writes residual_coding (7.3.8.11)."""


cdef struct WrittenGroup:
    # The levels of a 4x4 group that are not zero, last first.
    uint32_t ranks  # a bit for each one's rank in the scan
    uint32_t signs
    uint32_t large  # a bit for each one that is above 1
    int count
    int sizes[17]


cdef inline void _collect(
    const int16_t* levels, const Scan* scan, WrittenGroup* group
) noexcept nogil:
    cdef uint32_t ranks = occupied_ranks(levels, scan), remaining = ranks, signs = 0, large = 0
    cdef int rank, level, count = 0
    while remaining:
        rank = floor_log2(remaining)
        remaining ^= 1 << rank
        level = levels[scan.offsets[rank]]
        group.sizes[count] = magnitude(level)
        signs = 2 * signs + (level < 0)
        large |= (magnitude(level) > 1) << count
        count += 1
    group.ranks, group.signs, group.large, group.count = ranks, signs, large, count


cdef inline void _write_last_prefix(
    BinSink* sink, const Scan* scan, int log2_size, int model, int prefix
) noexcept nogil:
    cdef int i
    model += scan.last_model
    for i in range(prefix):
        put_bin(sink, model + (i >> scan.last_shift), 1)
    if prefix < 2 * log2_size - 1:
        put_bin(sink, model + (prefix >> scan.last_shift), 0)


cdef inline void _write_last_position(
    BinSink* sink, const TransformBlock* block, const Scan* scan, int position
) noexcept nogil:
    cdef int x = position & ((1 << block.log2_size) - 1), y = position >> block.log2_size
    if block.scan == SCAN_VERTICAL:
        x, y = y, x
    cdef int x_prefix = last_prefix(x), y_prefix = last_prefix(y)
    cdef int x_length = last_suffix_length(x_prefix), y_length = last_suffix_length(y_prefix)
    _write_last_prefix(sink, scan, block.log2_size, LAST_SIG_COEFF_X_PREFIX, x_prefix)
    _write_last_prefix(sink, scan, block.log2_size, LAST_SIG_COEFF_Y_PREFIX, y_prefix)
    put_bypass(sink, x & ((1 << x_length) - 1), x_length)
    put_bypass(sink, y & ((1 << y_length) - 1), y_length)


cdef inline void _write_remainder(BinSink* sink, int value, int rice) noexcept nogil:
    """Writes coeff_abs_level_remaining (9.3.3.11)."""
    cdef int ones = value >> rice
    if ones < 4:
        put_bypass(
            sink, ((2 << ones) - 2) << rice | (value & ((1 << rice) - 1)), ones + 1 + rice
        )
    else:
        put_bypass(sink, 15, 4)
        put_exp_golomb(sink, value - (4 << rice), rice + 1)


cdef inline bint _write_sizes(
    BinSink* sink, const WrittenGroup* group, int model_set, bint hides_sign
) noexcept nogil:
    """Writes the sizes of a group's levels, and returns whether a greater1 flag was set."""
    cdef uint8_t[8] models
    cdef int i, base, ones = 1, rice = 0, flagged = min(group.count, 8), first_large = -1
    cdef uint32_t with_remainder = (group.large | 0xFF00) & ((1 << group.count) - 1)
    for i in range(8):
        models[i] = greater1_model(model_set, ones)
        ones = next_ones(ones, (group.large >> i) & 1)
    put_bins(sink, models, group.large, 0, flagged, 1)
    if group.large & 0xFF:
        first_large = trailing_zeros(group.large)
        put_bin(sink, greater2_model(model_set), group.sizes[first_large] > 2)
        with_remainder ^= (group.sizes[first_large] == 2) << first_large
    put_bypass(sink, group.signs >> hides_sign, group.count - hides_sign)
    while with_remainder:
        i = trailing_zeros(with_remainder)
        with_remainder &= with_remainder - 1
        base = 1 + (i < 8) + (i == first_large)
        _write_remainder(sink, group.sizes[i] - base, rice)
        rice = next_rice(rice, group.sizes[i])
    return first_large >= 0


cdef void write_levels(
    BinSink* sink, const SliceContext* context, const TransformBlock* block
) noexcept nogil:
    cdef const Scan* scan = scan_of(block)
    cdef const uint8_t* models
    cdef int last_group = last_group_rank(scan, block.groups, block.log2_size)
    cdef int group_rank, place, start, pattern, first_rank, end_rank
    cdef bint follows_large = False, may_hide = may_hide_signs(context, block)
    cdef WrittenGroup group
    if may_skip_transform(context, block):
        put_bin(sink, TRANSFORM_SKIP_FLAG + (block.component != 0), block.skips_transform)
    for group_rank in range(last_group, -1, -1):
        place = scan.group_places[group_rank]
        pattern = group_pattern(block.groups, place)
        if 0 < group_rank < last_group:
            put_bin(
                sink, group_flag_model(block.component, pattern), has_group(block.groups, place)
            )
            if not has_group(block.groups, place):
                continue
        start = group_start(place, block.log2_size)
        _collect(block.levels + start, scan, &group)
        first_rank, end_rank = 15, -1
        if group_rank == last_group:
            first_rank = floor_log2(group.ranks) - 1
            _write_last_position(sink, block, scan, start + scan.offsets[first_rank + 1])
        elif group_rank and group.ranks == 1:
            end_rank = 0  # the group's flag implies its only level
        models = scan.significance[group_rank != 0][pattern]
        put_bins(sink, models, group.ranks, first_rank, end_rank, -1)
        if group.count:
            follows_large = _write_sizes(
                sink,
                &group,
                level_model_set(block.component, group_rank, follows_large),
                may_hide and floor_log2(group.ranks) - trailing_zeros(group.ranks) > 3,
            )
