"""Reads how a CU is predicted (7.3.8.5, 6 and 9), and derives its modes and motion."""


cdef int _read_partition(
    BinSource* source, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Reads part_mode (table 9-43)."""
    if not has_part_mode(context, cu) or get_bin(source, PART_MODE):
        return PART_2Nx2N
    if cu.mode == MODE_INTRA:
        return PART_NxN
    if has_one_cut_direction(context, cu):
        return read_limited_partition(source, context, cu)
    cdef bint stacked = get_bin(source, PART_MODE + 1)
    if is_smallest(context, cu):
        if cu.log2_size > 3 and not stacked and not get_bin(source, PART_MODE + 2):
            return PART_NxN
    elif context.picture.parameters.amp_enabled_flag and not get_bin(source, PART_MODE + 3):
        return (PART_2NxnU if stacked else PART_nLx2N) + get_bypass(source, 1)
    return PART_2NxN if stacked else PART_Nx2N


cdef inline int _improbable_mode(const uint8_t* probable, int remaining) noexcept nogil:
    cdef int lowest = min(probable[0], probable[1], probable[2])
    cdef int highest = max(probable[0], probable[1], probable[2])
    remaining += remaining >= lowest
    remaining += remaining >= probable[0] + probable[1] + probable[2] - lowest - highest
    return remaining + (remaining >= highest)


cdef void _read_intra_modes(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef bint[4] is_probable
    cdef uint8_t[3] probable
    cdef int part
    for part in range(part_count(cu.partition)):
        if has_shape_flag(context, cu) and read_shape(source, context, cu, part):
            continue
        cu.luma_modes[part] = read_tool_mode(source, context)
        is_probable[part] = not cu.luma_modes[part] and get_bin(source, PREV_INTRA_LUMA_PRED_FLAG)
    for part in range(part_count(cu.partition)):
        if cu.luma_modes[part]:
            continue
        most_probable_modes(context, cu, part, probable)
        if is_probable[part]:
            cu.luma_modes[part] = probable[get_bypass_unary(source, 2)]
        else:
            cu.luma_modes[part] = _improbable_mode(probable, get_bypass(source, 5))
    cu.intra_chroma_pred_mode = CHROMA_FROM_LUMA
    if context.picture.data.component_count > 1 and get_bin(source, INTRA_CHROMA_PRED_MODE):
        cu.intra_chroma_pred_mode = get_bypass(source, 2)


cdef inline int _read_index(
    BinSource* source, int model, int modelled_bins, int largest
) noexcept nogil:
    """Reads a truncated unary code, whose first bins have a model each."""
    cdef int index
    for index in range(min(modelled_bins, largest)):
        if not get_bin(source, model + index):
            return index
    return min(modelled_bins, largest) + get_bypass_unary(source, largest - modelled_bins)


cdef MotionVector _read_vector_difference(BinSource* source, int shift) noexcept nogil:
    cdef int[2] values
    cdef int i
    for i in range(2):
        values[i] = get_bin(source, ABS_MVD_GREATER0_FLAG)
    for i in range(2):
        if values[i]:
            values[i] += get_bin(source, ABS_MVD_GREATER1_FLAG)
    for i in range(2):
        if values[i] > 1:
            values[i] += get_exp_golomb(source, 1)
        if values[i] and get_bypass(source, 1):
            values[i] = -values[i]
    return make_vector(values[0] * (1 << shift), values[1] * (1 << shift))


cdef void _derive_merged_motion(
    const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef PredictionUnit* unit = &cu.parts[part]
    cdef MergeList merge
    build_merge_list(context, cu, part, unit.merge_index + 1, &merge)
    unit.motion, unit.credits = merge.candidates[unit.merge_index], merge.credits[unit.merge_index]


cdef void _read_merged_motion(
    BinSource* source, const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef SubBlockList sub_block_merge
    if has_sub_block_merge_flag(context, cu):
        if get_bin(source, SUB_BLOCK_MERGE_FLAG + sub_block_neighbours(context, cu)):
            build_sub_block_list(context, cu, &sub_block_merge)
            take_sub_block_candidate(
                cu, &sub_block_merge,
                _read_index(source, SUB_BLOCK_MERGE_IDX, 1, sub_block_merge.count - 1),
            )
            return
    cu.parts[part].merge_index = _read_index(source, MERGE_IDX, 1, context.merge_count - 1)
    _derive_merged_motion(context, cu, part)


cdef inline MotionVector corrected_vector(
    const SliceContext* context, MotionVector predictor, MotionVector difference
) noexcept nogil:
    cdef int shift = context.difference_shift
    return make_vector(
        wrap_to_int16((predictor.x + difference.x) >> shift) * (1 << shift),
        wrap_to_int16((predictor.y + difference.y) >> shift) * (1 << shift),
    )


cdef void _derive_signalled_motion(
    const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef PredictionUnit* unit = &cu.parts[part]
    cdef Surroundings around
    cdef PredictorList predictors
    cdef int list_index, chosen
    find_surroundings(context, cu, part, &around)
    for list_index in range(2):
        if not uses_list(&unit.motion, list_index):
            continue
        if is_affine(cu):
            derive_corners(context, cu, list_index)
            continue
        build_predictor_list(
            context, &around, list_index, unit.motion.references[list_index], &predictors
        )
        chosen = unit.predictors[list_index]
        unit.credits = joined(unit.credits, predictors.credits[chosen])
        unit.motion.vectors[list_index] = corrected_vector(
            context, predictors.vectors[chosen], unit.differences[list_index]
        )


cdef void _read_signalled_motion(
    BinSource* source, const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef PredictionUnit* unit = &cu.parts[part]
    cdef MotionVector zero = make_vector(0, 0)
    cdef int list_index, corner, first_list = 0, last_list = 0, shift = context.difference_shift
    cdef bint is_sent
    if context.parameters.slice_type == SLICE_B:
        if allows_bi(part_block(cu, part)) and get_bin(source, bi_model(context, cu)):
            last_list = 1
        else:
            first_list = last_list = get_bin(source, INTER_PRED_IDC + 4)
    if has_affine_flag(context, cu):
        if get_bin(source, AFFINE_FLAG + sub_block_neighbours(context, cu)):
            cu.tools.affine.model.points = 2 + get_bin(source, AFFINE_TYPE_FLAG)
    unit.motion, unit.merge_index, unit.credits = no_motion(), NOT_MERGED, no_tools()
    for list_index in range(first_list, last_list + 1):
        unit.motion.references[list_index] = _read_index(
            source, REF_IDX, 2, context.reference_counts[list_index] - 1
        )
        is_sent = list_index == first_list or not context.parameters.mvd_l1_zero_flag
        unit.differences[list_index] = _read_vector_difference(source, shift) if is_sent else zero
        for corner in range(cu.tools.affine.model.points - 1):
            cu.tools.affine.differences[list_index][corner] = (
                _read_vector_difference(source, shift) if is_sent else zero
            )
        unit.predictors[list_index] = get_bin(source, MVP_FLAG)


cdef void _read_inter_prediction(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef int part
    for part in range(part_count(cu.partition)):
        if cu.mode == MODE_SKIP or get_bin(source, MERGE_FLAG):
            _read_merged_motion(source, context, cu, part)
        else:
            _read_signalled_motion(source, context, cu, part)
            _derive_signalled_motion(context, cu, part)
        record_part_motion(context, cu, part)
    if has_residual_weight(context, cu) and get_bin(source, residual_weight_model(context, cu)):
        cu.tools.residual_prediction.weight = (
            FULL_RESIDUAL_WEIGHT + get_bin(source, RESIDUAL_WEIGHT + 3)
        )


cdef inline bint _may_be_pcm(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef const PictureParameters* parameters = &context.picture.parameters
    return (
        parameters.pcm_enabled_flag
        and cu.partition == PART_2Nx2N
        and parameters.log2_min_pcm_size <= cu.log2_size <= parameters.log2_max_pcm_size
    )


cdef void read_mode(BinSource* source, const SliceContext* context, CodingUnit* cu) noexcept nogil:
    cu.is_lossless = context.picture.parameters.transquant_bypass_enabled_flag and get_bin(
        source, CU_TRANSQUANT_BYPASS_FLAG
    )
    cu.mode, cu.is_pcm = MODE_INTRA, False
    cdef bint may_be_inter = context.parameters.slice_type != SLICE_I
    if may_be_inter and get_bin(source, skip_model(context, cu)):
        cu.mode = MODE_SKIP
    elif is_on(context, TOOL_DEPTH_INTRA_SKIP) and read_intra_skip(source, cu):
        return
    elif may_be_inter and not get_bin(source, PRED_MODE_FLAG):
        cu.mode = MODE_INTER
    cu.partition = _read_partition(source, context, cu)


cdef void read_prediction(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Reads up to the PCM samples or the transform tree, and records an inter CU's motion."""
    cu.has_residual = False
    if cu.annex.intra_skip:
        return
    if cu.mode == MODE_INTRA:
        cu.is_pcm = _may_be_pcm(context, cu) and get_terminate(source)
        if cu.is_pcm:
            return
        _read_intra_modes(source, context, cu)
        read_cu_extension(source, context, cu)
    elif context.picture.is_annex_i:
        read_annex_motion(source, context, cu)
    else:
        _read_inter_prediction(source, context, cu)
    read_cu_flags(source, context, cu)
    if context.picture.annex.is_depth:
        read_dc_offsets(source, cu)
    if has_root_cbf(cu):
        cu.has_residual = get_bin(source, RQT_ROOT_CBF)
    else:
        cu.has_residual = cu.mode != MODE_SKIP and not cu.annex.is_dc_only
