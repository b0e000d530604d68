"""Describes each CU to the log of blocks, with the tools that it used, for inspection."""


cdef void _log_chroma_unit(Log* log, const CodingUnit* cu, uint64_t tools) noexcept nogil:
    """Its bits go to the luma CU at its centre too, so that those add up to the slice data."""
    cdef Block block = cu.site.block
    cdef int x = block.x + block.width // 2, y = block.y + block.height // 2
    cdef CuRow* luma = &log.cus[log.cu_count - 1]
    while not contains(make_block(luma.x, luma.y, luma.width, luma.height), x, y):
        luma -= 1
    log.chroma[log.chroma_count] = ChromaRow(
        block.x, block.y, block.width, block.height, cu.intra.chroma, log.unclaimed_bits, tools
    )
    log.chroma_count += 1
    luma.bits += log.unclaimed_bits
    log.unclaimed_bits = 0


cdef void _log_motion(
    Log* log, const SliceContext* context, const CodingUnit* cu, Block block, const Motion* motion,
    uint64_t tools,
) noexcept nogil:
    cdef PuRow* row = add_pu_row(log, block.x, block.y, block.width, block.height)
    cdef int side
    row.intra_mode = luma_direction(cu) if cu.mode == MODE_INTRA else -1
    row.merge_index = -1 if cu.syntax.kind == SIGNALLED else cu.syntax.candidates[0]
    row.tools[0] = tools
    for side in range(2):
        row.reference_index[side] = motion.references[side]
        row.vector[side][0] = <float>motion.vectors[side].x / WHOLE
        row.vector[side][1] = <float>motion.vectors[side].y / WHOLE
        if uses_list(motion, side):
            row.reference_poc[side] = (
                context.picture.parameters.poc - reference_of(context, motion, side).distance
            )


cdef void _log_parts(
    Log* log, const SliceContext* context, const CodingUnit* cu, const MotionField* field,
    uint64_t tools,
) noexcept nogil:
    """Sub-blocks of equal motion that follow each other in a row share one entry."""
    cdef Block block = cu.site.block
    cdef int size = 1 << field.log2_size, row, first, end
    cdef int width = min(size, block.width), height = min(size, block.height)
    cdef const Motion* cells
    for row in range(block.height // height):
        cells = &field.cells[row * field.columns]
        first = 0
        for end in range(1, field.columns + 1):
            if end == field.columns or not same_motion(&cells[first], &cells[end]):
                _log_motion(
                    log, context, cu,
                    make_block(
                        block.x + first * width, block.y + row * height, (end - first) * width,
                        height,
                    ),
                    &cells[first], tools,
                )
                first = end


cdef void log_levels(
    KeptSamples* kept, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef const TransformBlock* block
    cdef Block area
    cdef int index, component
    for index in range(cu.unit_count if cu.has_residual else 0):
        for component in range(not has_luma(cu), 3 if has_chroma(context, cu) else 1):
            if has_levels(&cu.units[index], component):
                block = &cu.units[index].blocks[component]
                area = transform_area(cu, index, component)
                keep_levels(
                    kept, component,
                    make_block(
                        area.x, area.y, min(block.columns, area.width), min(block.rows, area.height)
                    ),
                    block.levels, level_stride(area.width),
                )


cdef void log_coding_unit(
    Log* log, const SliceContext* context, const Node* node, const CodingUnit* cu,
    const MotionField* field,
) noexcept nogil:
    """Logs a CU and its parts, after its last bin has been read."""
    cdef uint64_t tools = used_tools(context, node, cu, field)
    cdef const TransformBlock* luma
    cdef Block block
    cdef int index
    if not has_luma(cu):
        _log_chroma_unit(log, cu, tools)
        return
    _log_parts(log, context, cu, field, tools)
    for index in range(cu.unit_count if cu.has_residual else 0):
        block, luma = cu.units[index].site.block, &cu.units[index].blocks[0]
        add_tu_row(
            log, block.x, block.y, block.width, block.height, luma.is_coded, luma.skips_transform
        )
    block = cu.site.block
    cdef CuRow* row = add_cu_row(log, block.x, block.y, block.width, block.height)
    row.mode = logged_mode(cu)
    row.qp = cu.qp
