"""Hands a bin sink's context-coded bins to the arithmetic encoder."""


cdef void emit_bin(ArithmeticEncoder* encoder, int state, int value) noexcept nogil:
    emit_decision(
        encoder, STATES.lps_ranges[state >> 1][(encoder.range >> 6) & 3], value != state & 1
    )
