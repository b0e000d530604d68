"""The syntax of a CU's residual, from cu_coded_flag to mts_idx (7.3.11.5, 7.3.11.10)."""


cdef void _code_partial_residual(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Codes whether only a half or a quarter of an inter CU has a residual (SBT), and which."""
    cdef int width = cu.site.block.width, height = cu.site.block.height
    if (
        cu.mode != MODE_INTER
        or not context.sequence.sps_sbt_enabled_flag
        or cu.syntax.kind == MERGED_WITH_INTRA
        or max(width, height) > context.sequence.max_tb_size
        or not code_flag(coder, CU_SBT_FLAG + (width * height <= 256), cu.residual_cut != UNCUT)
    ):
        return
    cdef bint is_quarter = max(width, height) >= 16 and code_flag(
        coder, CU_SBT_QUAD_FLAG, cu.residual_quarters == 1
    )
    cdef int shortest = 16 if is_quarter else 8
    cdef bint is_in_rows = height >= shortest
    if is_in_rows and width >= shortest:
        is_in_rows = code_flag(
            coder, CU_SBT_HORIZONTAL_FLAG + (width != height) + (width > height),
            cu.residual_cut == INTO_ROWS,
        )
    cu.residual_cut = INTO_ROWS if is_in_rows else INTO_COLUMNS
    cu.residual_quarters = 1 if is_quarter else 2
    cu.is_residual_second = code_flag(coder, CU_SBT_POS_FLAG, cu.is_residual_second)


cdef bint _code_chroma_flags(
    BinCoder* coder, const CodingUnit* cu, TransformUnit* unit
) noexcept nogil:
    cdef bint is_differential = cu.intra.is_differential[1]
    cdef bint cb = code_flag(coder, TU_CB_CODED_FLAG + is_differential, unit.blocks[1].is_coded)
    cdef bint cr = code_flag(
        coder, TU_CR_CODED_FLAG + (2 if is_differential else <int>cb), unit.blocks[2].is_coded
    )
    unit.blocks[1].is_coded, unit.blocks[2].is_coded = cb, cr
    return cb or cr


cdef bint _code_luma_flag(
    BinCoder* coder, const CodingUnit* cu, int index, bint has_chroma_levels
) noexcept nogil:
    """The flag is implied where the CU would otherwise have no residual."""
    cdef bint is_coded = cu.units[index].blocks[0].is_coded, any_before = False
    cdef int before
    if cu.intra.cut != UNCUT:
        for before in range(index):
            any_before |= cu.units[before].blocks[0].is_coded
        if index == cu.unit_count - 1 and not any_before:
            return True
        return code_flag(
            coder, TU_Y_CODED_FLAG + 2 + (index > 0 and cu.units[index - 1].blocks[0].is_coded),
            is_coded,
        )
    if cu.mode == MODE_INTRA or has_chroma_levels or cu.unit_count > 1 and not cu.residual_cut:
        return code_flag(coder, TU_Y_CODED_FLAG + cu.intra.is_differential[0], is_coded)
    return True


cdef void _code_block(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, int index, int component
) noexcept nogil:
    cdef TransformBlock* block = &cu.units[index].blocks[component]
    cdef Block area = transform_area(cu, index, component)
    cdef bint is_chroma = component > 0
    block.skips_transform = cu.intra.is_differential[is_chroma] or (
        may_skip_transform(context, cu, area, is_chroma)
        and code_flag(coder, TRANSFORM_SKIP_FLAG + is_chroma, block.skips_transform)
    )
    if block.skips_transform and not context.parameters.sh_ts_residual_coding_disabled_flag:
        code_skipped_levels(coder, block, area, cu.intra.is_differential[is_chroma])
        return
    code_levels(coder, context, block, area, is_chroma, coded_side(context, cu, area, is_chroma))


cdef void _code_unit(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, int index, QpState* qp
) noexcept nogil:
    cdef TransformUnit* unit = &cu.units[index]
    cdef bint is_large = max(cu.site.block.width, cu.site.block.height) > PIPELINE_SIZE
    cdef bint has_chroma_levels = (
        has_chroma(context, cu)
        and chroma_site(cu, index) != NULL
        and _code_chroma_flags(coder, cu, unit)
    )
    cdef int component, pattern = 2 * unit.blocks[1].is_coded + unit.blocks[2].is_coded
    if has_luma(cu):
        unit.blocks[0].is_coded = _code_luma_flag(coder, cu, index, has_chroma_levels)
    charge(coder, RESIDUAL_SYNTAX)
    if (
        context.picture.parameters.pps_cu_qp_delta_enabled_flag
        and not qp.has_delta
        and has_luma(cu)
        and (is_large or unit.blocks[0].is_coded or has_chroma_levels)
    ):
        code_qp_delta(coder, context, qp)
    if (
        context.parameters.sh_cu_chroma_qp_offset_enabled_flag
        and not qp.has_offset_choice
        and cu.tree != LUMA_TREE
        and (is_large or has_chroma_levels)
    ):
        code_chroma_qp_offset(coder, context, qp)
    charge(coder, QP_SYNTAX)
    if context.sequence.sps_joint_cbcr_enabled_flag and (
        pattern == 3 or pattern and cu.mode == MODE_INTRA
    ):
        unit.is_joint = code_flag(coder, TU_JOINT_CBCR_RESIDUAL_FLAG + pattern - 1, unit.is_joint)
    for component in range(3):
        if has_levels(unit, component):
            _code_block(coder, context, cu, index, component)


cdef bint may_use_secondary(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether a CU's shape and levels allow LFNST."""
    if (
        not context.sequence.sps_lfnst_enabled_flag
        or cu.mode != MODE_INTRA
        or max(cu.site.block.width, cu.site.block.height) > context.sequence.max_tb_size
    ):
        return False
    cdef Block area = transform_area(cu, 0, not has_luma(cu))
    cdef bint goes_beyond_dc = cu.intra.cut != UNCUT
    cdef const TransformBlock* block
    cdef int index, component
    if min(area.width, area.height) < (16 if cu.intra.uses_matrix else 4):
        return False
    for index in range(cu.unit_count):
        for component in range(3):
            if not has_levels(&cu.units[index], component):
                continue
            block, area = &cu.units[index].blocks[component], transform_area(cu, index, component)
            if block.skips_transform:
                return False
            if min(area.width, area.height) >= 4:
                if block.last >= secondary_inputs(area):
                    return False
                goes_beyond_dc |= block.last > 0
    return goes_beyond_dc


cdef bint may_choose_transforms(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether a CU's shape and levels allow explicit MTS."""
    cdef const TransformBlock* luma = &cu.units[0].blocks[0]
    cdef bint is_enabled = (
        context.sequence.sps_explicit_mts_intra_enabled_flag
        if cu.mode == MODE_INTRA
        else cu.mode == MODE_INTER and context.sequence.sps_explicit_mts_inter_enabled_flag
    )
    return (
        is_enabled
        and cu.unit_count == 1
        and max(cu.site.block.width, cu.site.block.height) <= 32
        and not cu.secondary
        and luma.is_coded
        and not luma.skips_transform
        and luma.last > 0
        and max(luma.columns, luma.rows) <= 16
    )


cdef void code_residual_shape(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Codes what comes before the transform units, and decides how they lie."""
    if cu.mode != MODE_INTRA and cu.syntax.kind == SIGNALLED:
        cu.has_residual = code_flag(coder, CU_CODED_FLAG, cu.has_residual)
    else:
        cu.has_residual = not cu.is_skipped
    if cu.has_residual:
        _code_partial_residual(coder, context, cu)


cdef void code_residual(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, QpState* qp
) noexcept nogil:
    cdef int index
    for index in range(cu.unit_count):
        if cu.residual_cut == UNCUT or index == cu.is_residual_second:
            _code_unit(coder, context, cu, index, qp)
    if may_use_secondary(context, cu) and code_flag(
        coder, LFNST_IDX + (cu.tree != SINGLE_TREE), cu.secondary > 0
    ):
        cu.secondary = 1 + code_flag(coder, LFNST_IDX + 2, cu.secondary == 2)
    if may_choose_transforms(context, cu):
        cu.transforms = code_unary(coder, MTS_IDX, 4, cu.transforms, 4)
