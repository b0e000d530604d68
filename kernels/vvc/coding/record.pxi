"""Leaves what later blocks and later pictures may know of a CU."""


cdef Cell cell_of(const CodingUnit* cu, int index, bint is_chroma) noexcept nogil:
    """The cell of one transform unit's luma or chroma."""
    cdef const TransformUnit* unit = &cu.units[index]
    cdef Block block = cu.site.block
    cdef Block area = chroma_site(cu, index).block if is_chroma else unit.site.block
    cdef Cell cell
    cdef int plane, component
    cell.log2_sizes[0], cell.log2_sizes[1] = floor_log2(block.width), floor_log2(block.height)
    cell.log2_unit_sizes[0] = floor_log2(area.width)
    cell.log2_unit_sizes[1] = floor_log2(area.height)
    cell.origin[0], cell.origin[1] = block.x, block.y
    cell.quad_depth, cell.mode, cell.intra_mode = cu.quad_depth, cu.mode, luma_direction(cu)
    cell.flags = (
        cu.is_skipped * IS_SKIPPED
        | cu.intra.uses_matrix * USES_MATRIX
        | has_sub_blocks(cu) * HAS_SUB_BLOCKS
        | (cu.model.points != 0) * IS_AFFINE
        | (cu.syntax.kind == MERGED_WITH_INTRA) * MIXES_INTRA
        | cu.intra.is_differential[is_chroma] * IS_DIFFERENTIAL
        | (cu.intra.cut != UNCUT) * IS_CUT
    )
    for plane in range(2):
        component = 1 + plane if is_chroma else 0
        cell.is_coded[plane] = unit.blocks[component].is_coded | (is_chroma & unit.is_joint)
        cell.qps[plane] = qp_of(cu, unit, component)
    cell.marks, cell.padding = cu.marks, 0
    return cell


cdef inline void _record_cells(
    const PictureContext* picture, Block block, Cell cell, bint is_chroma, bint fills
) noexcept nogil:
    cdef Cell* row = &picture.cells[is_chroma][cell_index(picture, block.x, block.y)]
    cdef int columns = max(block.width >> 2, 1), stride = picture.cells_per_row, x
    for _ in range((block.height >> 2) - 1):
        for x in range(0 if fills else columns - 1, columns):
            row[x] = cell
        row += stride
    for x in range(columns):
        row[x] = cell


cdef void _record_motion(
    const PictureContext* picture, Block block, const MotionField* field, bint fills
) noexcept nogil:
    cdef Motion* row = &picture.motion[cell_index(picture, block.x, block.y)]
    cdef int columns = block.width >> 2, x, y
    for y in range(0, block.height - 4, 4):
        for x in range(0 if fills else columns - 1, columns):
            row[x] = motion_in(field, 4 * x, y)[0]
        row += picture.cells_per_row
    for x in range(columns):
        row[x] = motion_in(field, 4 * x, block.height - 1)[0]


cdef void record_cu(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field
) noexcept nogil:
    cdef const PictureContext* picture = context.picture
    cdef const Site* site
    # With `wraparound_mvp`, blocks at the right edge look into the middle of these CUs.
    cdef bint fills = contains(
        cu.site.block, wrapped_column(context, picture.data.width), cu.site.block.y
    )
    cdef int index
    for index in range(cu.unit_count):
        if has_luma(cu):
            _record_cells(
                picture, cu.units[index].site.block, cell_of(cu, index, False), False,
                fills or cu.tree == LUMA_TREE,
            )
        site = chroma_site(cu, index)
        if has_chroma(context, cu) and site != NULL:
            _record_cells(picture, site.block, cell_of(cu, index, True), True, False)
    if cu.mode != MODE_INTRA:
        _record_motion(picture, cu.site.block, field, fills)
    if cu.model.points:
        affine_model_at(picture, cu.site.block.x, cu.site.block.y)[0] = cu.model


cdef inline void _store(
    StoredMotion* stored, const SliceContext* context, const Motion* motion
) noexcept nogil:
    cdef const Reference* reference
    cdef int side
    memset(stored, 0, sizeof(StoredMotion))
    for side in range(2):
        if uses_list(motion, side):
            reference = reference_of(context, motion, side)
            stored.vectors[side], stored.distances[side] = motion.vectors[side], reference.distance
            stored.markings[side] = LONG_TERM if reference.is_long_term else SHORT_TERM


cdef void store_motion(
    const SliceContext* context, Block block, const MotionField* field
) noexcept nogil:
    """Each 8x8 block keeps the motion of its first sample (8.5.2.15)."""
    cdef int left = -block.x & 7, count = (block.width - left + 7) >> 3, x, y
    cdef const Motion* before = NULL
    cdef const Motion* motions
    cdef StoredMotion* row
    for y in range(-block.y & 7, block.height if count else 0, 8):
        row = stored_motion_at(context.picture.data, block.x + left, block.y + y)
        motions = motion_in(field, 0, y)
        if motions == before:
            memcpy(row, row - (context.picture.data.width >> 3), count * sizeof(StoredMotion))
            continue
        for x in range(count):
            _store(&row[x], context, &motions[(left + 8 * x) >> field.log2_size])
        before = motions
