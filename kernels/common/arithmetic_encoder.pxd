"""The arithmetic encoder of HEVC and VVC (the inverse of 9.3.4.3)."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memset

from viewlab.kernels.common.arithmetic cimport leading_zeros


cdef struct ArithmeticEncoder:
    uint64_t low
    uint32_t range
    int pending  # bits of `low` above its nine-bit window
    uint8_t* data
    size_t size
    size_t capacity
    bint is_out_of_memory


cdef inline void start_encoder(ArithmeticEncoder* encoder) noexcept nogil:
    memset(encoder, 0, sizeof(ArithmeticEncoder))
    encoder.range = 510


cdef inline void _append_byte(ArithmeticEncoder* encoder, uint32_t byte_and_carry) noexcept nogil:
    cdef uint8_t* grown
    cdef size_t position = encoder.size
    if encoder.size == encoder.capacity:
        grown = <uint8_t*>realloc(encoder.data, 2 * encoder.capacity + 4096)
        if grown == NULL:
            encoder.is_out_of_memory = True
            return
        encoder.data, encoder.capacity = grown, 2 * encoder.capacity + 4096
    encoder.data[position] = byte_and_carry & 255
    encoder.size += 1
    while byte_and_carry > 255 and position:
        position -= 1
        byte_and_carry = encoder.data[position] + 1
        encoder.data[position] = byte_and_carry & 255


cdef inline void _advance(ArithmeticEncoder* encoder, int shifted) noexcept nogil:
    encoder.pending += shifted
    while encoder.pending >= 8:
        encoder.pending -= 8
        _append_byte(encoder, encoder.low >> (encoder.pending + 9))
        encoder.low &= (<uint64_t>1 << (encoder.pending + 9)) - 1


cdef inline void _renormalise(ArithmeticEncoder* encoder) noexcept nogil:
    cdef int shift = leading_zeros(encoder.range) - 23
    encoder.range <<= shift
    encoder.low <<= shift
    _advance(encoder, shift)


cdef inline void emit_decision(
    ArithmeticEncoder* encoder, uint32_t lps_range, bint is_lps
) noexcept nogil:
    encoder.range -= lps_range
    if is_lps:
        encoder.low += encoder.range
        encoder.range = lps_range
    _renormalise(encoder)


cdef inline void emit_bypass(ArithmeticEncoder* encoder, uint32_t value, int count) noexcept nogil:
    encoder.low = (encoder.low << count) + <uint64_t>encoder.range * value
    _advance(encoder, count)


cdef inline void emit_terminate(ArithmeticEncoder* encoder, bint value) noexcept nogil:
    encoder.range -= 2
    if not value:
        _renormalise(encoder)
        return
    # The window's last bit doubles as the stop bit; zeros then fill the byte.
    cdef int shift = 9 + (-(encoder.pending + 9) & 7)
    encoder.low = ((encoder.low + encoder.range) | 1) << shift
    _advance(encoder, shift)


cdef inline bytes finish_encoder(ArithmeticEncoder* encoder):
    """The bytes up to the terminating bin. Frees the encoder's memory."""
    try:
        if encoder.is_out_of_memory:
            raise MemoryError()
        return encoder.data[:encoder.size]
    finally:
        free(encoder.data)
