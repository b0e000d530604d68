/* The constants of ITU-T H.266 that portable and vector kernels share. */
#ifndef VIEWLAB_DSP_VVC_CONSTANTS_H
#define VIEWLAB_DSP_VVC_CONSTANTS_H

#include <stdint.h>

enum { COEFFICIENT_STRIDE = 32, CLASS_STRIDE = 32, ALF_SHIFT = 7 };

/* One of the two opposite samples under each tap of ALF, as x and y (8.8.5.2, 8.8.5.4). */
static const int8_t ALF_LUMA_PLACES[12][2] = {
    {0, 3}, {1, 2}, {0, 2}, {-1, 2}, {2, 1}, {1, 1}, {0, 1}, {-1, 1}, {-2, 1}, {3, 0}, {2, 0}, {1, 0},
};
static const int8_t ALF_CHROMA_PLACES[6][2] = {{0, 2}, {1, 1}, {0, 1}, {-1, 1}, {2, 0}, {1, 0}};
/* The luma sample under each tap of CC-ALF (8.8.5.7). */
static const int8_t ALF_ACROSS_PLACES[7][2] = {
    {0, -1}, {-1, 0}, {1, 0}, {-1, 1}, {0, 1}, {1, 1}, {0, 2},
};
/* varTab (8.8.5.3). */
static const uint8_t ALF_ACTIVITY_CLASSES[16] = {0, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4};

/* How many rows up and down the filter of a row may look, without crossing the boundary. */
static inline int alf_reach(int row, int boundary) {
    int distance = row < boundary ? boundary - 1 - row : row - boundary;
    return distance < 3 ? distance : 3;
}

/* The long luma deblocking filters of 3, 5 and 7 samples (8.8.3.6.8), by distance from the edge:
 * the 64ths of refMiddle, and the largest change in halves of tc. */
static const int16_t LONG_FILTER_SHARES[3][7] = {
    {53, 32, 11}, {58, 45, 32, 19, 6}, {59, 50, 41, 32, 23, 14, 5},
};
static const int16_t LONG_FILTER_LIMITS[3][7] = {{6, 4, 2}, {6, 5, 4, 3, 2}, {6, 5, 4, 3, 2, 1, 1}};

#endif
