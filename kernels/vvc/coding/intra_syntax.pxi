"""The syntax of a CU's prediction mode and its intra modes (7.3.11.5)."""


cdef void code_prediction_mode(
    BinCoder* coder, const SliceContext* context, const Node* node, CodingUnit* cu
) noexcept nogil:
    cdef Block block = cu.site.block
    cdef bint may_be_inter = (
        context.parameters.slice_type != I_SLICE
        and node.modes != ONLY_INTRA
        and block.width * block.height > 16
    )
    cdef bint may_copy = (
        context.sequence.sps_ibc_enabled_flag
        and has_luma(cu)
        and max(block.width, block.height) <= PIPELINE_SIZE
    )
    cdef bint is_intra = not may_be_inter
    cdef int model
    if may_be_inter or may_copy:
        model = CU_SKIP_FLAG + count_flagged(context, &cu.site, IS_SKIPPED)
        cu.is_skipped = code_flag(coder, model, cu.is_skipped)
    if may_be_inter and node.modes == ANY_MODE and not cu.is_skipped:
        model = PRED_MODE_FLAG + (count_in_mode(context, &cu.site, MODE_INTRA) > 0)
        is_intra = code_flag(coder, model, cu.mode == MODE_INTRA)
    cdef bint is_copy = is_intra and cu.is_skipped
    if may_copy and node.modes != ONLY_INTER and (not is_intra if may_be_inter else not is_copy):
        model = PRED_MODE_IBC_FLAG + count_in_mode(context, &cu.site, MODE_COPY)
        is_copy = code_flag(coder, model, cu.mode == MODE_COPY)
    cu.mode = MODE_COPY if is_copy else MODE_INTRA if is_intra else MODE_INTER


cdef bint _code_differential(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, bint is_chroma
) noexcept nogil:
    """Codes whether luma or chroma uses BDPCM, and then its mode too."""
    cdef int side = max(cu.site.block.width, cu.site.block.height) >> is_chroma
    cdef int* mode = &cu.intra.chroma if is_chroma else &cu.intra.luma
    cdef int model = INTRA_BDPCM_CHROMA_FLAG if is_chroma else INTRA_BDPCM_LUMA_FLAG
    if not context.sequence.sps_bdpcm_enabled_flag or side > context.sequence.max_skipped_size:
        return False
    cu.intra.is_differential[is_chroma] = code_flag(
        coder, model, cu.intra.is_differential[is_chroma]
    )
    if cu.intra.is_differential[is_chroma]:
        model = INTRA_BDPCM_CHROMA_DIR_FLAG if is_chroma else INTRA_BDPCM_LUMA_DIR_FLAG
        mode[0] = VERTICAL if code_flag(coder, model, mode[0] == VERTICAL) else HORIZONTAL
    return cu.intra.is_differential[is_chroma]


cdef bint _code_matrix(BinCoder* coder, const SliceContext* context, CodingUnit* cu) noexcept nogil:
    cdef int width = cu.site.block.width, height = cu.site.block.height, model = INTRA_MIP_FLAG + 3
    if not context.sequence.sps_mip_enabled_flag:
        return False
    if max(width, height) <= 2 * min(width, height):
        model = INTRA_MIP_FLAG + count_flagged(context, &cu.site, USES_MATRIX)
    cu.intra.uses_matrix = code_flag(coder, model, cu.intra.uses_matrix)
    if cu.intra.uses_matrix:
        cu.intra.is_transposed = code_bits(coder, cu.intra.is_transposed, 1)
        cu.intra.luma = code_truncated_binary(coder, cu.intra.luma, matrix_count(width, height))
    return cu.intra.uses_matrix


cdef int _code_improbable_mode(BinCoder* coder, const int* probable, int mode) noexcept nogil:
    """Codes a mode by its rank among those that are neither planar nor probable."""
    cdef int i, rank = mode - 1, skipped = 0, before = -1
    for i in range(PROBABLE_MODES):
        rank -= probable[i] < mode
    rank = code_truncated_binary(coder, rank, LAST_DIRECTION - PROBABLE_MODES)
    while skipped != before:
        before, skipped = skipped, 0
        for i in range(PROBABLE_MODES):
            skipped += probable[i] <= rank + 1 + before
    return rank + 1 + skipped


cdef int _code_direction(
    BinCoder* coder, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef int[PROBABLE_MODES] probable
    cdef int mode = cu.intra.luma, index = 0
    list_probable_modes(context, &cu.site, probable)
    while index < PROBABLE_MODES and probable[index] != mode:
        index += 1
    if cu.intra.line == 0:
        if not code_flag(coder, INTRA_LUMA_MPM_FLAG, mode == PLANAR or index < PROBABLE_MODES):
            return _code_improbable_mode(coder, probable, mode)
        if not code_flag(
            coder, INTRA_LUMA_NOT_PLANAR_FLAG + (cu.intra.cut == UNCUT), mode != PLANAR
        ):
            return PLANAR
    return probable[code_unary(coder, 0, 0, index, PROBABLE_MODES - 1)]


cdef void code_luma_mode(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef Block block = cu.site.block
    if (
        code_tool_mode(coder, context, cu)
        or _code_differential(coder, context, cu, False)
        or _code_matrix(coder, context, cu)
    ):
        return
    if context.sequence.sps_mrl_enabled_flag and not starts_ctu(context, block.y):
        cu.intra.line = code_unary(coder, INTRA_LUMA_REF_IDX, 2, cu.intra.line, 2)
    if (
        context.sequence.sps_isp_enabled_flag
        and cu.intra.line == 0
        and max(block.width, block.height) <= context.sequence.max_tb_size
        and block.width * block.height > 16
        and code_flag(coder, INTRA_SUBPARTITIONS_MODE_FLAG, cu.intra.cut != UNCUT)
    ):
        cu.intra.cut = INTO_ROWS + code_flag(
            coder, INTRA_SUBPARTITIONS_SPLIT_FLAG, cu.intra.cut == INTO_COLUMNS
        )
    cu.intra.luma = _code_direction(coder, context, cu)


cdef void code_chroma_mode(
    BinCoder* coder, const SliceContext* context, const Node* node, CodingUnit* cu
) noexcept nogil:
    cdef int mode = cu.intra.chroma, luma_mode = mode_from_luma(context, cu), index = 0
    if _code_differential(coder, context, cu, True):
        return
    if node.allows_cclm and code_flag(coder, CCLM_MODE_FLAG, mode >= FROM_LUMA):
        cu.intra.chroma = FROM_LUMA + code_unary(coder, CCLM_MODE_IDX, 1, mode - FROM_LUMA, 2)
    elif code_flag(coder, INTRA_CHROMA_PRED_MODE, mode != luma_mode):
        while index < DERIVED_CHROMA - 1 and chroma_mode(index, luma_mode) != mode:
            index += 1
        cu.intra.chroma = chroma_mode(code_bits(coder, index, 2), luma_mode)
    else:
        cu.intra.chroma = luma_mode
