include "kernels/common/bin_source.pxd"


cdef inline int get_bin(BinSource* source, int model) noexcept nogil:
    cdef int state = source.models.states[model]
    cdef uint32_t lps_range = STATES.lps_ranges[state >> 1][(source.range >> 6) & 3]
    cdef int value = (state & 1) ^ get_decision(source, lps_range)
    source.models.states[model] = STATES.successors[state][value]
    return value
