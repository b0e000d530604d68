"""Scalar quantisation, and its inverse with flat scaling (8.6.3)."""


cdef uint64_t occupied_groups(const int16_t* levels, int size) noexcept nogil:
    cdef uint64_t four_levels, groups = 0
    cdef int group_x, y
    for y in range(size):
        for group_x in range(size // 4):
            memcpy(&four_levels, levels + y * size + 4 * group_x, sizeof(four_levels))
            groups |= <uint64_t>(four_levels != 0) << (8 * (y >> 2) + group_x)
    return groups


cdef uint64_t quantize(
    int16_t* levels, const int16_t* coefficients, int log2_size, int scale, int offset, int shift
) noexcept nogil:
    cdef int index, magnitude
    for index in range(1 << (2 * log2_size)):
        magnitude = clip16((abs(<int>coefficients[index]) * scale + offset) >> shift)
        levels[index] = -magnitude if coefficients[index] < 0 else magnitude
    return occupied_groups(levels, 1 << log2_size)


cdef void dequantize(
    int16_t* coefficients, const int16_t* levels, int log2_size, int scale, int shift
) noexcept nogil:
    cdef int index
    for index in range(1 << (2 * log2_size)):
        coefficients[index] = clip16(round_shift(levels[index] * <int16_t>scale, shift))


cdef void install_quantize(Dsp* table) noexcept:
    table.quantize = quantize
    table.dequantize = dequantize
