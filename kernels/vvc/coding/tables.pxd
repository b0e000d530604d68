# The standard's tables. The headers say what each holds.


cdef extern from "vvc/tables/intra.h" nogil:
    const int16_t ANGLES[95]
    const int16_t SMOOTHING_TAPS[32][4]
    const uint8_t SMOOTHING_DISTANCES[5]
    const uint8_t RECIPROCALS[16]


cdef extern from "vvc/tables/matrix_intra.h" nogil:
    const uint8_t SMALL_MATRICES[16][16][4]
    const uint8_t MEDIUM_MATRICES[8][16][8]
    const uint8_t LARGE_MATRICES[6][64][7]


cdef extern from "vvc/tables/inter.h" nogil:
    const int16_t SMOOTH_HALF_TAPS[8]
    const int16_t SHRINKING_LUMA_TAPS[2][16][8]
    const int16_t SHRINKING_CHROMA_TAPS[2][32][4]
    const int16_t AFFINE_TAPS[3][16][8]
    const uint8_t LINE_ANGLES[64]
    const uint8_t LINE_DISTANCES[64]
    const int8_t LINE_COSINES[32]
    const int8_t PAIR_WEIGHTS[5]


cdef extern from "vvc/tables/residual.h" nogil:
    const uint8_t LEVEL_SCALES[2][6]
    const uint8_t MATRIX_IDS[2][3][6]
    const int8_t COSINES[65]
    const int8_t SINES[60]
    const uint8_t RICE_PARAMETERS[32]


cdef extern from "vvc/tables/secondary.h" nogil:
    const uint8_t SECONDARY_SETS[95]
    const int8_t SECONDARY_16[4][2][16][16]
    const int8_t SECONDARY_48[4][2][16][48]


cdef extern from "vvc/tables/loop_filters.h" nogil:
    const uint8_t BETAS[64]
    const uint16_t TCS[66]
    const int8_t FIXED_FILTERS[64][12]
    const uint8_t FIXED_FILTER_CHOICES[16][25]
    const uint8_t TAP_ORDERS[4][12]
    const uint8_t LIMIT_SHIFTS[4]


cdef extern from "vvc/tables/models.h" nogil:
    const uint8_t MODEL_STARTS[366][4]
