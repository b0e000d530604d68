cdef struct Scan:
    # One scan of one block size and colour. A group's place is 8 * y + x, as in a groups mask.
    uint8_t group_places[64]  # by the group's rank in the scan
    uint8_t group_ranks[64]  # by place
    uint8_t offsets[16]  # from a group's first level, by rank within the group
    uint8_t ranks[16]  # by 4 * y + x within a group
    # The model of sig_coeff_flag: for the first group or another, by pattern and rank.
    uint8_t significance[2][4][16]
    uint16_t row_ranks[4][16]  # a bit for each rank, by row and by a bit for each column
    int stride
    int last_model
    int last_shift


cdef Scan SCANS[2][4][3]


cdef inline const Scan* scan_of(const TransformBlock* block) noexcept nogil:
    return &SCANS[block.component != 0][block.log2_size - 2][block.scan]


cdef inline int group_start(int place, int log2_size) noexcept nogil:
    return (place >> 3 << (log2_size + 2)) + 4 * (place & 7)


cdef inline uint32_t occupied_ranks(const int16_t* group, const Scan* scan) noexcept nogil:
    """A bit for the rank of each level that is not zero. Tests a row's four levels at once."""
    cdef uint64_t row, low_bits = 0x7FFF7FFF7FFF7FFFULL
    cdef uint32_t ranks = 0
    cdef int y
    for y in range(4):
        memcpy(&row, group + y * scan.stride, 8)
        row = (((row & low_bits) + low_bits) | row) & ~low_bits
        # The product gathers the four top bits, in the order of a little-endian CPU.
        ranks |= scan.row_ranks[y][row * 0x0000200040008001ULL >> 60]
    return ranks


cdef inline bint has_group(uint64_t groups, int place) noexcept nogil:
    return (groups >> place) & 1


cdef inline int last_group_rank(const Scan* scan, uint64_t groups, int log2_size) noexcept nogil:
    cdef int rank = (1 << (2 * log2_size - 4)) - 1
    while not has_group(groups, scan.group_places[rank]):
        rank -= 1
    return rank


cdef inline int group_pattern(uint64_t groups, int place) noexcept nogil:
    """prevCsbf: 1 if the group to the right is coded, plus 2 if the one below is."""
    cdef uint64_t onward = groups >> place
    return ((onward >> 1) & ((place & 7) != 7)) | ((onward >> 7) & 2)


cdef inline int group_flag_model(int component, int pattern) noexcept nogil:
    return CODED_SUB_BLOCK_FLAG + (2 if component else 0) + (pattern != 0)


cdef inline int level_model_set(int component, int group_rank, bint follows_large) noexcept nogil:
    """ctxSet (9.3.4.2.6). `follows_large`: the last coded group had a greater1 flag set."""
    return follows_large + (4 if component else 2 if group_rank else 0)


cdef inline int greater1_model(int model_set, int ones) noexcept nogil:
    """The model of a greater1 flag. `ones` is greater1Ctx: 1 to 3 while levels are one, then 0."""
    return COEFF_ABS_LEVEL_GREATER1_FLAG + 4 * model_set + ones


cdef inline int greater2_model(int model_set) noexcept nogil:
    return COEFF_ABS_LEVEL_GREATER2_FLAG + model_set


cdef inline int next_ones(int ones, bint is_large) noexcept nogil:
    return (ones + (<unsigned>(ones - 1) < 2)) & (is_large - 1)


cdef inline int next_rice(int rice, int level) noexcept nogil:
    return rice + ((level > (3 << rice)) & (rice < 4))


cdef inline int last_prefix(int position) noexcept nogil:
    """The prefix of a last significant coefficient's row or column (7.4.9.11)."""
    if position < 4:
        return position
    cdef int length = floor_log2(position)
    return 2 * length + ((position >> (length - 1)) & 1)


cdef inline int last_suffix_length(int prefix) noexcept nogil:
    return (prefix >> 1) - 1 if prefix > 3 else 0
