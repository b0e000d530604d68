"""Arranges the rates of bins into the tables that the trellis looks up."""


cdef enum:
    SHORTENED_TABLE = 7  # of the last position along a side of 32 that keeps only 16


# The rates of a trellis that is blind to contexts.
cdef BinRates BLIND_RATES


cdef void _build_blind_rates() noexcept:
    cdef int model, chance
    for model in range(MODEL_COUNT):
        chance = 16384
        if SIG_COEFF_FLAG <= model < PAR_LEVEL_FLAG or model >= ABS_LEVEL_GTX_FLAG:
            chance = 11000
        BLIND_RATES.bins[model][0] = rate_of_chance(32768 - chance)
        BLIND_RATES.bins[model][1] = rate_of_chance(chance)


_build_blind_rates()


cdef inline int _in_32nds(int rate) noexcept nogil:
    return (rate + (1 << (BIT_SHIFT - 6))) >> (BIT_SHIFT - 5)


cdef inline int greater_row(int level) noexcept nogil:
    """Where a level's rates start in the `greater` table of its parity."""
    return 1 + 5 * min(level >> 1, 2)


cdef inline void _set_greater_rates(
    uint8_t (*greater)[16], const BinRates* rates, int offset, int context
) noexcept nogil:
    cdef const int32_t* above_one = rates.bins[ABS_LEVEL_GTX_FLAG + offset]
    cdef const int32_t* parity = rates.bins[PAR_LEVEL_FLAG + offset]
    cdef const int32_t* above_three = rates.bins[ABS_LEVEL_GTX_FLAG + 32 + offset]
    cdef int level, rate
    greater[1][greater_row(1) + context] = _in_32nds(above_one[0] >> 1)
    for level in range(2, 6):
        rate = above_one[1] + parity[level & 1] + above_three[level > 3]
        greater[level & 1][greater_row(level) + context] = min(_in_32nds(rate >> 1), 255)


cdef void _set_zone_rates(
    ZoneRates* zone, const BinRates* rates, bint is_chroma, int diagonal
) noexcept nogil:
    cdef uint8_t[2][16] flags  # by value
    cdef int state, context, model, zeros
    for state in range(4):
        for context in range(4):
            model = significance_model(is_chroma, state, diagonal, context)
            flags[0][4 * state + context] = _in_32nds(rates.bins[model][0])
            flags[1][4 * state + context] = _in_32nds(rates.bins[model][1])
    for zeros in range(3):
        memcpy(zone.significance[zeros][0], flags[zeros == 0], 8)
        memcpy(&zone.significance[zeros][0][8], &flags[zeros < 2][8], 8)
        memcpy(zone.significance[zeros][1], flags[1], 16)
    memset(zone.greater, 0, sizeof(zone.greater))
    for context in range(5):
        model = greater_offset(is_chroma, diagonal, context)
        _set_greater_rates(zone.greater, rates, model, context)


cdef void drop_states(LevelRates* out, const LevelRates* rates) noexcept nogil:
    """Without dependent quantisation, all four paths use the models of the first state."""
    cdef int zone, zeros, parity
    cdef uint8_t* row
    out[0] = rates[0]
    for zone in range(ZONES):
        for zeros in range(3):
            for parity in range(2):
                row = out.zones[zone].significance[zeros][parity]
                memcpy(row + 8, row, 8)


cdef inline int last_table(int side, int coded_size) noexcept nogil:
    return SHORTENED_TABLE if side > coded_size == SHORT_SIDE else floor_log2(side)


cdef void _set_last_costs(
    int32_t* costs, const BinRates* rates, int first, int side, int coded_size, bint is_chroma
) noexcept nogil:
    cdef int count = min(side, coded_size), position = 0, prefix = 0, ones = 0, length, rate, at
    cdef const int32_t* flag
    while position < count:
        flag = rates.bins[last_prefix_model(first, side, is_chroma, prefix)]
        length = last_suffix_bits(position)
        rate = ones + (length << BIT_SHIFT) + (flag[0] if position + (1 << length) < count else 0)
        for at in range(position, position + (1 << length)):
            costs[at] = _in_32nds(rate) << BYTE_RATE_SHIFT
        position, prefix, ones = position + (1 << length), prefix + 1, ones + flag[1]


cdef void _set_trellis_rates(Rates* out, const BinRates* rates, bint is_chroma) noexcept nogil:
    cdef LevelRates* levels = &out.levels[is_chroma]
    cdef int diagonal, axis, first, log2_side, near, value
    for diagonal in range(11):
        if diagonal == 0 or ZONE_BY_DIAGONAL[diagonal] != ZONE_BY_DIAGONAL[diagonal - 1]:
            _set_zone_rates(&levels.zones[ZONE_BY_DIAGONAL[diagonal]], rates, is_chroma, diagonal)
    memset(levels.greater_of_last, 0, sizeof(levels.greater_of_last))
    _set_greater_rates(levels.greater_of_last, rates, 21 * is_chroma, 0)
    for near in range(2):
        for value in range(2):
            out.group_costs[is_chroma][near][value] = _in_32nds(
                rates.bins[SB_CODED_FLAG + 2 * is_chroma + near][value]
            ) << BYTE_RATE_SHIFT
    for axis in range(2):
        first = LAST_SIG_COEFF_Y_PREFIX if axis else LAST_SIG_COEFF_X_PREFIX
        for log2_side in range(7 - is_chroma):
            _set_last_costs(
                out.last_costs[is_chroma][axis][log2_side], rates, first, 1 << log2_side,
                MAX_CODED_SIZE, is_chroma,
            )
        if not is_chroma:
            _set_last_costs(
                out.last_costs[0][axis][SHORTENED_TABLE], rates, first, 32, SHORT_SIDE, False
            )


cdef void refresh_rates(Rates* rates, const Model* models, bint uses_rdoq) noexcept nogil:
    set_bin_rates(&rates.bins, models)
    rates.uses_rdoq = uses_rdoq
    _set_trellis_rates(rates, &rates.bins if uses_rdoq else &BLIND_RATES, False)
    _set_trellis_rates(rates, &rates.bins if uses_rdoq else &BLIND_RATES, True)
