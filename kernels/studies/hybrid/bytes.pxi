"""Clipping to 8 bits, in a form that compilers turn into vector code."""


cdef inline uint8_t to_byte(int16_t value) noexcept nogil:
    value = value if value > 0 else 0
    value = value if value < 255 else 255
    return value
