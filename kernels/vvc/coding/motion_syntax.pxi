"""The syntax of a CU's motion: merge data, or references and differences (7.3.11.5 to 7.3.11.8).

It sets `cu.syntax`, and for signalled motion the references, the weight and the model's points.
"""


cdef inline int _code_merge_index(BinCoder* coder, int index, int count) noexcept nogil:
    return code_unary(coder, MERGE_IDX, 1, index, count - 1)


cdef void _code_geometric(
    BinCoder* coder, const SliceContext* context, MotionSyntax* syntax
) noexcept nogil:
    cdef int count = context.sequence.max_num_gpm_merge_cand
    syntax.partition = code_bits(coder, syntax.partition, 6)
    cdef int first = _code_merge_index(coder, syntax.candidates[0], count)
    cdef int second = syntax.candidates[1] - (syntax.candidates[1] > first)
    second = _code_merge_index(coder, second, count - 1)
    syntax.candidates[0], syntax.candidates[1] = first, second + (second >= first)


cdef inline bint may_mix_intra(const SliceContext* context, Block block) noexcept nogil:
    return (
        context.sequence.sps_ciip_enabled_flag
        and block.width * block.height >= 64
        and max(block.width, block.height) < MAX_CTU_SIZE
    )


cdef inline bint may_split_geometrically(const SliceContext* context, Block block) noexcept nogil:
    cdef int shorter = min(block.width, block.height), longer = max(block.width, block.height)
    return (
        context.sequence.sps_gpm_enabled_flag
        and context.parameters.slice_type == B_SLICE
        and shorter >= 8
        and longer < min(8 * shorter, MAX_CTU_SIZE)
    )


cdef int _code_merge_kind(
    BinCoder* coder, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef Block block = cu.site.block
    cdef int kind = cu.syntax.kind
    if (
        context.picture.parameters.max_num_subblock_merge_cand
        and min(block.width, block.height) >= 8
        and code_flag(
            coder, MERGE_SUBBLOCK_FLAG + count_flagged(context, &cu.site, HAS_SUB_BLOCKS),
            kind == MERGED_BY_SUB_BLOCK,
        )
    ):
        return MERGED_BY_SUB_BLOCK
    cdef bint mixes = not cu.is_skipped and may_mix_intra(context, block)
    cdef bint splits = may_split_geometrically(context, block)
    if (mixes or splits) and not code_flag(
        coder, REGULAR_MERGE_FLAG + (not cu.is_skipped), kind <= MERGED_WITH_DIFFERENCE
    ):
        if mixes and splits:
            mixes = code_flag(coder, CIIP_FLAG, kind == MERGED_WITH_INTRA)
        return MERGED_WITH_INTRA if mixes else MERGED_GEOMETRICALLY
    if context.sequence.sps_mmvd_enabled_flag and code_flag(coder, MMVD_MERGE_FLAG, kind != MERGED):
        return MERGED_WITH_DIFFERENCE
    return MERGED


cdef void _code_merge(BinCoder* coder, const SliceContext* context, CodingUnit* cu) noexcept nogil:
    cdef MotionSyntax* syntax = &cu.syntax
    cdef int index = syntax.candidates[0], count = context.sequence.max_num_merge_cand
    if cu.mode == MODE_COPY:
        syntax.kind, count = MERGED, context.sequence.max_num_ibc_merge_cand
    else:
        syntax.kind = _code_merge_kind(coder, context, cu)
    if syntax.kind == MERGED_GEOMETRICALLY:
        _code_geometric(coder, context, syntax)
    elif syntax.kind == MERGED_BY_SUB_BLOCK:
        count = context.picture.parameters.max_num_subblock_merge_cand
        syntax.candidates[0] = code_unary(coder, MERGE_SUBBLOCK_IDX, 1, index, count - 1)
    elif syntax.kind == MERGED_WITH_DIFFERENCE:
        syntax.candidates[0] = count > 1 and code_flag(coder, MMVD_CAND_FLAG, index)
        syntax.distance = code_unary(coder, MMVD_DISTANCE_IDX, 1, syntax.distance, 7)
        syntax.direction = code_bits(coder, syntax.direction, 2)
    else:
        syntax.candidates[0] = _code_merge_index(coder, index, count)


cdef bint _code_difference(BinCoder* coder, MotionVector* difference) noexcept nogil:
    """Codes a vector difference, and returns whether it is other than zero."""
    cdef int[2] values = [difference.x, difference.y]
    cdef int[2] sizes
    cdef int axis
    for axis in range(2):
        sizes[axis] = code_flag(coder, ABS_MVD_GREATER0_FLAG, values[axis] != 0)
    for axis in range(2):
        if sizes[axis]:
            sizes[axis] += code_flag(coder, ABS_MVD_GREATER1_FLAG, magnitude(values[axis]) > 1)
    for axis in range(2):
        if sizes[axis] > 1:
            sizes[axis] += code_exp_golomb(coder, magnitude(values[axis]) - 2, 1)
        values[axis] = code_sign(coder, values[axis], sizes[axis])
    difference[0] = make_vector(values[0], values[1])
    return sizes[0] or sizes[1]


cdef void _code_block_vector(
    BinCoder* coder, const SliceContext* context, MotionSyntax* syntax
) noexcept nogil:
    cdef bint differs = _code_difference(coder, &syntax.differences[0][0])
    if context.sequence.max_num_ibc_merge_cand > 1:
        syntax.candidates[0] = code_flag(coder, MVP_LX_FLAG, syntax.candidates[0])
    cdef bint is_coarse = (
        differs
        and context.sequence.sps_amvr_enabled_flag
        and code_flag(coder, AMVR_PRECISION_IDX + 1, syntax.shift == 6)
    )
    syntax.shift = 6 if is_coarse else 4


cdef int _code_lists(
    BinCoder* coder, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Codes inter_pred_idc, and returns a bit for each list that is used."""
    cdef int log2_area = floor_log2(cu.site.block.width * cu.site.block.height)
    if context.parameters.slice_type != B_SLICE:
        return 1
    if log2_area > 5 and code_flag(
        coder, INTER_PRED_IDC + 7 - ((log2_area + 1) >> 1), is_bi(&cu.motion)
    ):
        return 3
    return 1 + code_flag(coder, INTER_PRED_IDC + 5, uses_list(&cu.motion, 1))


cdef int _code_points(
    BinCoder* coder, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    if (
        not context.sequence.sps_affine_enabled_flag
        or min(cu.site.block.width, cu.site.block.height) < 16
        or not code_flag(
            coder, INTER_AFFINE_FLAG + count_flagged(context, &cu.site, HAS_SUB_BLOCKS),
            cu.model.points != 0,
        )
    ):
        return 0
    if context.sequence.sps_6param_affine_enabled_flag:
        return 2 + code_flag(coder, CU_AFFINE_TYPE_FLAG, cu.model.points == 3)
    return 2


cdef bint _code_list(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, int side, bint has_differences
) noexcept nogil:
    """Codes one list's reference, differences and predictor. Returns whether any differs."""
    cdef bint differs = False
    cdef int point
    if cu.syntax.is_symmetric:
        cu.motion.references[side] = context.symmetric_references[side]
    else:
        cu.motion.references[side] = code_unary(
            coder, REF_IDX_LX, 2, cu.motion.references[side], context.reference_counts[side] - 1
        )
    for point in range(max(cu.model.points, 1) if has_differences else 0):
        differs |= _code_difference(coder, &cu.syntax.differences[side][point])
    cu.syntax.candidates[side] = code_flag(coder, MVP_LX_FLAG, cu.syntax.candidates[side])
    return differs


cdef int _code_shift(
    BinCoder* coder, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Codes the resolution of the differences, as their shift up to sixteenths (table 16)."""
    cdef int shift = cu.syntax.shift
    cdef bint is_affine = cu.model.points != 0
    if not (
        context.sequence.sps_affine_amvr_enabled_flag
        if is_affine
        else context.sequence.sps_amvr_enabled_flag
    ) or not code_flag(coder, AMVR_FLAG + is_affine, shift != 2):
        return 2
    if is_affine:
        return 4 * code_flag(coder, AMVR_PRECISION_IDX + 2, shift == 4)
    if not code_flag(coder, AMVR_PRECISION_IDX, shift > 3):
        return 3
    return 4 + 2 * code_flag(coder, AMVR_PRECISION_IDX + 1, shift == 6)


cdef inline bint may_weigh(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        context.sequence.sps_bcw_enabled_flag
        and is_bi(&cu.motion)
        and cu.site.block.width * cu.site.block.height >= 256
        and not reference_of(context, &cu.motion, 0).is_weighted
        and not reference_of(context, &cu.motion, 1).is_weighted
    )


cdef void _code_signalled(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef int lists = _code_lists(coder, context, cu)
    cdef bint skips_second = lists == 3 and context.picture.parameters.ph_mvd_l1_zero_flag
    cdef bint differs = False
    cu.model.points = _code_points(coder, context, cu)
    cu.syntax.is_symmetric = (
        lists == 3
        and not skips_second
        and not cu.model.points
        and context.symmetric_references[0] != UNUSED
        and code_flag(coder, SYM_MVD_FLAG, cu.syntax.is_symmetric)
    )
    if lists & 1:
        differs = _code_list(coder, context, cu, 0, True)
    if lists & 2:
        differs |= _code_list(coder, context, cu, 1, not (skips_second or cu.syntax.is_symmetric))
    cu.syntax.shift = _code_shift(coder, context, cu) if differs else 2
    if may_weigh(context, cu):
        cu.motion.weight = code_unary(
            coder, BCW_IDX, 1, cu.motion.weight, 4 if context.is_low_delay else 2
        )


cdef void code_motion(BinCoder* coder, const SliceContext* context, CodingUnit* cu) noexcept nogil:
    if cu.is_skipped or code_flag(coder, GENERAL_MERGE_FLAG, cu.syntax.kind != SIGNALLED):
        _code_merge(coder, context, cu)
    elif cu.mode == MODE_COPY:
        _code_block_vector(coder, context, &cu.syntax)
    else:
        _code_signalled(coder, context, cu)
