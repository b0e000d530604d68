# The arithmetic decoder of HEVC and VVC (9.3.4.3). Past the end of its data it reads zeros.
# Each codec includes this file after it has defined its own `Models`.


cdef struct BinSource:
    uint64_t offset  # ivlOffset, followed by `spare` bits that were read ahead
    uint32_t range
    int spare
    const uint8_t* data
    size_t size
    size_t position
    const char* fault  # the first thing found wrong, or NULL
    Models models


cdef inline void report_fault(BinSource* source, const char* fault) noexcept nogil:
    if source.fault == NULL:
        source.fault = fault


cdef inline uint32_t byte_at(const BinSource* source, size_t position) noexcept nogil:
    return source.data[position] if position < source.size else 0


cdef inline void _consume(BinSource* source, int count) noexcept nogil:
    """Uses up some bits, and keeps at least 16 more read ahead."""
    cdef int _
    source.spare -= count
    if source.spare < 16:
        for _ in range(4):
            source.offset = source.offset << 8 | byte_at(source, source.position)
            source.position += 1
        source.spare += 32


cdef inline void start_source(BinSource* source, size_t position) noexcept nogil:
    source.position, source.offset, source.spare, source.range = position, 0, 0, 510
    _consume(source, 9)
    if source.offset >> source.spare >= 510:
        report_fault(source, "the arithmetic code starts with a forbidden value")
        source.offset = 0


cdef inline size_t next_whole_byte(const BinSource* source) noexcept nogil:
    """Where the data goes on after a terminating bin."""
    return source.position - (source.spare >> 3)


cdef inline int64_t bits_read(const BinSource* source) noexcept nogil:
    return 8 * source.position - source.spare


cdef inline int get_decision(BinSource* source, uint32_t lps_range) noexcept nogil:
    """Returns 1 for the less likely bin, which has this part of the range, and otherwise 0."""
    cdef uint32_t mps_range = source.range - lps_range
    cdef uint64_t threshold = <uint64_t>mps_range << source.spare
    # A mask, since a branch on a bin is mispredicted too often.
    cdef uint64_t is_lps = -<uint64_t>(source.offset >= threshold)
    cdef uint32_t chosen = mps_range ^ ((mps_range ^ lps_range) & <uint32_t>is_lps)
    cdef int shift = leading_zeros(chosen) - 23
    source.offset -= threshold & is_lps
    source.range = chosen << shift
    _consume(source, shift)
    return is_lps & 1


cdef inline uint32_t get_bypass(BinSource* source, int count) noexcept nogil:
    """Reads up to 16 bypass bins, the highest first."""
    cdef uint32_t value = 0
    cdef uint64_t threshold = <uint64_t>source.range << source.spare, is_one
    cdef int _
    for _ in range(count):
        threshold >>= 1
        is_one = source.offset >= threshold
        source.offset -= threshold & -is_one
        value = 2 * value + <uint32_t>is_one
    _consume(source, count)
    return value


cdef inline bint get_terminate(BinSource* source) noexcept nogil:
    if source.offset >= <uint64_t>(source.range - 2) << source.spare:
        return True
    source.range -= 2
    if source.range < 256:
        source.range <<= 1
        _consume(source, 1)
    return False


cdef inline int get_bypass_unary(BinSource* source, int largest) noexcept nogil:
    cdef int value = 0
    while value < largest and get_bypass(source, 1):
        value += 1
    return value


cdef inline int get_exp_golomb(BinSource* source, int order) noexcept nogil:
    """Reads an Exp-Golomb code (9.3.3.5). No valid one has a suffix of over 16 bins."""
    cdef int length = order + get_bypass_unary(source, 17 - order)
    if length > 16:
        report_fault(source, "a coded value is too large")
        return 0
    return (1 << length) - (1 << order) + get_bypass(source, length)
