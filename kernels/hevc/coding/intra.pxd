cdef enum:
    # The corner's place in a border, with room on both sides for vector reads. 3D-HEVC's intra
    # skip predicts a whole CU at once.
    BORDER_CORNER = 2 * MAX_CU_SIZE + 16


cdef struct Border:
    # The samples that one block is predicted from.
    const CodingUnit* cu  # for the tools, whose flags and data may change a prediction
    int component
    int log2_size
    int bit_depth
    bint allows_strong_smoothing
    bint has_smoothed
    Sample plain[2 * BORDER_CORNER + 1]
    Sample smoothed[2 * BORDER_CORNER + 1]


cdef void gather_border(
    const SliceContext* context, const CodingUnit* cu, int component, int x, int y, int log2_size,
    Border* border,
) noexcept nogil
cdef void predict_intra(Border* border, int mode, Plane out) noexcept nogil
cdef void most_probable_modes(
    const SliceContext* context, const CodingUnit* cu, int part, uint8_t* modes
) noexcept nogil
