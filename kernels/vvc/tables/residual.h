/* The tables of H.266's scaling and primary transforms (8.7.3, 8.7.4). */
#include <stdint.h>

/* levelScale, by whether the area is an odd power of two, and by qP % 6. */
static const uint8_t LEVEL_SCALES[2][6] = {{40, 45, 51, 57, 64, 72}, {57, 64, 72, 80, 90, 102}};

/* The id of a scaling matrix: by whether the block is not intra, by component, and by the log2 of
 * its longer side, less 1. */
static const uint8_t MATRIX_IDS[2][3][6] = {
    {{0, 2, 8, 14, 20, 26}, {0, 3, 9, 15, 21, 21}, {0, 4, 10, 16, 22, 22}},
    {{0, 5, 11, 17, 23, 27}, {0, 6, 12, 18, 24, 24}, {1, 7, 13, 19, 25, 25}},
};

/* A quarter period of the cosine of DCT-II, but for the 64 of the lowest frequency. */
static const int8_t COSINES[65] = {
    64, 91, 90, 90, 90, 90, 90, 90, 89, 88, 88, 87, 87, 86, 85, 84, 83, 83, 82, 81, 80, 79, 78, 77,
    75, 73, 73, 71, 70, 69, 67, 65, 64, 62, 61, 59, 57, 56, 54, 52, 50, 48, 46, 44, 43, 41, 38, 37,
    36, 33, 31, 28, 25, 24, 22, 20, 18, 15, 13, 11, 9, 7, 4, 2, 0,
};

/* The lowest frequency of DST-VII with 4, 8, 16 and then 32 points. */
static const int8_t SINES[60] = {
    29, 55, 74, 84, 17, 32, 46, 60, 71, 78, 85, 86, 8, 17, 25, 33, 40, 48, 55, 62, 68, 73, 77, 81,
    85, 87, 88, 88, 4, 9, 13, 17, 21, 26, 30, 34, 38, 42, 46, 50, 53, 56, 60, 63, 66, 68, 72, 74,
    77, 78, 80, 82, 84, 85, 86, 87, 88, 89, 90, 90,
};

/* cRiceParam by locSumAbs (9.3.3.2). */
static const uint8_t RICE_PARAMETERS[32] = {
    0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3,
};
