"""Describes each CU to the log of blocks, for inspection."""


cdef void log_transform_unit(Log* log, TreeNode node, bint has_levels, bint skips) noexcept nogil:
    cdef int size = 1 << node.log2_size
    add_tu_row(log, node.x, node.y, size, size, has_levels, skips)


cdef void log_samples(
    KeptSamples* kept, TreeNode node, const TransformBlock* block, Plane prediction
) noexcept nogil:
    cdef int size = 1 << block.log2_size, shift = subsampling(block.component)
    cdef Block area = make_block(node.x >> shift, node.y >> shift, size, size)
    keep_prediction(kept, block.component, area, prediction)
    keep_levels(kept, block.component, area, block.levels, size)


cdef void log_coding_unit(
    Log* log, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Logs a CU and its parts, after its last bin has been read."""
    cdef int part
    for part in range(part_count(cu.partition)):
        _log_part(log, context, cu, part)
    cdef CuRow* row = add_cu_row(log, cu.x, cu.y, 1 << cu.log2_size, 1 << cu.log2_size)
    row.mode, row.partition, row.qp = cu.mode, cu.partition, cu.qp
    row.is_pcm, row.is_lossless = cu.is_pcm, cu.is_lossless
    if context.tools.disparity.is_derived:
        row.has_disparity = True
        row.disparity[0] = <float>cu.tools.disparity.vector.x / WHOLE
        row.disparity[1] = <float>cu.tools.disparity.vector.y / WHOLE


cdef void _log_part(
    Log* log, const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil:
    cdef SubBlocks field
    cdef Motion none = no_motion()
    cdef PuRow* row
    cdef int index
    if cu.mode == MODE_INTRA:
        row = _log_motion(log, context, part_block(cu, part), &none)
        row.intra_mode = -1 if cu.is_pcm else standard_mode(cu.luma_modes[part])
        row.merge_index = NOT_MERGED
        (<ToolSet*>row.tools)[0] = used_tools(context, cu, part)
        return
    expand_motion(context, cu, part_block(cu, part), &cu.parts[part].motion, &field)
    for index in range(field.count):
        row = _log_motion(log, context, field.blocks[index], &field.motions[index])
        row.intra_mode, row.merge_index = -1, cu.parts[part].merge_index
        (<ToolSet*>row.tools)[0] = used_tools(context, cu, part)


cdef PuRow* _log_motion(
    Log* log, const SliceContext* context, Block block, const Motion* motion
) noexcept nogil:
    cdef PuRow* row = add_pu_row(log, block.x, block.y, block.width, block.height)
    cdef int side
    for side in range(2):
        row.reference_index[side] = motion.references[side]
        if uses_list(motion, side):
            row.reference_poc[side] = reference_of(context, motion, side).picture.poc
            row.is_inter_view[side] = is_inter_view(context, reference_of(context, motion, side))
            row.vector[side][0] = <float>motion.vectors[side].x / WHOLE
            row.vector[side][1] = <float>motion.vectors[side].y / WHOLE
    return row
