"""Motion that varies within a prediction unit: borrowed, given by depth, or affine."""


cdef inline int _index_of_poc(const SliceContext* context, int list_index, int poc) noexcept nogil:
    cdef int index
    for index in range(context.reference_counts[list_index]):
        if context.references[list_index][index].picture.poc == poc:
            return index
    return UNUSED


cdef bint borrow_motion(
    const SliceContext* context, const PictureData* lender, int x, int y, MotionVector shift,
    Motion* motion,
) noexcept nogil:
    """Another layer's motion at (x, y) + shift, into this layer's pictures of the same instants."""
    cdef const StoredMotion* stored = stored_motion_at(
        lender,
        clip(x + whole_samples(shift.x), 0, lender.width - 1),
        clip(y + whole_samples(shift.y), 0, lender.height - 1),
    )
    cdef int list_index, attempt, stored_list, index
    motion[0] = no_motion()
    for list_index in range(list_count(context)):
        for attempt in range(2):
            stored_list = list_index ^ attempt
            if stored.markings[stored_list] == NO_REFERENCE:
                continue
            index = _index_of_poc(context, list_index, stored.reference_pocs[stored_list])
            if index != UNUSED:
                motion.references[list_index] = index
                motion.vectors[list_index] = stored.vectors[stored_list]
                break
    return is_inter(motion)


cdef inline MotionVector _collocated_shift(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef const Motion* left = neighbour_motion(
        context, cu, 0, cu.x - 1, cu.y + (1 << cu.log2_size) - 1
    )
    cdef int list_index
    for list_index in range(2):
        if left != NULL and uses_list(left, list_index):
            if reference_of(context, left, list_index).picture == context.collocated:
                return left.vectors[list_index]
    return make_vector(0, 0)


cdef ToolSet shifted_collocated_motion(
    const SliceContext* context, const CodingUnit* cu, int x, int y, Motion* motion
) noexcept nogil:
    """SbTMVP (H.266 8.5.5.3): the motion where neighbour A1's vector leads from (x, y).

    The place stays within the CU's CTU and one column after it, unless it wraps round the picture.
    The credits that it returns are empty if there is no motion.
    """
    cdef MotionVector shift = _collocated_shift(context, cu)
    cdef const Ctu* ctu = ctu_at(context.picture, cu.x, cu.y)
    cdef int size = 1 << context.picture.parameters.log2_ctu_size
    cdef int last_x = context.picture.data.width - 1, last_y = context.picture.data.height - 1
    x += round_shift(shift.x, 4)
    y = clip(y + round_shift(shift.y, 4), ctu.y, min(ctu.y + size - 1, last_y))
    cdef ToolSet credits = wrap_credit(context, x)
    if has_any(credits):
        x = clip(wrapped_column(context, x), 0, last_x)
    else:
        x = clip(x, ctu.x, min(ctu.x + size + 3, last_x))
    if collocated_motion(context, x, y, motion):
        return joined(credits, only(TOOL_SBTMVP))
    return no_tools()


cdef inline Motion _motion_of(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* whole
) noexcept nogil:
    """A sub-block's motion. With nothing to borrow, it keeps that of the part as a whole."""
    cdef int x = block.x + (block.width >> 1), y = block.y + (block.height >> 1)
    cdef Motion motion = whole[0], borrowed
    motion.layout = UNIFORM
    if whole.layout == AFFINE:
        return affine_motion(cu, x, y)
    if whole.layout == LIKE_COLLOCATED:
        if has_any(shifted_collocated_motion(context, cu, x, y, &borrowed)):
            return borrowed
    elif whole.layout == SYNTHESIZED:
        motion.vectors[not uses_list(whole, 0)].x = base_depth_disparity(
            context, block, cu.tools.disparity.unrefined
        )
    elif whole.layout == LIKE_BASE_VIEW:
        if borrow_motion(
            context, context.tools.disparity.base_view, x, y, cu.tools.disparity.vector, &borrowed
        ):
            return borrowed
    elif borrow_motion(context, context.picture.own_texture, x, y, make_vector(0, 0), &borrowed):
        return borrowed
    return motion


cdef void derive_sub_blocks(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil:
    """Derives a part's sub-blocks: 8x8, 8x4 for synthesis, or 4x4 for affine motion.

    A side that they do not divide stays whole.
    """
    cdef int width = block.width if block.width & 7 else 8
    cdef int height = 4 if motion.layout == SYNTHESIZED else block.height if block.height & 7 else 8
    cdef int row, column
    if motion.layout == AFFINE:
        width = height = 4
    cdef Block piece
    cdef Motion own
    field.count = 0
    for row in range(block.height // height):
        for column in range(block.width // width):
            piece = make_block(block.x + column * width, block.y + row * height, width, height)
            own = _motion_of(context, cu, piece, motion)
            append_sub_block(field, piece, &own)
        end_sub_block_row(field)
