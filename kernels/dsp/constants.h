/* The constants of ITU-T H.265 that portable and vector kernels share. */
#ifndef VIEWLAB_DSP_CONSTANTS_H
#define VIEWLAB_DSP_CONSTANTS_H

#include <stdint.h>

enum { MAX_BLOCK_SIZE = 64, MAX_TRANSFORM_SIZE = 32, SAO_BANDS = 32 };

enum { INTERPOLATION_BITS = 14, FILTER_GAIN_BITS = 6, MAX_TAPS = 8 };

enum {
    INTRA_PLANAR = 0,
    INTRA_DC = 1,
    INTRA_HORIZONTAL = 10,
    INTRA_DIAGONAL = 18, /* the first mode that predicts from the row above */
    INTRA_VERTICAL = 26
};

/* fL by quarter-sample phase (8.5.3.3.3.1). */
static const int16_t LUMA_TAPS[4][MAX_TAPS] = {
    {0, 0, 0, 64, 0, 0, 0, 0},
    {-1, 4, -10, 58, 17, -5, 1, 0},
    {-1, 4, -11, 40, 40, -11, 4, -1},
    {0, 1, -5, 17, 58, -10, 4, -1},
};

/* By sixteenth of a luma sample, as in H.266. Every fourth row is one of tables 8-8 and 8-9. */
static const int16_t FINE_LUMA_TAPS[16][MAX_TAPS] = {
    {0, 0, 0, 64, 0, 0, 0, 0}, {0, 1, -3, 63, 4, -2, 1, 0},
    {-1, 2, -5, 62, 8, -3, 1, 0}, {-1, 3, -8, 60, 13, -4, 1, 0},
    {-1, 4, -10, 58, 17, -5, 1, 0}, {-1, 4, -11, 52, 26, -8, 3, -1},
    {-1, 3, -9, 47, 31, -10, 4, -1}, {-1, 4, -11, 45, 34, -10, 4, -1},
    {-1, 4, -11, 40, 40, -11, 4, -1}, {-1, 4, -10, 34, 45, -11, 4, -1},
    {-1, 4, -10, 31, 47, -9, 3, -1}, {-1, 3, -8, 26, 52, -11, 4, -1},
    {0, 1, -5, 17, 58, -10, 4, -1}, {0, 1, -4, 13, 60, -8, 3, -1},
    {0, 1, -3, 8, 62, -5, 2, -1}, {0, 1, -2, 4, 63, -3, 1, 0},
};
static const int16_t FINE_CHROMA_TAPS[32][4] = {
    {0, 64, 0, 0}, {-1, 63, 2, 0}, {-2, 62, 4, 0}, {-2, 60, 7, -1},
    {-2, 58, 10, -2}, {-3, 57, 12, -2}, {-4, 56, 14, -2}, {-4, 55, 15, -2},
    {-4, 54, 16, -2}, {-5, 53, 18, -2}, {-6, 52, 20, -2}, {-6, 49, 24, -3},
    {-6, 46, 28, -4}, {-5, 44, 29, -4}, {-4, 42, 30, -4}, {-4, 39, 33, -4},
    {-4, 36, 36, -4}, {-4, 33, 39, -4}, {-4, 30, 42, -4}, {-4, 29, 44, -5},
    {-4, 28, 46, -6}, {-3, 24, 49, -6}, {-2, 20, 52, -6}, {-2, 18, 53, -5},
    {-2, 16, 54, -4}, {-2, 15, 55, -4}, {-2, 14, 56, -4}, {-2, 12, 57, -3},
    {-2, 10, 58, -2}, {-1, 7, 60, -2}, {0, 4, 62, -2}, {0, 2, 63, -1},
};

/* intraPredAngle by mode (8.4.4.2.6). */
static const int8_t INTRA_ANGLES[35] = {
    0,   0,   32,  26,  21,  17, 13, 9,  5, 2, 0, -2, -5, -9, -13, -17, -21, -26,
    -32, -26, -21, -17, -13, -9, -5, -2, 0, 2, 5, 9,  13, 17, 21,  26,  32,
};

/* -invAngle by mode, where the angle is negative. */
static const int16_t INTRA_INVERSE_ANGLES[35] = {
    [11] = 4096, 1638, 910, 630, 482, 390, 315, 256, 315, 390, 482, 630, 910, 1638, 4096,
};

/* The step to one of the two opposite neighbours, by SAO edge class (8.7.3.2). */
static const int8_t SAO_STEP_X[4] = {1, 0, 1, -1};
static const int8_t SAO_STEP_Y[4] = {0, 1, 1, 1};

static const int16_t DST_MATRIX[4][4] = {
    {29, 55, 74, 84},
    {74, 74, 0, -74},
    {84, -29, -74, 55},
    {55, -84, 74, -29},
};

/* One entry of the DCT matrix (8.6.4.2), unfolded from a quarter period of its cosine. */
static inline int dct_entry(int size, int frequency, int position) {
    static const int8_t cosine[33] = {64, 90, 90, 90, 89, 88, 87, 85, 83, 82, 80,
                                      78, 75, 73, 70, 67, 64, 61, 57, 54, 50, 46,
                                      43, 38, 36, 31, 25, 22, 18, 13, 9,  4,  0};
    int phase = frequency * (MAX_TRANSFORM_SIZE / size) * (2 * position + 1) % 128;
    if (phase > 64)
        phase = 128 - phase;
    return phase > 32 ? -cosine[64 - phase] : cosine[phase];
}

#endif
