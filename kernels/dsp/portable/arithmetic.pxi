"""Clipping, rounding and sign, as clause 5.8 defines them."""


cdef inline int clip(int value, int low, int high) noexcept nogil:
    return min(max(value, low), high)


cdef inline int clip_sample(int value, int bit_depth) noexcept nogil:
    return clip(value, 0, (1 << bit_depth) - 1)


cdef inline int clip16(int value) noexcept nogil:
    return clip(value, INT16_MIN, INT16_MAX)


cdef inline int round_shift(int value, int shift) noexcept nogil:
    return (value + (1 << shift >> 1)) >> shift


cdef inline int sign(int value) noexcept nogil:
    return <int>(value > 0) - <int>(value < 0)
