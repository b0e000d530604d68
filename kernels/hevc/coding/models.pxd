cdef enum:
    # Estimated rates count 32768ths of a bit.
    BIT_SHIFT = 15
    ONE_BIT = 1 << BIT_SHIFT


cdef struct Models:
    # The standard's context variables, each as 2 * pStateIdx + valMps.
    uint8_t states[MODEL_COUNT]


cdef struct StateTables:
    uint32_t bits[128]  # by state ^ bin
    uint8_t successors[128][2]  # by state and bin
    uint8_t lps_ranges[64][4]


cdef StateTables STATES


cdef inline uint32_t bin_bits(const Models* models, int model, int value) noexcept nogil:
    return STATES.bits[models.states[model] ^ value]


cdef void reset_models(Models* models, const SliceContext* context) noexcept nogil
