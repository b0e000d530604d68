# The probability models (9.3.2.2, 9.3.4.3.2).


cdef struct Model:
    # Two estimates of the chance of a 1, in 10 and 14 bits, and how slowly each adapts.
    uint16_t fast
    uint16_t slow
    uint16_t fast_shift
    uint16_t slow_shift


cdef inline uint32_t chance_of_one(const Model* model) noexcept nogil:
    """In 32768ths."""
    return 16 * model.fast + model.slow


cdef inline uint32_t lps_range_of(uint32_t chance, uint32_t whole_range) noexcept nogil:
    """The part of a range that the less probable value takes."""
    return ((whole_range >> 5) * (((chance ^ -(chance >> 14)) >> 9) & 31) >> 1) + 4


cdef inline void adapt_model(Model* model, uint32_t value) noexcept nogil:
    cdef uint32_t fast = model.fast, slow = model.slow
    model.fast = fast - (fast >> model.fast_shift) + ((1023 & -value) >> model.fast_shift)
    model.slow = slow - (slow >> model.slow_shift) + ((16383 & -value) >> model.slow_shift)
