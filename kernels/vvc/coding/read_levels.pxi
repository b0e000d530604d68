"""Reads the levels of a transformed block (7.3.11.11), with their contexts (9.3.4.2)."""


cdef struct LevelReader:
    Layout layout
    bint is_chroma
    bint hides_signs
    int transitions  # 0 without dependent quantisation
    int state
    int budget  # of context-coded bins
    int stride
    int16_t* levels
    uint8_t tallies[MAP_SIZE]
    uint8_t sizes[MAP_SIZE]


cdef struct SignificantLevels:
    # Those of one group, in the order in which they are read.
    int count
    uint32_t odd_quantisers  # a bit for each level
    uint8_t ranks[16]
    int sizes[16]


cdef inline int get_remainder(BinSource* source, int rice) noexcept nogil:
    """A Rice code that goes over into a limited Exp-Golomb code (9.3.3.11)."""
    cdef int prefix = get_bypass_unary(source, 17)
    if prefix < 6:
        return (prefix << rice) + get_bypass(source, rice)
    cdef int length = 15 if prefix == 17 else prefix - 5 + rice
    return (((1 << (prefix - 5)) + 4) << rice) + get_bypass(source, length)


cdef inline int _read_last_prefix(
    BinSource* source, int model, int size, int log2_coded_size, bint is_chroma
) noexcept nogil:
    cdef int prefix = 0
    while prefix < 2 * log2_coded_size - 1 and get_bin(
        source, last_prefix_model(model, size, is_chroma, prefix)
    ):
        prefix += 1
    return prefix


cdef inline int _read_last_suffix(BinSource* source, int prefix) noexcept nogil:
    cdef int length = (prefix >> 1) - 1
    return prefix if prefix < 4 else ((2 + (prefix & 1)) << length) + get_bypass(source, length)


cdef inline void _note_level(
    SignificantLevels* found, int rank, int size, int state
) noexcept nogil:
    found.ranks[found.count], found.sizes[found.count] = rank, size
    found.odd_quantisers |= (state >> 1) << found.count
    found.count += 1


cdef inline int _read_first_pass(
    BinSource* source, LevelReader* reader, SignificantLevels* found, int left, int top, int rank,
    bint is_last, bint infers_first,
) noexcept nogil:
    """Reads flags from a rank down while the budget lasts, and returns the first rank left over."""
    cdef const Scan* scan = reader.layout.within
    cdef int state = reader.state, budget = reader.budget, transitions = reader.transitions
    cdef bint is_chroma = reader.is_chroma
    cdef int x, y, tally, model, size
    cdef uint8_t* at
    while rank >= 0 and budget >= 4:
        x, y = left + scan.xs[rank], top + scan.ys[rank]
        at = &reader.tallies[MAP_ORIGIN + y * MAP_STRIDE + x]
        tally, size = at[0], 1
        if not (is_last or rank == 0 and infers_first and found.count == 0):
            model = significance_model(is_chroma, state, x + y, significance_context(tally))
            size, budget = get_bin(source, model), budget - 1
        if size:
            model = 21 * is_chroma
            if not is_last:
                model = greater_offset(is_chroma, x + y, greater_context(tally))
            budget -= 1
            if get_bin(source, ABS_LEVEL_GTX_FLAG + model):
                size = 2 + get_bin(source, PAR_LEVEL_FLAG + model)
                size += 2 * get_bin(source, ABS_LEVEL_GTX_FLAG + 32 + model)
                budget -= 2
            _note_level(found, rank, size, state)
            reader.sizes[MAP_ORIGIN + y * MAP_STRIDE + x] = size
            add_to_tallies(at, size)
        state, rank, is_last = next_state(transitions, state, size), rank - 1, False
    reader.state, reader.budget = state, budget
    return rank


cdef inline void _read_group(
    BinSource* source, LevelReader* reader, int left, int top, int rank, bint is_last,
    bint infers_first,
) noexcept nogil:
    cdef const Scan* scan = reader.layout.within
    cdef uint8_t* sizes = &reader.sizes[MAP_ORIGIN + top * MAP_STRIDE + left]
    cdef int16_t* levels = reader.levels + top * reader.stride + left
    cdef SignificantLevels found
    cdef int i, rice, size, zero, parity = 0
    cdef uint8_t* at
    found.count = found.odd_quantisers = 0
    rank = _read_first_pass(source, reader, &found, left, top, rank, is_last, infers_first)
    for i in range(found.count):
        if found.sizes[i] >= 4:
            at = sizes + scan.ys[found.ranks[i]] * MAP_STRIDE + scan.xs[found.ranks[i]]
            found.sizes[i] += 2 * get_remainder(source, rice_parameter(at, 4))
            at[0] = min(found.sizes[i], 255)
    for rank in range(rank, -1, -1):
        at = sizes + scan.ys[rank] * MAP_STRIDE + scan.xs[rank]
        rice = rice_parameter(at, 0)
        size, zero = get_remainder(source, rice), (1 + (reader.state >> 1)) << rice
        size = 0 if size == zero else size + (size < zero)
        if size:
            _note_level(&found, rank, size, reader.state)
            at[0] = min(size, 255)
        reader.state = next_state(reader.transitions, reader.state, size)
    if found.count == 0:
        return

    cdef int hidden = reader.hides_signs and found.ranks[0] - found.ranks[found.count - 1] > 3
    cdef uint32_t signs = get_bypass(source, found.count - hidden)
    if hidden:
        for i in range(found.count):
            parity ^= found.sizes[i]
        signs = 2 * signs + (parity & 1)
    for i in range(found.count):
        size, rank = found.sizes[i], found.ranks[i]
        if reader.transitions:
            size = 2 * size - (found.odd_quantisers >> i & 1)
        size = -size if signs >> (found.count - 1 - i) & 1 else size
        levels[scan.ys[rank] * reader.stride + scan.xs[rank]] = clip(size, INT16_MIN, INT16_MAX)


cdef void read_levels(
    BinSource* shared, const SliceContext* context, TransformBlock* block, Block area,
    bint is_chroma, int coded_size,
) noexcept nogil:
    """`coded_size` is the side of the corner in which the block may have levels."""
    cdef BinSource source = shared[0]
    cdef LevelReader reader
    cdef Layout layout = layout_of(
        floor_log2(min(area.width, coded_size)), floor_log2(min(area.height, coded_size))
    )
    cdef int x = _read_last_prefix(
        &source, LAST_SIG_COEFF_X_PREFIX, area.width, layout.log2_width, is_chroma
    )
    cdef int y = _read_last_prefix(
        &source, LAST_SIG_COEFF_Y_PREFIX, area.height, layout.log2_height, is_chroma
    )
    x = _read_last_suffix(&source, x)
    y = _read_last_suffix(&source, y)
    block.last = scan_rank(&layout, x, y)

    # No group lies on a later diagonal than the last one does.
    cdef int across = layout.log2_group_width, down = layout.log2_group_height
    cdef int rows = min(((x >> across) + (y >> down) + 1) << down, 1 << layout.log2_height)
    reader.layout, reader.is_chroma, reader.state = layout, is_chroma, 0
    reader.hides_signs = context.parameters.sh_sign_data_hiding_used_flag
    reader.transitions = QUANTISER_TRANSITIONS if context.parameters.sh_dep_quant_used_flag else 0
    reader.budget = context_bin_budget(&layout)
    reader.levels, reader.stride = block.levels, level_stride(area.width)
    memset(block.levels, 0, rows * reader.stride * sizeof(int16_t))
    memset(reader.tallies, 0, (rows + 2) * MAP_STRIDE)
    memset(reader.sizes, 0, (rows + 4) * MAP_STRIDE)

    cdef int last_group = block.last >> (across + down), group, rank
    cdef uint64_t coded = 0  # a bit for each group, in rows of 8
    cdef bint is_implied, is_near_coded
    block.columns = block.rows = 0
    for group in range(last_group, -1, -1):
        x, y = layout.groups.xs[group], layout.groups.ys[group]
        is_implied = group == last_group or group == 0
        is_near_coded = has_coded_neighbour(coded, x, y)
        if is_implied or get_bin(&source, SB_CODED_FLAG + 2 * is_chroma + is_near_coded):
            coded |= <uint64_t>1 << (8 * y + x)
            block.columns = max(block.columns, (x + 1) << across)
            block.rows = max(block.rows, (y + 1) << down)
            rank = (block.last if group == last_group else -1) & (layout.group_size - 1)
            _read_group(
                &source, &reader, x << across, y << down, rank, group == last_group, not is_implied
            )
    shared[0] = source
