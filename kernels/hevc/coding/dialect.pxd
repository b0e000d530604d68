# Where a layer of 3D-HEVC goes another way than HEVC with its research tools.


cdef inline void derive_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil:
    """Derives a CU's disparity vector, for which it needs only its position and size."""
    if context.picture.is_annex_i:
        derive_view_disparity(context, cu)
    elif context.tools.disparity.is_derived:
        derive_base_view_disparity(context, cu)


cdef inline void expand_motion(
    const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    SubBlocks* field,
) noexcept nogil:
    if motion.layout == UNIFORM:
        field.count, field.blocks[0], field.motions[0] = 1, block, motion[0]
    elif context.picture.is_annex_i:
        derive_annex_sub_blocks(context, cu, block, motion, field)
    else:
        derive_sub_blocks(context, cu, block, motion, field)


cdef inline void predict_intra_block(
    const SliceContext* context, TreeNode node, Border* border, int mode, Plane out
) noexcept nogil:
    """Predicts a transform block of the border's CU."""
    if context.picture.annex.is_depth and border.cu.annex.shapes[part_at(border.cu, node)]:
        predict_segments(context, node, border, out)
    else:
        predict_intra(border, mode, out)
