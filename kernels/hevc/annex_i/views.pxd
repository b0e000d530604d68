# The views that a picture of 3D-HEVC predicts from.


cdef enum:
    LEAST_DEPTH_CONTRAST = 10


cdef struct Mask:
    # The two segments of a square block: bit x of each row is that of column x.
    uint64_t rows[MAX_CU_SIZE]


cdef inline bint is_masked(const Mask* mask, int x, int y) noexcept nogil:
    return (mask.rows[y] >> x) & 1


cdef inline const ReferenceView* view_with_id(const SliceContext* context, int view) noexcept nogil:
    cdef const AnnexPicture* annex = &context.picture.annex
    cdef int index
    for index in range(annex.view_count):
        if annex.views[index].picture.view == view:
            return &annex.views[index]
    return NULL


cdef inline const ReferenceView* view_of(
    const SliceContext* context, const Motion* motion, int list_index
) noexcept nogil:
    """The view that a list's inter-view motion points into."""
    return view_with_id(context, reference_of(context, motion, list_index).picture.view)


cdef inline int index_of_view(
    const SliceContext* context, int list_index, const ReferenceView* view
) noexcept nogil:
    cdef int index
    for index in range(context.reference_counts[list_index]):
        if context.references[list_index][index].picture == view.picture:
            return index
    return UNUSED


cdef inline const StoredMotion* displaced_motion(
    const PictureData* picture, int x, int y, MotionVector shift
) noexcept nogil:
    return stored_motion_at(
        picture,
        clip(x + whole_samples(shift.x), 0, picture.width - 1),
        clip(y + whole_samples(shift.y), 0, picture.height - 1),
    )


cdef inline MotionVector within_reach(
    const SliceContext* context, const CodingUnit* cu, MotionVector vector
) noexcept nogil:
    """Shortens a vector that leads the CU further from the picture than a CTU and 8 samples."""
    cdef const PictureData* own = context.picture.data
    cdef int before = (1 << context.picture.parameters.log2_ctu_size) + 7
    return make_vector(
        clip(vector.x, -WHOLE * (cu.x + before), WHOLE * (own.width + 7 - cu.x)),
        clip(vector.y, -WHOLE * (cu.y + before), WHOLE * (own.height + 7 - cu.y)),
    )


cdef void derive_view_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil
cdef void derive_annex_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil
cdef bint find_depth_partitions(
    const SliceContext* context, const CodingUnit* cu, Mask* mask
) noexcept nogil
