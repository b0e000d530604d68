"""The merge candidates that come from other layers, after those of 3D-HEVC."""


cdef bint _borrow_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, int layout, Motion* motion
) noexcept nogil:
    """Borrows another layer's motion. There is a candidate if the part's centre has any."""
    cdef const PictureData* lender = context.picture.own_texture
    cdef MotionVector shift = make_vector(0, 0)
    cdef SubBlocks field
    if layout == LIKE_BASE_VIEW:
        lender, shift = context.tools.disparity.base_view, cu.tools.disparity.vector
    if not borrow_motion(
        context, lender, block.x + (block.width >> 1), block.y + (block.height >> 1), shift, motion
    ):
        return False
    motion.layout = layout
    derive_sub_blocks(context, cu, block, motion, &field)
    if field.count == 1:
        motion[0] = field.motions[0]  # so that equal candidates after it are pruned
    return True


cdef void add_inherited(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil:
    """Adds the candidate with which depth takes the motion of its texture."""
    cdef Motion motion
    if _borrow_sub_blocks(context, cu, part_block(cu, part), LIKE_TEXTURE, &motion):
        append_candidate(merge, &motion, only(TOOL_MOTION_INHERITANCE))


cdef void add_inter_view(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil:
    """Adds the motion of the matching block of the base view."""
    cdef Motion motion
    if _borrow_sub_blocks(context, cu, part_block(cu, part), LIKE_BASE_VIEW, &motion):
        append_candidate(merge, &motion, only(TOOL_INTER_VIEW_MOTION))


cdef void add_shifted_inter_view(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil:
    """Adds the motion below and right of the matching block, which no neighbour knows yet."""
    cdef Block block = part_block(cu, part)
    cdef Motion motion
    if not is_full(merge) and borrow_motion(
        context, context.tools.disparity.base_view, block.x + block.width, block.y + block.height,
        cu.tools.disparity.vector, &motion,
    ):
        append_if_unlisted(merge, &motion, only(TOOL_INTER_VIEW_MOTION))


cdef Motion _into_base_view(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef int list_index = context.tools.disparity.base_view_indices[0] == UNUSED
    cdef Motion motion = no_motion()
    motion.references[list_index] = context.tools.disparity.base_view_indices[list_index]
    motion.vectors[list_index] = cu.tools.disparity.vector
    return motion


cdef void add_disparity(
    const SliceContext* context, const CodingUnit* cu, MergeList* merge
) noexcept nogil:
    """Adds the disparity vector, which points at the matching block itself."""
    cdef Motion motion = _into_base_view(context, cu)
    append_if_unlisted(merge, &motion, only(TOOL_INTER_VIEW_MOTION))


cdef void add_synthesized(
    const SliceContext* context, const CodingUnit* cu, MergeList* merge
) noexcept nogil:
    """Adds the candidate that warps the base view by its depth."""
    cdef Motion motion = _into_base_view(context, cu)
    motion.layout = SYNTHESIZED
    append_candidate(merge, &motion, only(TOOL_SYNTHESIS_PREDICTION))
