from libc.stdint cimport uint8_t, uint32_t

from viewlab.kernels.coding.context cimport SliceContext


cdef enum:
    # Where each syntax element's models start.
    SAO_MERGE_FLAG = 0
    SAO_TYPE_IDX = SAO_MERGE_FLAG + 1
    SPLIT_CU_FLAG = SAO_TYPE_IDX + 1
    CU_TRANSQUANT_BYPASS_FLAG = SPLIT_CU_FLAG + 3
    CU_SKIP_FLAG = CU_TRANSQUANT_BYPASS_FLAG + 1
    PRED_MODE_FLAG = CU_SKIP_FLAG + 3
    PART_MODE = PRED_MODE_FLAG + 1
    PREV_INTRA_LUMA_PRED_FLAG = PART_MODE + 4
    INTRA_CHROMA_PRED_MODE = PREV_INTRA_LUMA_PRED_FLAG + 1
    RQT_ROOT_CBF = INTRA_CHROMA_PRED_MODE + 1
    MERGE_FLAG = RQT_ROOT_CBF + 1
    MERGE_IDX = MERGE_FLAG + 1
    INTER_PRED_IDC = MERGE_IDX + 1
    REF_IDX = INTER_PRED_IDC + 5
    MVP_FLAG = REF_IDX + 2
    ABS_MVD_GREATER0_FLAG = MVP_FLAG + 1
    ABS_MVD_GREATER1_FLAG = ABS_MVD_GREATER0_FLAG + 1
    SPLIT_TRANSFORM_FLAG = ABS_MVD_GREATER1_FLAG + 1
    CBF_LUMA = SPLIT_TRANSFORM_FLAG + 3
    CBF_CHROMA = CBF_LUMA + 2
    CU_QP_DELTA_ABS = CBF_CHROMA + 4
    TRANSFORM_SKIP_FLAG = CU_QP_DELTA_ABS + 2
    LAST_SIG_COEFF_X_PREFIX = TRANSFORM_SKIP_FLAG + 2
    LAST_SIG_COEFF_Y_PREFIX = LAST_SIG_COEFF_X_PREFIX + 18
    CODED_SUB_BLOCK_FLAG = LAST_SIG_COEFF_Y_PREFIX + 18
    SIG_COEFF_FLAG = CODED_SUB_BLOCK_FLAG + 4
    COEFF_ABS_LEVEL_GREATER1_FLAG = SIG_COEFF_FLAG + 42
    COEFF_ABS_LEVEL_GREATER2_FLAG = COEFF_ABS_LEVEL_GREATER1_FLAG + 24
    RESIDUAL_WEIGHT = COEFF_ABS_LEVEL_GREATER2_FLAG + 6
    ILLUMINATION_FLAG = RESIDUAL_WEIGHT + 4
    SUB_BLOCK_MERGE_FLAG = ILLUMINATION_FLAG + 2
    SUB_BLOCK_MERGE_IDX = SUB_BLOCK_MERGE_FLAG + 3
    AFFINE_FLAG = SUB_BLOCK_MERGE_IDX + 1
    AFFINE_TYPE_FLAG = AFFINE_FLAG + 3
    MODEL_COUNT = AFFINE_TYPE_FLAG + 1


cdef enum:
    # Estimated rates count 32768ths of a bit.
    BIT_SHIFT = 15
    ONE_BIT = 1 << BIT_SHIFT


cdef struct Models:
    # The standard's context variables, each as 2 * pStateIdx + valMps.
    uint8_t states[MODEL_COUNT]


cdef struct StateTables:
    uint32_t bits[128]  # by state ^ bin
    uint8_t successors[128][2]  # by state and bin
    uint8_t lps_ranges[64][4]


cdef StateTables STATES


cdef inline uint32_t bin_bits(const Models* models, int model, int value) noexcept nogil:
    return STATES.bits[models.states[model] ^ value]


cdef void reset_models(Models* models, const SliceContext* context) noexcept nogil
