"""Writes the levels of a block that skips the transform (7.3.11.12)."""


cdef struct SkippedLevel:
    # A level as the syntax sees it.
    int level
    int size  # after the mapping, which a bypassed level does without
    int neighbours  # how many of those to the left and above are significant
    int leaning  # the sum of their signs


cdef inline int _sign_of(int value) noexcept nogil:
    return <int>(value > 0) - <int>(value < 0)


cdef inline SkippedLevel skipped_level(
    int level, int left, int above, bint is_differential
) noexcept nogil:
    cdef int size = magnitude(level), likely = max(magnitude(left), magnitude(above))
    if size and not is_differential:
        size = 1 if size == likely else size + (size < likely)
    return SkippedLevel(
        level, size, <int>(left != 0) + <int>(above != 0), _sign_of(left) + _sign_of(above)
    )


cdef inline int put_skipped_flags(
    BinCoder* coder, const SkippedLevel* level, bint is_differential, bint is_implied
) noexcept nogil:
    """The first pass over one level. Returns how many bins it took, as does the next."""
    cdef int bins = not is_implied
    if not is_implied and not code_flag(coder, SKIPPED_SIGNIFICANCE + level.neighbours, level.size):
        return bins
    code_flag(coder, skipped_sign_model(level.leaning, is_differential), level.level < 0)
    if not code_flag(
        coder, SKIPPED_ABOVE_ONE + (3 if is_differential else level.neighbours), level.size > 1
    ):
        return bins + 2
    code_flag(coder, SKIPPED_PARITY, level.size & 1)
    return bins + 3


cdef inline int put_skipped_steps(BinCoder* coder, int size) noexcept nogil:
    cdef int step, count = min(size >> 1, 4)
    for step in range(count):
        code_flag(coder, SKIPPED_ABOVE_THREE + step, size >= 4 + 2 * step)
    return count


cdef inline void put_bypassed_level(BinCoder* coder, int level) noexcept nogil:
    put_remainder(coder, magnitude(level), 1)
    code_bits(coder, level < 0, level != 0)


cdef inline int _write_skipped_group(
    BinCoder* coder, const SkippedLevel* levels, int count, bint is_differential, int budget
) noexcept nogil:
    """Returns what is left of the budget."""
    cdef int flagged = 0, extended = 0, seen = 0, rank, covered
    while flagged < count and budget >= 4:
        budget -= put_skipped_flags(
            coder, &levels[flagged], is_differential, flagged == count - 1 and not seen
        )
        seen |= levels[flagged].size
        flagged += 1
    while extended < count and budget >= 4:
        budget -= put_skipped_steps(coder, levels[extended].size)
        extended += 1
    for rank in range(count):
        covered = 10 if rank < extended else 2
        if rank >= flagged:
            put_bypassed_level(coder, levels[rank].level)
        elif levels[rank].size >= covered:
            put_remainder(coder, (levels[rank].size - covered) >> 1, 1)
    return budget


cdef void write_skipped_levels(
    BinCoder* shared, const TransformBlock* block, Block area, bint is_differential
) noexcept nogil:
    cdef BinCoder coder = shared[0]
    cdef const Order* order = order_of(area.width, area.height)
    cdef const uint16_t* places = order.places
    cdef int count = order.count >> order.log2_group_size, size = order.layout.group_size
    cdef int budget = context_bin_budget(&order.layout), group, rank, x, y, seen
    cdef uint64_t coded = 0  # a bit for each group, in rows of 8
    cdef SkippedLevel[16] levels
    cdef const int16_t* at
    for group in range(count):
        seen = 0
        for rank in range(size):
            x, y = places[rank] & 31, places[rank] >> 5
            at = block.levels + y * area.width + x
            levels[rank] = skipped_level(
                at[0], (at - 1)[0] if x else 0, at[-area.width] if y else 0, is_differential
            )
            seen |= at[0]
        places += size
        x, y = order.layout.groups.xs[group], order.layout.groups.ys[group]
        if group == count - 1 and not coded or code_flag(
            &coder, skipped_group_model(coded, x, y), seen
        ):
            coded |= <uint64_t>1 << (8 * y + x)
            budget = _write_skipped_group(&coder, levels, size, is_differential, budget)
    shared.bits = coder.bits
