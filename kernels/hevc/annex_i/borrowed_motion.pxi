"""Motion that comes from another view, from the texture or from depth (I.8.5.3.2.9 to 16)."""


cdef inline int _find_reference(
    const SliceContext* context, int list_index, const StoredMotion* stored, int stored_list,
    bint matches_view,
) noexcept nogil:
    """The first entry of a list that is of the same instant as the stored reference, or UNUSED."""
    cdef const PictureData* picture
    cdef int index
    if stored.markings[stored_list] != NO_REFERENCE:
        for index in range(context.reference_counts[list_index]):
            picture = context.references[list_index][index].picture
            if picture.poc == stored.reference_pocs[stored_list] and (
                not matches_view or picture.view == stored.reference_views[stored_list]
            ):
                return index
    return UNUSED


cdef bint view_motion(
    const SliceContext* context, const CodingUnit* cu, int x, int y, Motion* motion
) noexcept nogil:
    """The temporal motion of the reference view, where the CU's disparity leads from (x, y)."""
    cdef const PictureData* lender = cu.annex.view.picture
    cdef const StoredMotion* stored = displaced_motion(lender, x, y, cu.tools.disparity.vector)
    cdef int list_index, attempt, stored_list, index
    motion[0] = no_motion()
    motion.origin = BORROWED_FROM_VIEW
    for list_index in range(list_count(context)):
        for attempt in range(2):
            stored_list = list_index ^ attempt
            index = _find_reference(context, list_index, stored, stored_list, False)
            if index != UNUSED and stored.reference_pocs[stored_list] != lender.poc:
                motion.references[list_index] = index
                motion.vectors[list_index] = stored.vectors[stored_list]
                break
    return is_inter(motion)


cdef bint texture_motion(
    const SliceContext* context, int x, int y, bint matches_view, Motion* motion
) noexcept nogil:
    """The motion of the view's texture at (x, y), in whole samples."""
    cdef const StoredMotion* stored = stored_motion_at(context.picture.own_texture, x, y)
    cdef int list_index
    motion[0] = no_motion()
    for list_index in range(list_count(context)):
        motion.references[list_index] = _find_reference(
            context, list_index, stored, list_index, matches_view
        )
        if uses_list(motion, list_index):
            motion.vectors[list_index] = make_vector(
                WHOLE * whole_samples(stored.vectors[list_index].x),
                WHOLE * whole_samples(stored.vectors[list_index].y),
            )
    return is_inter(motion)


cdef inline Block _first_sub_block(const SliceContext* context, Block block) noexcept nogil:
    """The top left sub-block of borrowed motion. A part that they would not tile stays whole."""
    cdef int size = context.picture.annex.sub_block_size
    if (block.width | block.height) & (size - 1) == 0:
        block.width = block.height = size
    return block


cdef inline Block central_sub_block(const SliceContext* context, Block block) noexcept nogil:
    cdef Block piece = _first_sub_block(context, block)
    if piece.width != block.width or piece.height != block.height:
        piece.x += (block.width >> 1) & -piece.width
        piece.y += (block.height >> 1) & -piece.height
    return piece


cdef Block _first_warped_block(
    const PictureData* depth, Block block, MotionVector shift
) noexcept nogil:
    """The top left block of synthesis prediction: 8x4 or 4x8, by how the depth slopes."""
    cdef int left = block.x + whole_samples(shift.x), right = left + block.width - 1
    cdef int top = block.y + whole_samples(shift.y), bottom = top + block.height - 1
    cdef bint is_wide = block.height & 7 != 0
    if not is_wide and block.width & 7 == 0:
        is_wide = (luma_at(depth, left, top) < luma_at(depth, right, bottom)) == (
            luma_at(depth, right, top) < luma_at(depth, left, bottom)
        )
    return make_block(block.x, block.y, 8 if is_wide else 4, 4 if is_wide else 8)


cdef inline Motion _sub_block_motion(
    const SliceContext* context, const CodingUnit* cu, Block piece, const Motion* whole,
    MotionVector depth_shift,
) noexcept nogil:
    """A sub-block's motion. With nothing to borrow, it keeps that of the part as a whole."""
    cdef int x = piece.x + (piece.width >> 1), y = piece.y + (piece.height >> 1)
    cdef int list_index = not uses_list(whole, 0)
    cdef Motion motion
    if whole.layout == LIKE_BASE_VIEW and view_motion(context, cu, x, y, &motion):
        return motion
    if whole.layout == LIKE_TEXTURE and texture_motion(context, x, y, True, &motion):
        return motion
    motion = whole[0]
    motion.layout = UNIFORM
    if whole.layout == SYNTHESIZED:
        x = depth_disparity(
            cu.annex.view.depth, view_of(context, whole, list_index), piece, depth_shift
        )
        motion.vectors[list_index] = make_vector(x, 0)
    return motion


cdef void derive_annex_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil:
    cdef MotionVector depth_shift = within_reach(context, cu, cu.tools.disparity.unrefined)
    cdef Block piece = (
        _first_warped_block(cu.annex.view.depth, block, depth_shift)
        if motion.layout == SYNTHESIZED else _first_sub_block(context, block)
    )
    cdef Motion own
    field.count = 0
    while piece.y < block.y + block.height:
        piece.x = block.x
        while piece.x < block.x + block.width:
            own = _sub_block_motion(context, cu, piece, motion, depth_shift)
            append_sub_block(field, piece, &own)
            piece.x += piece.width
        end_sub_block_row(field)
        piece.y += piece.height
