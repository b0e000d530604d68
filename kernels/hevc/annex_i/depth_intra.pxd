cdef enum:
    MOST_WEDGELETS = 802


cdef struct WedgeletSet:
    int count
    uint16_t rows[MOST_WEDGELETS + 1][16]  # as those of a Mask; the spare one is for drawing


cdef WedgeletSet WEDGELETS[3]


cdef inline const WedgeletSet* wedgelets_of(int log2_size) noexcept nogil:
    """The patterns of a size. A 32x32 block doubles those of 16x16."""
    return &WEDGELETS[min(log2_size, 4) - 2]


cdef inline int offset_depth(const SliceContext* context, int depth, int offset) noexcept nogil:
    """Adds an intra offset, which with a lookup table counts its entries (I.8.4.4.3)."""
    cdef const AnnexPicture* annex = &context.picture.annex
    if is_on(context, TOOL_DEPTH_LOOKUP):
        return annex.depth_values[clip(annex.depth_indices[depth] + offset, 0, DEPTH_LEVELS - 1)]
    return depth + offset


cdef inline int corner_mean(Plane block, int size, int rounding) noexcept nogil:
    cdef const Sample* top = block.samples
    cdef const Sample* bottom = top + (size - 1) * block.stride
    return (top[0] + top[size - 1] + bottom[0] + bottom[size - 1] + rounding) >> 2


cdef void wedgelet_mask(int log2_size, int index, Mask* mask) noexcept nogil
cdef void contour_mask(const SliceContext* context, TreeNode node, Mask* mask) noexcept nogil
cdef void predict_segment_depths(const Border* border, const Mask* mask, int* depths) noexcept nogil
cdef void fill_segments(Plane out, int size, const Mask* mask, const int* depths) noexcept nogil
cdef void predict_segments(
    const SliceContext* context, TreeNode node, const Border* border, Plane out
) noexcept nogil
cdef void predict_intra_skip(
    const SliceContext* context, const CodingUnit* cu, Plane out
) noexcept nogil
cdef void predict_in_place(
    const SliceContext* context, const CodingUnit* cu, TreeNode node
) noexcept nogil
cdef void add_to_depth(Plane out, Plane prediction, int size, int change) noexcept nogil
