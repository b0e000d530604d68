"""Rebuilds a CU in the picture: its prediction, and the residual of each block (8.4.5.1, 8.7.5)."""


cdef inline void _add_residual(
    const SliceContext* context, int component, const int16_t* residual, Block area, int scale
) noexcept nogil:
    cdef Plane plane = plane_at(context.picture.data.samples.planes[component], area.x, area.y)
    if context.picture.kept != NULL:
        keep_prediction(context.picture.kept, component, area, plane)
    dsp.vvc.add_residual(
        plane.samples, plane.stride, plane.samples, plane.stride, residual, area.width, area.height,
        scale, context.sequence.bit_depth,
    )


cdef void predict_luma(
    const SliceContext* context, const CodingUnit* cu, Site site, Plane out
) noexcept nogil:
    cdef int width = site.block.width, height = site.block.height
    cdef Border border
    cdef IntraBlock block
    if cu.intra.tool_mode:
        load_border(context, &site, 0, 0, 2 * width, 2 * height, &border)
        block = IntraBlock(0, width, height, PLANAR, 0, False, False)
        predict_tool_mode(cu.intra.tool_mode - 1, &block, &border, out, context.sequence.bit_depth)
    elif cu.intra.uses_matrix:
        load_border(context, &site, 0, 0, width, height, &border)
        predict_by_matrix(&cu.intra, &border, width, height, out, context.sequence.bit_depth)
    elif site.block.x & 3 == 0:
        # Sub-partitions that are narrower than four samples are predicted together.
        site.block.width = max(width, 4)
        predict_intra(context, cu, &site, 0, cu.intra.luma, out)


cdef void rebuild_luma(const SliceContext* context, const CodingUnit* cu, int index) noexcept nogil:
    cdef const TransformUnit* unit = &cu.units[index]
    cdef Block area = unit.site.block
    cdef Plane plane = component_at(&context.picture.data.samples, 0, area.x, area.y)
    cdef int16_t[RESIDUAL_SIZE] residual
    if cu.mode == MODE_INTRA:
        predict_luma(context, cu, unit.site, plane)
    if unit.blocks[0].is_coded:
        rebuild_residual(context, cu, index, 0, residual)
        _add_residual(context, 0, residual, area, 0)


cdef void _derive_partner(
    const SliceContext* context, const TransformUnit* unit, int16_t* residual, int count
) noexcept nogil:
    """Turns a joint residual into that of the chroma component which has no levels."""
    cdef int sign = -1 if context.picture.parameters.ph_joint_cbcr_sign_flag else 1, i
    cdef int shift = unit.blocks[1].is_coded != unit.blocks[2].is_coded
    for i in range(count):
        residual[i] = _saturated(sign * residual[i] >> shift)


cdef void predict_chroma(
    const SliceContext* context, const CodingUnit* cu, const Site* site, const Window* out
) noexcept nogil:
    cdef int component
    if cu.intra.chroma >= FROM_LUMA:
        predict_from_luma(context, site, cu.intra.chroma, out)
        return
    for component in range(1, 3):
        predict_intra(context, cu, site, component, cu.intra.chroma, out.planes[component])


cdef void rebuild_chroma(
    const SliceContext* context, const CodingUnit* cu, int index
) noexcept nogil:
    cdef const TransformUnit* unit = &cu.units[index]
    cdef const Site* site = chroma_site(cu, index)
    cdef Block area = in_component(site.block, 1)
    cdef Window window = window_at(&context.picture.data.samples, site.block.x, site.block.y)
    cdef int16_t[RESIDUAL_SIZE >> 1] residual
    cdef int component, scale = 0
    if cu.mode == MODE_INTRA:
        predict_chroma(context, cu, site, &window)
    if (unit.blocks[1].is_coded or unit.blocks[2].is_coded) and area.width * area.height > 4:
        scale = chroma_scale(context, cu)
    for component in range(1, 3):
        if has_levels(unit, component):
            rebuild_residual(context, cu, index, component, residual)
            _add_residual(context, component, residual, area, scale)
            if unit.is_joint:
                _derive_partner(context, unit, residual, area.width * area.height)
                _add_residual(context, 3 - component, residual, area, scale)


cdef const MotionField* predict_displaced(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field, const Window* out,
    MotionField* refined,
) noexcept nogil:
    """Predicts an inter or block-copy CU, and returns the motion that later pictures see."""
    if cu.mode == MODE_COPY:
        predict_by_copy(context, cu, out)
        return field
    field = predict_inter(context, cu, field, out, refined)
    if context.mapping != NULL:
        map_block(context, &context.mapping.forward, out.planes[0], cu.site.block)
    if cu.syntax.kind == MERGED_WITH_INTRA:
        mix_in_intra(context, cu, out)
    return field


cdef void rebuild_units(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef int index
    for index in range(cu.unit_count if cu.has_residual else 0):
        if has_luma(cu):
            rebuild_luma(context, cu, index)
        if has_chroma(context, cu) and chroma_site(cu, index) != NULL:
            rebuild_chroma(context, cu, index)


cdef void complete_cu(
    const SliceContext* context, const CodingUnit* cu, MotionField* field, MotionField* refined
) noexcept nogil:
    """Rebuilds a CU whose motion has been derived, and leaves all that later steps need of it."""
    cdef Window window = window_at(&context.picture.data.samples, cu.site.block.x, cu.site.block.y)
    cdef const MotionField* stored = field
    spread_motion(context, cu, field)
    if cu.mode != MODE_INTRA:
        stored = predict_displaced(context, cu, field, &window, refined)
    rebuild_units(context, cu)
    record_cu(context, cu, field)
    mark_edges(context, cu, field)
    if has_luma(cu):
        store_motion(context, cu.site.block, stored)
