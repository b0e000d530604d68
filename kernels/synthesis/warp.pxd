from libc.stdint cimport int32_t, uint16_t


cdef struct Row:
    # For each column of the new view, where in the source row it comes from, and how near that is.
    int32_t* origins
    int32_t* parallax
    int width


cdef void warp_row(
    const uint16_t* depth, const int32_t* displacement_of, const int32_t* parallax_of, Row row
) noexcept nogil
