cdef void record_part_motion(
    const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil
cdef void record_coding_unit(PictureContext* picture, const CodingUnit* cu) noexcept nogil
cdef void record_qp(PictureContext* picture, const CodingUnit* cu) noexcept nogil
cdef void record_transform_unit(
    PictureContext* picture, TreeNode node, bint has_luma_levels
) noexcept nogil
cdef void store_motion(PictureContext* picture) noexcept nogil
