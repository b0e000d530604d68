# The probability models (9.3.2.2, 9.3.4.3.2), and the bins of block syntax (9.3.3).
#
# Block syntax is described once, for both directions, as the headers are: each `code_` function
# takes the value to write, and returns the stream's. A coder that reads ignores the former.


cdef struct Model:
    # Two estimates of the chance of a 1, in 10 and 14 bits, and how slowly each adapts.
    uint16_t fast
    uint16_t slow
    uint16_t fast_shift
    uint16_t slow_shift


# A pointer keeps a `BinSource` small, so that a hot loop can hold a copy of it in registers.
ctypedef Model* Models

include "kernels/common/bin_source.pxd"


cdef inline int get_bin(BinSource* source, int index) noexcept nogil:
    cdef Model* model = &source.models[index]
    cdef uint32_t fast = model.fast, slow = model.slow, chance = 16 * fast + slow
    cdef uint32_t likelier = chance >> 14
    cdef uint32_t lps_range = ((source.range >> 5) * (((chance ^ -likelier) >> 9) & 31) >> 1) + 4
    cdef uint32_t value = likelier ^ get_decision(source, lps_range)
    model.fast = fast - (fast >> model.fast_shift) + ((1023 & -value) >> model.fast_shift)
    model.slow = slow - (slow >> model.slow_shift) + ((16383 & -value) >> model.slow_shift)
    return value


cdef struct BinCoder:
    BinSource source
    Log* log  # NULL unless the picture is inspected


cdef inline void charge(BinCoder* coder, int kind) noexcept nogil:
    """Counts what was coded since the last charge as this kind of syntax."""
    if coder.log != NULL:
        log_bits(coder.log, bits_read(&coder.source), coder.source.range, kind)


cdef inline int code_bits(BinCoder* coder, int value, int count) noexcept nogil:
    """Codes up to 16 bypass bins."""
    return get_bypass(&coder.source, count)
