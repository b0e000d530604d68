"""Reads how a CU is predicted (7.3.8.5, 6 and 9), and derives its modes and motion."""

from libc.stdint cimport uint8_t

from viewlab.kernels.coding.affine_candidates cimport (
    CornerPredictors, SubBlockList, build_corner_predictors, build_sub_block_list,
    take_sub_block_candidate
)
from viewlab.kernels.coding.amvp cimport (
    PredictorList, Surroundings, build_predictor_list, find_surroundings
)
from viewlab.kernels.coding.arithmetic cimport wrap_to_int16
from viewlab.kernels.coding.bin_source cimport (
    get_bin, get_bypass, get_bypass_unary, get_exp_golomb, get_terminate
)
from viewlab.kernels.coding.context cimport SLICE_B, SLICE_I
from viewlab.kernels.coding.intra cimport most_probable_modes
from viewlab.kernels.coding.merge cimport build_merge_list
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.models cimport (
    ABS_MVD_GREATER0_FLAG, ABS_MVD_GREATER1_FLAG, AFFINE_FLAG, AFFINE_TYPE_FLAG,
    CU_TRANSQUANT_BYPASS_FLAG, INTER_PRED_IDC, INTRA_CHROMA_PRED_MODE, MERGE_FLAG, MERGE_IDX,
    MVP_FLAG, PART_MODE, PRED_MODE_FLAG, PREV_INTRA_LUMA_PRED_FLAG, REF_IDX, RESIDUAL_WEIGHT,
    RQT_ROOT_CBF, SUB_BLOCK_MERGE_FLAG, SUB_BLOCK_MERGE_IDX
)
from viewlab.kernels.coding.motion cimport (
    AFFINE, QUARTER, MotionVector, add_vectors, make_vector, no_motion
)
from viewlab.kernels.coding.parameters cimport PictureParameters
from viewlab.kernels.coding.record cimport record_part_motion
from viewlab.kernels.coding.syntax_rules cimport (
    bi_model, has_affine_flag, has_illumination_flag, has_residual_weight, has_root_cbf,
    has_sub_block_merge_flag, illumination_model, is_smallest, residual_weight_model, skip_model,
    sub_block_neighbours
)
from viewlab.kernels.coding.units cimport (
    CHROMA_FROM_LUMA, FULL_RESIDUAL_WEIGHT, MODE_INTER, MODE_INTRA, MODE_SKIP, NO_RESIDUAL_WEIGHT,
    NOT_MERGED, PART_2Nx2N, PART_2NxN, PART_2NxnU, PART_nLx2N, PART_Nx2N, PART_NxN, PredictionUnit,
    allows_bi, part_count
)


cdef int _read_partition(
    BinSource* source, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Table 9-43."""
    if cu.mode == MODE_SKIP or (cu.mode == MODE_INTRA and not is_smallest(context, cu)):
        return PART_2Nx2N
    if get_bin(source, PART_MODE):
        return PART_2Nx2N
    if cu.mode == MODE_INTRA:
        return PART_NxN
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
        is_probable[part] = get_bin(source, PREV_INTRA_LUMA_PRED_FLAG)
    for part in range(part_count(cu.partition)):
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
    """Truncated unary, whose first bins have a model each."""
    cdef int index
    for index in range(min(modelled_bins, largest)):
        if not get_bin(source, model + index):
            return index
    return min(modelled_bins, largest) + get_bypass_unary(source, largest - modelled_bins)


cdef MotionVector _read_vector_difference(BinSource* source) noexcept nogil:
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
    return make_vector(QUARTER * values[0], QUARTER * values[1])


cdef void _read_merged_motion(
    BinSource* source, const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef PredictionUnit* unit = &cu.parts[part]
    cdef MergeList merge
    cdef SubBlockList sub_block_merge
    if has_sub_block_merge_flag(context, cu):
        if get_bin(source, SUB_BLOCK_MERGE_FLAG + sub_block_neighbours(context, cu)):
            build_sub_block_list(context, cu, &sub_block_merge)
            take_sub_block_candidate(
                cu, &sub_block_merge,
                _read_index(source, SUB_BLOCK_MERGE_IDX, 1, sub_block_merge.count - 1),
            )
            return
    unit.merge_index = _read_index(source, MERGE_IDX, 1, context.merge_count - 1)
    build_merge_list(context, cu, part, unit.merge_index + 1, &merge)
    unit.motion, unit.tools = merge.candidates[unit.merge_index], merge.tools[unit.merge_index]


cdef inline MotionVector _corrected(MotionVector predictor, MotionVector difference) noexcept nogil:
    return make_vector(
        QUARTER * wrap_to_int16((predictor.x + difference.x) >> 2),
        QUARTER * wrap_to_int16((predictor.y + difference.y) >> 2),
    )


cdef void _derive_vector(
    const SliceContext* context, const Surroundings* around, int list_index, PredictionUnit* unit
) noexcept nogil:
    cdef PredictorList predictors
    cdef int chosen = unit.predictors[list_index]
    build_predictor_list(
        context, around, list_index, unit.motion.references[list_index], &predictors
    )
    unit.tools |= predictors.tools[chosen]
    unit.motion.vectors[list_index] = _corrected(
        predictors.vectors[chosen], unit.differences[list_index]
    )


cdef void _derive_corners(
    const SliceContext* context, CodingUnit* cu, int list_index
) noexcept nogil:
    """The first corner's difference predicts those of the others."""
    cdef PredictionUnit* unit = &cu.parts[0]
    cdef CornerPredictors predictors
    cdef MotionVector difference
    cdef int corner, chosen = unit.predictors[list_index]
    build_corner_predictors(
        context, cu, list_index, unit.motion.references[list_index], &predictors
    )
    unit.motion.layout = AFFINE
    unit.tools |= predictors.tools[chosen]
    for corner in range(cu.affine.points):
        difference = unit.differences[list_index]
        if corner:
            difference = add_vectors(difference, cu.corner_differences[list_index][corner - 1])
        cu.affine.corners[list_index][corner] = _corrected(
            predictors.corners[chosen][corner], difference
        )


cdef void _read_signalled_motion(
    BinSource* source, const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    cdef PredictionUnit* unit = &cu.parts[part]
    cdef Surroundings around
    cdef MotionVector zero = make_vector(0, 0)
    cdef int list_index, corner, first_list = 0, last_list = 0
    cdef bint is_sent
    find_surroundings(context, cu, part, &around)
    if context.parameters.slice_type == SLICE_B:
        if allows_bi(around.block) and get_bin(source, bi_model(context, cu)):
            last_list = 1
        else:
            first_list = last_list = get_bin(source, INTER_PRED_IDC + 4)
    if has_affine_flag(context, cu):
        if get_bin(source, AFFINE_FLAG + sub_block_neighbours(context, cu)):
            cu.affine.points = 2 + get_bin(source, AFFINE_TYPE_FLAG)
    unit.motion, unit.merge_index, unit.tools = no_motion(), NOT_MERGED, 0
    for list_index in range(first_list, last_list + 1):
        unit.motion.references[list_index] = _read_index(
            source, REF_IDX, 2, context.reference_counts[list_index] - 1
        )
        is_sent = list_index == first_list or not context.parameters.mvd_l1_zero_flag
        unit.differences[list_index] = _read_vector_difference(source) if is_sent else zero
        for corner in range(cu.affine.points - 1):
            cu.corner_differences[list_index][corner] = (
                _read_vector_difference(source) if is_sent else zero
            )
        unit.predictors[list_index] = get_bin(source, MVP_FLAG)
        if cu.affine.points:
            _derive_corners(context, cu, list_index)
        else:
            _derive_vector(context, &around, list_index, unit)


cdef void _read_inter_prediction(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef int part
    for part in range(part_count(cu.partition)):
        if cu.mode == MODE_SKIP or get_bin(source, MERGE_FLAG):
            _read_merged_motion(source, context, cu, part)
        else:
            _read_signalled_motion(source, context, cu, part)
        record_part_motion(context, cu, part)
    if has_residual_weight(context, cu) and get_bin(source, residual_weight_model(context, cu)):
        cu.residual_weight = FULL_RESIDUAL_WEIGHT + get_bin(source, RESIDUAL_WEIGHT + 3)
    if has_illumination_flag(context, cu):
        cu.compensates_illumination = get_bin(source, illumination_model(context, cu))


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
    cu.residual_weight, cu.compensates_illumination = NO_RESIDUAL_WEIGHT, False
    cu.merges_sub_blocks, cu.affine.points = False, 0
    if context.parameters.slice_type != SLICE_I:
        if get_bin(source, skip_model(context, cu)):
            cu.mode = MODE_SKIP
        elif not get_bin(source, PRED_MODE_FLAG):
            cu.mode = MODE_INTER
    cu.partition = _read_partition(source, context, cu)


cdef void read_prediction(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Reads up to the PCM samples or the transform tree, and records an inter CU's motion."""
    cdef int part
    if cu.mode == MODE_INTRA:
        for part in range(part_count(cu.partition)):
            cu.parts[part].tools = 0
        cu.is_pcm = _may_be_pcm(context, cu) and get_terminate(source)
        if not cu.is_pcm:
            _read_intra_modes(source, context, cu)
    else:
        _read_inter_prediction(source, context, cu)
    if has_root_cbf(cu):
        cu.has_residual = get_bin(source, RQT_ROOT_CBF)
    else:
        cu.has_residual = cu.mode != MODE_SKIP and not cu.is_pcm
