"""Small integer functions."""

from libc.stdint cimport uint32_t, uint64_t


cdef extern from * nogil:
    int leading_zeros "__builtin_clz" (uint32_t value) noexcept
    int trailing_zeros "__builtin_ctz" (uint32_t value) noexcept
    int magnitude "__builtin_abs" (int value) noexcept


cdef inline int clip(int value, int lowest, int highest) noexcept nogil:
    return lowest if value < lowest else highest if value > highest else value


cdef inline int floor_log2(uint32_t value) noexcept nogil:
    return 31 ^ leading_zeros(value)


cdef inline int wrap_to_int16(int value) noexcept nogil:
    return ((value + 32768) & 65535) - 32768


cdef inline uint64_t square_root(uint64_t value) noexcept nogil:
    """The square root, rounded down."""
    cdef uint64_t root = 0, bit = <uint64_t>1 << 31
    while bit:
        if (root | bit) * (root | bit) <= value:
            root |= bit
        bit >>= 1
    return root
