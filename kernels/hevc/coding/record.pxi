"""Enters coded blocks into the picture's maps, for their neighbours and the loop filters."""


cdef void _record_motion(PictureContext* picture, Block block, const Motion* motion) noexcept nogil:
    cdef Motion value = motion[0]
    cdef Motion* row = motion_at(picture, block.x, block.y)
    cdef int x, _
    for _ in range(block.height >> 2):
        for x in range(block.width >> 2):
            row[x] = value
        row += picture.blocks_per_row


cdef void record_part_motion(
    const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil:
    cdef SubBlocks field
    cdef int index
    expand_motion(context, cu, part_block(cu, part), &cu.parts[part].motion, &field)
    for index in range(field.count):
        _record_motion(context.picture, field.blocks[index], &field.motions[index])


cdef inline void _mark_edges(PictureContext* picture, Block block, uint8_t edge) noexcept nogil:
    cdef BlockInfo* corner = block_at(picture, block.x, block.y)
    cdef int i, stride = picture.blocks_per_row
    for i in range(block.height >> 2):
        corner[i * stride].flags |= edge
    for i in range(block.width >> 2):
        corner[i].flags |= edge << 1


cdef void record_coding_unit(PictureContext* picture, const CodingUnit* cu) noexcept nogil:
    """Records all but an inter CU's motion, which is recorded part by part."""
    cdef BlockInfo info, cell
    cdef BlockInfo* row
    cdef Block block
    cdef Motion motion
    cdef int part, x, _
    info.mode, info.log2_cu_size, info.qp = cu.mode, cu.log2_size, cu.qp
    info.partition, info.marks = cu.partition, cu.marks
    info.flags = (
        (PREDICTS_RESIDUAL if cu.tools.residual_prediction.weight | cu.annex.residual_weight else 0)
        | (HAS_SUB_BLOCKS if cu.tools.sbtmvp.is_merged or is_affine(cu) else 0)
    )
    if picture.affine_models != NULL:
        affine_model_at(picture, cu.x, cu.y)[0] = cu.tools.affine.model
    if picture.annex.borrowed != NULL:
        record_borrowed_disparity(picture, cu)
    if cu.is_lossless or (cu.is_pcm and picture.parameters.pcm_loop_filter_disabled_flag):
        info.flags |= UNFILTERED
    for part in range(part_count(cu.partition)):
        block = part_block(cu, part)
        info.intra_mode = INTRA_DC
        if cu.mode == MODE_INTRA and not cu.is_pcm:
            info.intra_mode = standard_mode(cu.luma_modes[part])
        cell = info
        if cu.mode != MODE_INTRA and cu.parts[part].motion.layout != UNIFORM:
            if not picture.is_annex_i:  # which does not filter between sub-blocks
                cell.flags |= PREDICTION_EDGE | PREDICTION_EDGE << 1
        row = block_at(picture, block.x, block.y)
        for _ in range(block.height >> 2):
            for x in range(block.width >> 2):
                row[x] = cell
            row += picture.blocks_per_row
        if part:
            _mark_edges(picture, block, PREDICTION_EDGE)
    _mark_edges(picture, cu_block(cu), TRANSFORM_EDGE)
    if cu.mode == MODE_INTRA:
        motion = no_motion()
        _record_motion(picture, cu_block(cu), &motion)


cdef void record_qp(PictureContext* picture, const CodingUnit* cu) noexcept nogil:
    cdef BlockInfo* corner = block_at(picture, cu.x, cu.y)
    cdef int x, y, count = 1 << (cu.log2_size - 2)
    for y in range(count):
        for x in range(count):
            corner[y * picture.blocks_per_row + x].qp = cu.qp


cdef void record_transform_unit(
    PictureContext* picture, TreeNode node, bint has_luma_levels
) noexcept nogil:
    cdef BlockInfo* corner = block_at(picture, node.x, node.y)
    cdef int x, y, size = 1 << node.log2_size, stride = picture.blocks_per_row
    if node.depth:
        _mark_edges(picture, make_block(node.x, node.y, size, size), TRANSFORM_EDGE)
    if has_luma_levels:
        for y in range(size >> 2):
            for x in range(size >> 2):
                corner[y * stride + x].flags |= HAS_LUMA_LEVELS


cdef void store_motion(PictureContext* picture) noexcept nogil:
    """Keeps the finished picture's motion in a form that outlives its slices."""
    store_motion_between(picture, 0, picture.data.height)


cdef void store_motion_between(PictureContext* picture, int top, int bottom) noexcept nogil:
    cdef const Motion* motion
    cdef const ReferenceEntry* reference
    cdef StoredMotion* stored
    cdef int x, y, list_index
    for y in range(top, bottom, 8):
        for x in range(0, picture.data.width, 8):
            motion = motion_at(picture, x, y)
            stored = stored_motion_at(picture.data, x, y)
            stored.log2_cu_size = block_at(picture, x, y).log2_cu_size
            stored.partition = block_at(picture, x, y).partition
            for list_index in range(2):
                if not uses_list(motion, list_index):
                    stored.markings[list_index] = NO_REFERENCE
                    continue
                reference = reference_of(ctu_at(picture, x, y).slice, motion, list_index)
                stored.vectors[list_index] = motion.vectors[list_index]
                stored.reference_pocs[list_index] = reference.picture.poc
                stored.reference_views[list_index] = reference.picture.view
                stored.markings[list_index] = LONG_TERM if reference.is_long_term else SHORT_TERM
