"""Writes the levels of a transformed block (7.3.11.11), as read_levels.pxi reads them."""


cdef struct LevelWriter:
    const Scan* scan
    bint is_chroma
    bint hides_signs
    int transitions  # 0 without dependent quantisation
    int state
    int budget  # of context-coded bins
    uint8_t tallies[MAP_SIZE]
    uint8_t sizes[MAP_SIZE]


cdef struct LevelGroup:
    int left
    int top
    uint32_t significant  # a bit for each rank
    uint32_t negative
    int sizes[16]


cdef inline int remainder_bits(int value, int rice) noexcept nogil:
    if value >> rice < 6:
        return (value >> rice) + 1 + rice
    cdef int extra = floor_log2((value >> rice) - 4)
    return 32 if extra >= 12 else 6 + 2 * extra + rice


cdef inline void put_remainder(BinCoder* coder, int value, int rice) noexcept nogil:
    """A Rice code that goes over into a limited Exp-Golomb code (9.3.3.11)."""
    cdef int prefix = value >> rice, length = rice
    if coder.encoder == NULL:
        coder.bits += remainder_bits(value, rice) << BIT_SHIFT
        return
    if prefix >= 6:
        prefix = min(5 + floor_log2(prefix - 4), 17)
        value -= ((1 << (prefix - 5)) + 4) << rice
        length = 15 if prefix == 17 else prefix - 5 + rice
    code_bits(coder, -1, prefix >> 1)
    code_bits(coder, -1, prefix - (prefix >> 1))
    code_bits(coder, 0, prefix < 17)
    code_bits(coder, value, length)


cdef inline int bypassed_value(int size, int state, int rice) noexcept nogil:
    """dec_abs_level, in which a zero takes the place of a likelier size."""
    cdef int zero = (1 + (state >> 1)) << rice
    return size - (size <= zero) if size else zero


cdef inline int last_prefix(int position) noexcept nogil:
    if position < 4:
        return position
    return 2 * floor_log2(position) + (position >> (floor_log2(position) - 1) & 1)


cdef inline int last_suffix_bits(int position) noexcept nogil:
    return floor_log2(position | 2) - 1


cdef inline void _write_last_prefix(
    BinCoder* coder, int first, int size, int log2_coded_size, bint is_chroma, int position
) noexcept nogil:
    cdef int prefix = last_prefix(position), place
    for place in range(min(prefix + 1, 2 * log2_coded_size - 1)):
        code_flag(coder, last_prefix_model(first, size, is_chroma, place), place < prefix)


cdef inline void _gather_group(
    LevelGroup* group, const LevelWriter* writer, const int16_t* levels, int stride, int first
) noexcept nogil:
    cdef int rank, level, halves = writer.transitions != 0
    levels += group.top * stride + group.left
    for rank in range(first + 1):
        level = levels[writer.scan.ys[rank] * stride + writer.scan.xs[rank]]
        group.sizes[rank] = (magnitude(level) + halves) >> halves
        group.significant |= <uint32_t>(level != 0) << rank
        group.negative |= <uint32_t>(level < 0) << rank


cdef inline int _write_first_pass(
    BinCoder* coder, LevelWriter* writer, const LevelGroup* group, int rank, bint is_last,
    bint infers_first,
) noexcept nogil:
    """Writes flags from a rank down while the budget lasts. Returns the first rank left over."""
    cdef int state = writer.state, budget = writer.budget, x, y, at, tally, model, size
    cdef bint is_chroma = writer.is_chroma
    while rank >= 0 and budget >= 4:
        x, y = group.left + writer.scan.xs[rank], group.top + writer.scan.ys[rank]
        at, size = MAP_ORIGIN + y * MAP_STRIDE + x, group.sizes[rank]
        tally = writer.tallies[at]
        if not (is_last or rank == 0 and infers_first and group.significant == 1):
            model = significance_model(is_chroma, state, x + y, significance_context(tally))
            code_flag(coder, model, size)
            budget -= 1
        if size:
            model = 21 * is_chroma if is_last else (
                greater_offset(is_chroma, x + y, greater_context(tally))
            )
            budget -= 1
            if code_flag(coder, ABS_LEVEL_GTX_FLAG + model, size > 1):
                code_flag(coder, PAR_LEVEL_FLAG + model, size & 1)
                code_flag(coder, ABS_LEVEL_GTX_FLAG + 32 + model, size > 3)
                budget -= 2
            writer.sizes[at] = min(size, 255)
            add_to_tallies(&writer.tallies[at], min(size, 4 + (size & 1)))
        state, rank, is_last = next_state(writer.transitions, state, size), rank - 1, False
    writer.state, writer.budget = state, budget
    return rank


cdef inline void _write_signs(
    BinCoder* coder, const LevelGroup* group, bint hides_signs
) noexcept nogil:
    cdef uint32_t left = group.significant, signs = 0
    cdef int count = 0
    if hides_signs and floor_log2(left) - trailing_zeros(left) > 3:
        left &= left - 1
    while left:
        signs |= (group.negative >> trailing_zeros(left) & 1) << count
        left, count = left & (left - 1), count + 1
    code_bits(coder, signs, count)


cdef inline void _write_group(
    BinCoder* coder, LevelWriter* writer, const LevelGroup* group, int first, bint is_last,
    bint infers_first,
) noexcept nogil:
    cdef uint8_t* sizes = &writer.sizes[MAP_ORIGIN + group.top * MAP_STRIDE + group.left]
    cdef int bypassed = _write_first_pass(coder, writer, group, first, is_last, infers_first)
    cdef int rank, rice, size
    cdef uint8_t* at
    for rank in range(first, bypassed, -1):
        if group.sizes[rank] >= 4:
            at = sizes + writer.scan.ys[rank] * MAP_STRIDE + writer.scan.xs[rank]
            put_remainder(coder, (group.sizes[rank] - 4) >> 1, rice_parameter(at, 4))
    for rank in range(bypassed, -1, -1):
        at = sizes + writer.scan.ys[rank] * MAP_STRIDE + writer.scan.xs[rank]
        size, rice = group.sizes[rank], rice_parameter(at, 0)
        put_remainder(coder, bypassed_value(size, writer.state, rice), rice)
        at[0] = min(size, 255)
        writer.state = next_state(writer.transitions, writer.state, size)
    if group.significant:
        _write_signs(coder, group, writer.hides_signs)


cdef inline void _write_last(
    BinCoder* coder, const Order* order, Block area, bint is_chroma, int last
) noexcept nogil:
    cdef int x = order.places[last] & 31, y = order.places[last] >> 5
    _write_last_prefix(
        coder, LAST_SIG_COEFF_X_PREFIX, area.width, order.layout.log2_width, is_chroma, x
    )
    _write_last_prefix(
        coder, LAST_SIG_COEFF_Y_PREFIX, area.height, order.layout.log2_height, is_chroma, y
    )
    code_bits(coder, x, last_suffix_bits(x))
    code_bits(coder, y, last_suffix_bits(y))


cdef void write_levels(
    BinCoder* shared, const SliceContext* context, const TransformBlock* block, Block area,
    bint is_chroma, int coded_size,
) noexcept nogil:
    cdef BinCoder coder = shared[0]
    cdef const Order* order = order_of(min(area.width, coded_size), min(area.height, coded_size))
    cdef const Layout* layout = &order.layout
    cdef LevelWriter writer
    writer.scan, writer.is_chroma, writer.state = layout.within, is_chroma, 0
    writer.hides_signs = context.parameters.sh_sign_data_hiding_used_flag
    writer.transitions = QUANTISER_TRANSITIONS if context.parameters.sh_dep_quant_used_flag else 0
    writer.budget = context_bin_budget(layout)
    memset(writer.tallies, 0, (block.rows + 2) * MAP_STRIDE)
    memset(writer.sizes, 0, (block.rows + 4) * MAP_STRIDE)
    _write_last(&coder, order, area, is_chroma, block.last)

    cdef int last_group = block.last >> order.log2_group_size, number, first, x, y
    cdef uint64_t coded = 0  # a bit for each group, in rows of 8
    cdef bint is_implied
    cdef LevelGroup group
    for number in range(last_group, -1, -1):
        x, y = layout.groups.xs[number], layout.groups.ys[number]
        group.left, group.top = x << layout.log2_group_width, y << layout.log2_group_height
        group.significant = group.negative = 0
        first = (block.last if number == last_group else -1) & (layout.group_size - 1)
        if group.left < block.columns and group.top < block.rows:
            _gather_group(&group, &writer, block.levels, level_stride(area.width), first)
        is_implied = number == last_group or number == 0
        if is_implied or code_flag(
            &coder, SB_CODED_FLAG + 2 * is_chroma + has_coded_neighbour(coded, x, y),
            group.significant,
        ):
            coded |= <uint64_t>1 << (8 * y + x)
            _write_group(&coder, &writer, &group, first, number == last_group, not is_implied)
    shared.bits = coder.bits
