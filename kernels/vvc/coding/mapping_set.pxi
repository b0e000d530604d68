"""Builds the tables of LMCS from the content of an adaptation parameter set (7.4.3.19)."""


cdef void _fill_table(LumaMap* mapping, int bit_depth) noexcept nogil:
    cdef int value, piece, rise
    for value in range(1 << bit_depth):
        piece = _piece_of(mapping, value)
        rise = (mapping.slopes[piece] * (value - mapping.starts[piece]) + UNIT_SLOPE // 2) >> 11
        mapping.table[value] = min(mapping.bases[piece] + rise, (1 << bit_depth) - 1)


cdef class MappingSet:
    def __init__(self, codewords, int last_piece, int chroma_offset, int bit_depth):
        cdef LumaMap* forward = &self.mapping.forward
        cdef LumaMap* inverse = &self.mapping.inverse
        cdef int width = (1 << bit_depth) // PIECES, pivot = 0, piece, count
        for piece in range(PIECES):
            count = codewords[piece]
            forward.starts[piece] = inverse.bases[piece] = piece * width
            forward.bases[piece] = pivot
            inverse.starts[piece] = pivot if piece <= last_piece + 1 else INT16_MAX
            forward.slopes[piece] = (count * UNIT_SLOPE + width // 2) // width
            inverse.slopes[piece] = width * UNIT_SLOPE // count if count else 0
            self.mapping.chroma_scales[piece] = (
                width * UNIT_SLOPE // (count + chroma_offset) if count else UNIT_SLOPE
            )
            pivot += count
        _fill_table(forward, bit_depth)
        _fill_table(inverse, bit_depth)
