"""What reading, writing and choosing levels share: their contexts (9.3.4.2)."""


cdef enum:
    # The maps of a block have two spare rows and columns on each side.
    MAP_STRIDE = MAX_CODED_SIZE + 4
    MAP_ORIGIN = 2 * MAP_STRIDE + 2
    MAP_SIZE = MAP_STRIDE * MAP_STRIDE
    ONE_SIGNIFICANT = 32  # a tally counts significant neighbours above the sum of their first pass
    QUANTISER_TRANSITIONS = 0b0111110100101000  # two bits for each state and parity


cdef inline int next_state(int transitions, int state, int size) noexcept nogil:
    return transitions >> (4 * state + 2 * (size & 1)) & 3


cdef inline int rice_parameter(const uint8_t* sizes, int base) noexcept nogil:
    cdef int total = sizes[1] + sizes[2] + sizes[MAP_STRIDE] + sizes[MAP_STRIDE + 1]
    return RICE_PARAMETERS[clip(total + sizes[2 * MAP_STRIDE] - 5 * base, 0, 31)]


cdef enum:
    # The models of this syntax follow those of transformed blocks.
    SKIPPED_GROUP_FLAG = SB_CODED_FLAG + 4
    SKIPPED_SIGNIFICANCE = SIG_COEFF_FLAG + 60
    SKIPPED_PARITY = PAR_LEVEL_FLAG + 32
    SKIPPED_ABOVE_ONE = ABS_LEVEL_GTX_FLAG + 64
    SKIPPED_ABOVE_THREE = ABS_LEVEL_GTX_FLAG + 68


cdef inline int significance_model(
    bint is_chroma, int state, int diagonal, int context
) noexcept nogil:
    """`context` is what the neighbours add, here and in the next."""
    cdef int model = SIG_COEFF_FLAG + context + 4 * (diagonal < 2)
    if is_chroma:
        return model + 36 + 8 * max(state - 1, 0)
    return model + 12 * max(state - 1, 0) + 4 * (diagonal < 5)


cdef inline int greater_offset(bint is_chroma, int diagonal, int context) noexcept nogil:
    """The ctxInc of the parity and of the flags for larger sizes, but for the last level's."""
    cdef int offset = 1 + context + 5 * (diagonal == 0)
    return offset + (21 if is_chroma else 5 * (<int>(diagonal < 3) + <int>(diagonal < 10)))


cdef inline int significance_context(int tally) noexcept nogil:
    return min(((tally & 31) + 1) >> 1, 3)


cdef inline int greater_context(int tally) noexcept nogil:
    return min((tally & 31) - (tally >> 5), 4)


cdef inline void add_to_tallies(uint8_t* at, int size) noexcept nogil:
    """Tells the five places that look at this one of its first pass."""
    cdef int tally = ONE_SIGNIFICANT + size
    (at - 1)[0] += tally
    (at - 2)[0] += tally
    at[-MAP_STRIDE] += tally
    at[-MAP_STRIDE - 1] += tally
    at[-2 * MAP_STRIDE] += tally


cdef inline bint has_coded_neighbour(uint64_t coded, int x, int y) noexcept nogil:
    """Whether the group to the right or that below has its bit, in rows of 8."""
    return coded >> (8 * y + x) & (0x102 if x < 7 else 0x100) != 0


cdef inline int last_prefix_model(int first, int size, bint is_chroma, int place) noexcept nogil:
    cdef int log2_size = floor_log2(size)
    if is_chroma:
        return first + 20 + (place >> min(size >> 3, 2))
    if log2_size > 2:
        first += log2_size * (log2_size - 1) // 2
    return first + (place >> ((log2_size + 1) >> 2))


cdef inline int skipped_sign_model(int leaning, bint is_differential) noexcept nogil:
    """`leaning` is the sum of the signs to the left and above."""
    return COEFF_SIGN_FLAG + 3 * is_differential + (leaning != 0) + (leaning < 0)


cdef inline int skipped_group_model(uint64_t coded, int x, int y) noexcept nogil:
    cdef int left = (coded >> (8 * y + x - 1) & 1) if x else 0
    return SKIPPED_GROUP_FLAG + left + ((coded >> (8 * y + x - 8) & 1) if y else 0)
