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
