"""The constants of constants.h and vvc_constants.h."""

from libc.stdint cimport int8_t, int16_t, uint8_t


cdef extern from "constants.h" nogil:
    enum:
        MAX_BLOCK_SIZE
        MAX_TRANSFORM_SIZE
        SAO_BANDS
        INTERPOLATION_BITS
        FILTER_GAIN_BITS
        MAX_TAPS
        INTRA_PLANAR
        INTRA_DC
        INTRA_HORIZONTAL
        INTRA_DIAGONAL
        INTRA_VERTICAL

    const int16_t LUMA_TAPS[4][8]
    const int16_t FINE_LUMA_TAPS[16][8]
    const int16_t FINE_CHROMA_TAPS[32][4]
    const int8_t INTRA_ANGLES[35]
    const int16_t INTRA_INVERSE_ANGLES[35]
    const int8_t SAO_STEP_X[4]
    const int8_t SAO_STEP_Y[4]
    const int16_t DST_MATRIX[4][4]

    int dct_entry(int size, int frequency, int position)


cdef extern from "vvc_constants.h" nogil:
    enum:
        COEFFICIENT_STRIDE
        CLASS_STRIDE
        ALF_SHIFT

    const int8_t ALF_LUMA_PLACES[12][2]
    const int8_t ALF_CHROMA_PLACES[6][2]
    const int8_t ALF_ACROSS_PLACES[7][2]
    const uint8_t ALF_ACTIVITY_CLASSES[16]
    const int16_t LONG_FILTER_SHARES[3][7]
    const int16_t LONG_FILTER_LIMITS[3][7]

    int alf_reach(int row, int boundary)
