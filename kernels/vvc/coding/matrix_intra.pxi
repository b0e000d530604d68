"""Matrix-based intra prediction (8.4.5.2.2)."""


cdef inline void predict_by_matrix(
    const IntraModes* modes, const Border* border, int width, int height, Plane out, int bit_depth
) noexcept nogil:
    cdef int size_class = matrix_size_class(width, height)
    cdef const uint8_t* matrix
    if size_class == 0:
        matrix = <const uint8_t*>SMALL_MATRICES[modes.luma]
    elif size_class == 1:
        matrix = <const uint8_t*>MEDIUM_MATRICES[modes.luma]
    else:
        matrix = <const uint8_t*>LARGE_MATRICES[modes.luma]
    dsp.vvc.predict_by_matrix(
        out.samples, out.stride, &border.sides[0][CORNER], &border.sides[1][CORNER], width, height,
        matrix, size_class, modes.is_transposed != 0, bit_depth,
    )
