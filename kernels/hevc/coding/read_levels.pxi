"""Reads residual_coding (7.3.8.11)."""


cdef struct ReadGroup:
    # The levels of a 4x4 group that are not zero, last first.
    int count
    int ranks[17]
    int sizes[16]


cdef inline int _read_last_prefix(
    BinSource* source, const Scan* scan, int log2_size, int model
) noexcept nogil:
    cdef int prefix = 0
    model += scan.last_model
    while prefix < 2 * log2_size - 1 and get_bin(source, model + (prefix >> scan.last_shift)):
        prefix += 1
    return prefix


cdef inline int _read_last_suffix(BinSource* source, int prefix) noexcept nogil:
    if prefix < 4:
        return prefix
    cdef int length = last_suffix_length(prefix)
    return ((2 + (prefix & 1)) << length) + get_bypass(source, length)


cdef inline int _read_last_rank(
    BinSource* source, const TransformBlock* block, const Scan* scan
) noexcept nogil:
    """16 times the last group's rank, plus the rank of the last level in it."""
    cdef int x = _read_last_prefix(source, scan, block.log2_size, LAST_SIG_COEFF_X_PREFIX)
    cdef int y = _read_last_prefix(source, scan, block.log2_size, LAST_SIG_COEFF_Y_PREFIX)
    x = _read_last_suffix(source, x)
    y = _read_last_suffix(source, y)
    if block.scan == SCAN_VERTICAL:
        x, y = y, x
    return 16 * scan.group_ranks[8 * (y >> 2) + (x >> 2)] + scan.ranks[4 * (y & 3) + (x & 3)]


cdef inline int _read_remainder(BinSource* source, int rice) noexcept nogil:
    """Reads coeff_abs_level_remaining (9.3.3.11)."""
    cdef int prefix = get_bypass_unary(source, 4)
    if prefix < 4:
        return (prefix << rice) + get_bypass(source, rice)
    return (4 << rice) + get_exp_golomb(source, rice + 1)


cdef inline bint _read_values(
    BinSource* source, ReadGroup* group, int model_set, bint may_hide, const Scan* scan,
    int16_t* levels,
) noexcept nogil:
    """Reads a group's levels, and returns whether a greater1 flag was set."""
    cdef int i, size, is_large, ones = 1, first_large = -1, rice = 0, total = 0
    for i in range(min(group.count, 8)):
        is_large = get_bin(source, greater1_model(model_set, ones))
        group.sizes[i] = 1 + is_large
        if is_large and first_large < 0:
            first_large = i
        ones = next_ones(ones, is_large)
    if first_large >= 0:
        group.sizes[first_large] += get_bin(source, greater2_model(model_set))
    cdef bint hides_sign = may_hide and group.ranks[0] - group.ranks[group.count - 1] > 3
    cdef uint32_t signs = get_bypass(source, group.count - hides_sign) << hides_sign
    for i in range(group.count):
        size = group.sizes[i] if i < 8 else 1
        if i >= 8 or size == (3 if i == first_large else 2):
            size += _read_remainder(source, rice)
            rice = next_rice(rice, size)
        total += size
        signs |= total & hides_sign & (i == group.count - 1)
        if (signs >> (group.count - 1 - i)) & 1:
            size = -size
        levels[scan.offsets[group.ranks[i]]] = clip(size, -32768, 32767)
    return first_large >= 0


cdef void read_levels(
    BinSource* source, const SliceContext* context, TransformBlock* block
) noexcept nogil:
    """Reads a block's levels, which must be zero beforehand."""
    cdef const Scan* scan = scan_of(block)
    cdef const uint8_t* models
    cdef int group_rank, place, pattern, rank, first_rank, count
    cdef bint follows_large = False, has_flag
    cdef ReadGroup group
    if may_skip_transform(context, block):
        block.skips_transform = get_bin(source, TRANSFORM_SKIP_FLAG + (block.component != 0))
    cdef int last = _read_last_rank(source, block, scan)
    for group_rank in range(last >> 4, -1, -1):
        place = scan.group_places[group_rank]
        pattern = group_pattern(block.groups, place)
        has_flag = 0 < group_rank < last >> 4
        if has_flag and not get_bin(source, group_flag_model(block.component, pattern)):
            continue
        first_rank, count = 15, 0
        if group_rank == last >> 4:
            group.ranks[0] = last & 15
            first_rank, count = (last & 15) - 1, 1
        models = scan.significance[group_rank != 0][pattern]
        for rank in range(first_rank, 0, -1):
            group.ranks[count] = rank
            count += get_bin(source, models[rank])
        if first_rank >= 0:
            group.ranks[count] = 0
            count += 1 if has_flag and count == 0 else get_bin(source, models[0])
        if count:
            group.count = count
            block.groups |= <uint64_t>1 << place
            follows_large = _read_values(
                source,
                &group,
                level_model_set(block.component, group_rank, follows_large),
                may_hide_signs(context, block),
                scan,
                block.levels + group_start(place, block.log2_size),
            )
