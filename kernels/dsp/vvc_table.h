/* The sample kernels that only VVC uses. table.h includes this file, and its rules hold here.
 * Clause numbers are those of ITU-T H.266. "Packed" rows follow each other without a gap.
 */
#ifndef VIEWLAB_DSP_VVC_TABLE_H
#define VIEWLAB_DSP_VVC_TABLE_H

#include "vvc_levels.h"

typedef struct {
    int32_t first, second; /* from -128 to 255 */
    int32_t offset, shift;
} PairWeights;

/* A piecewise linear function of a sample, given twice. A sample belongs to the last piece that
 * does not start above it, and maps to base + ((slope * (sample - start) + 1024) >> 11), clipped. */
typedef struct {
    int16_t starts[16], bases[16], slopes[16];
    Sample table[1024];
} LumaMap;

/* An angular intra mode, seen as if it predicted from the row above. */
typedef struct {
    int32_t angle;         /* intraPredAngle */
    int32_t inverse_angle; /* the size of invAngle */
    int32_t line;          /* refIdx */
    int32_t blend_scale;   /* PDPC's nScale, or negative for no PDPC */
    int32_t is_transposed; /* whether it really predicts from the left column */
} IntraAngle;

/* How four neighbouring segments of one edge are deblocked. One whose tc is 0 is left alone. */
typedef struct {
    int16_t tc[4], beta[4];
    int16_t length_p[4], length_q[4]; /* maxFilterLengthP and Q; P is at most 3 below a CTU */
} EdgeLimits;

/* Taps are in the standard's order, from -128 to 127. Chroma uses the first six. */
typedef struct {
    int16_t taps[12], limits[12];
} AlfFilter;

enum { ALF_CLASSES = 25 };

typedef struct {
    AlfFilter filters[4 * ALF_CLASSES]; /* by 4 * filtIdx + transposeIdx */
    int32_t is_linear;                  /* whether no limit can act */
} AlfFilterSet;

typedef struct {
    /* Copies the block at (x, y) of an area whose border repeats without end. It may write 15
     * samples past the end of each row, but `out_stride` leaves room for them. */
    void (*pad_block)(Sample *out, ptrdiff_t out_stride, const Sample *area, ptrdiff_t area_stride,
                      int area_width, int area_height, int x, int y, int width, int height);
    /* As `interpolate`, for the 4x4 blocks of affine motion. Both sets of taps are given, and of
     * eight taps the outer two are zero. */
    void (*interpolate_4x4)(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t stride,
                            const int16_t *taps_x, const int16_t *taps_y, int tap_count,
                            int bit_depth);
    /* clip((a * first + b * second + offset) >> shift) of two packed, interpolated blocks. Sides
     * are powers of two from 2 to 64, here and in the next two. */
    void (*weigh_pair)(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                       int width, int height, const PairWeights *weights, int bit_depth);
    /* The geometric blend (8.5.7.2) of two packed, interpolated blocks, at least 4 wide. The share
     * of `a` is (start + x * step_x + y * step_y) >> 3 eighths, clipped. */
    void (*blend_along_line)(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                             int width, int height, int start, int step_x, int step_y,
                             int bit_depth);
    /* Mixes `quarters` of another block into `out` (8.5.6.7). */
    void (*mix)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride, int width,
                int height, int quarters);
    /* DMVR's costs (8.5.3): costs[5 * (y + 2) + x + 2] is for `a` moved by (x, y) and `b` by the
     * opposite. The phases are x and y of `a` and then of `b`. The middle cost is lowered by a
     * quarter. If that is below the block's area, the others are not set and the result is 0.
     * Sides are 8 or 16, here and in the next. */
    int (*compare_mirrored)(uint32_t *costs, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                            ptrdiff_t b_stride, const int32_t *phases, int width, int height,
                            int bit_depth);
    /* BDOF (8.5.6.5) of two packed, interpolated blocks. The gradients' border is the whole samples
     * round the blocks at `nearest_a` and `nearest_b`. */
    void (*average_by_flow)(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                            const Sample *nearest_a, ptrdiff_t a_stride, const Sample *nearest_b,
                            ptrdiff_t b_stride, int width, int height, int bit_depth);
    /* Maps a block in place (8.7.5.2, 8.8.2). Both sides are multiples of 4. */
    void (*map_luma)(Sample *samples, ptrdiff_t stride, int width, int height, const LumaMap *map,
                     int bit_depth);

    /* Intra blocks are 4 to 64 wide and 1 to 64 high. above[0] and left[0] are the corner. */
    void (*predict_planar)(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                           int width, int height);
    /* PDPC (8.4.5.2.15) of a planar or DC block that is at least 4 high. */
    void (*blend_borders)(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                          int width, int height);
    /* 8.4.5.2.13 with its PDPC. `main` is the border that it predicts from, already extended both
     * ways, and `side` the other. There are four taps for each of 32 phases. */
    void (*predict_angular)(Sample *out, ptrdiff_t stride, const Sample *main, const Sample *side,
                            int width, int height, const IntraAngle *direction, const int16_t *taps,
                            int bit_depth);
    /* 8.4.5.2.2 of a block that is at least 4 high. `size_class` is its mipSizeId, and the matrix
     * has 16 rows of 4 weights, 16 of 8, or 64 of 7. */
    void (*predict_by_matrix)(Sample *out, ptrdiff_t stride, const Sample *above,
                              const Sample *left, int width, int height, const uint8_t *matrix,
                              int size_class, int is_transposed, int bit_depth);

    /* 8.7.4.1 and the shift of 8.7.2, for sides of 2 to 64. The coefficients have rows of 32, and
     * only the first `columns` and `rows` count; both are even. A basis holds, for each pair of
     * frequencies and each position, the two values. The residual is packed and saturates, and 16
     * more values may be written after it. */
    void (*inverse_transform)(int16_t *residual, const int16_t *coefficients, int width, int height,
                              int columns, int rows, const int16_t *basis_x, const int16_t *basis_y,
                              int bit_depth);
    /* out = clip(prediction + residual), for a packed residual with sides of 1 to 64. A scale
     * other than 0 is LMCS's varScale (8.7.5.3), up to 16384. */
    void (*add_residual)(Sample *out, ptrdiff_t out_stride, const Sample *prediction,
                         ptrdiff_t prediction_stride, const int16_t *residual, int width,
                         int height, int scale, int bit_depth);
    /* The packed difference a - b, for sides of 1 to 64. */
    void (*subtract)(int16_t *out, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                     ptrdiff_t b_stride, int width, int height);

    /* Filters 16 lines across one edge (8.8.3.6), with the decisions. `edge` is q0 of the first
     * line. It may read 8 samples on each side, and write them back unchanged. */
    void (*deblock_luma)(Sample *edge, ptrdiff_t stride, int is_vertical, const EdgeLimits *limits,
                         int bit_depth);
    /* The same for 8 lines of both chroma planes, with limits for each, and 4 samples a side. */
    void (*deblock_chroma)(Sample *cb, Sample *cr, ptrdiff_t stride, int is_vertical,
                           const EdgeLimits *limits, int bit_depth);

    /* The adaptive loop filter (8.8.5) of up to 128x128 luma samples, whose sides are multiples of
     * 8. It reads three samples all round, but never across the line above row `boundary`, which
     * for luma is a multiple of 4. The classes of the 4x4 blocks have rows of 32, of which
     * `alf_classify` may write more than it needs. */
    void (*alf_classify)(uint8_t *classes, const Sample *in, ptrdiff_t stride, int width,
                         int height, int boundary, int bit_depth);
    void (*alf_luma)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const uint8_t *classes, const AlfFilterSet *set,
                     int boundary, int bit_depth);
    void (*alf_chroma)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                       int width, int height, const AlfFilter *filter, int boundary, int bit_depth);
    /* Adds CC-ALF's correction to chroma. Its size is in chroma samples, and `boundary` in luma's.
     * The seven taps are at most 64 in size. */
    void (*alf_across)(Sample *out, ptrdiff_t out_stride, const Sample *luma, ptrdiff_t luma_stride,
                       int width, int height, const int16_t *taps, int boundary, int bit_depth);

    /* Adds to sums[i * count + j], for each j from i on, the dot product of rows i and j: the
     * normal equations of a least-squares fit. The length is a multiple of 16, and the values are
     * at most 4095 in size. */
    void (*correlate)(int64_t *sums, const int16_t *rows, ptrdiff_t stride, int count, int length);

    /* The sum of 4, 8 or a multiple of 16 squares, of values that are at most 4095 in size or
     * whose energy is below 2^31. */
    int64_t (*energy)(const int16_t *values, int count);
    /* The first `columns` and `rows` coefficients, times 2^exponent, of a packed residual. Scaled
     * so, its energy must be below 2^29. They have rows of 32, all of which may be written. A basis
     * is orthonormal, and holds, for each pair of positions and each frequency, the two values.
     * Sides are powers of two from 2 on, and at least 16 or all of each are kept. A single row may
     * have any even length: it needs no `basis_y`, and keeps 16 or 32. `is_symmetric` promises that
     * in both bases the even frequencies are symmetric and the odd ones antisymmetric. */
    void (*forward_transform)(int16_t *coefficients, const int16_t *residual, int width, int height,
                              int columns, int rows, const int16_t *basis_x, const int16_t *basis_y,
                              int exponent, int is_symmetric);
    /* Lists the values at `places`, each of which is 32 * y + x, and fills up to a multiple of 16
     * with zeros. Returns their energy modulo 2^32. With `is_square`, here and in `place_group`,
     * the places are the diagonal scans of 4x4 groups. */
    uint32_t (*scan_values)(int16_t *out, const int16_t *values, ptrdiff_t stride,
                            const uint16_t *places, int count, int is_square);
    /* The index of the last value whose size exceeds a threshold from 0 to 32767, or -1. It may
     * read up to a multiple of 16. No value is -32768, here and below. */
    int (*find_last)(const int16_t *values, int count, int threshold);
    /* Extends the paths over one group's values, from a rank down to 0. It reads all 16. The costs
     * of the last position are by its x and y within the group, and multiples of 256. */
    void (*advance_trellis)(Trellis *trellis, GroupPaths *paths, const int16_t *values, int rank,
                            const Candidates *brackets, const LevelRates *rates,
                            const GroupShape *shape, const int32_t *last_x_costs,
                            const int32_t *last_y_costs);
    /* Stores one group's indices as levels, with the signs of its values. Returns by how much they
     * lower the squared error of the values, modulo 2^32. */
    int32_t (*place_group)(int16_t *levels, ptrdiff_t stride, const int16_t *indices,
                           const int16_t *values, const uint16_t *places, int count, int is_square,
                           const Gauge *gauge);
    /* Surveys the first `count` values, but for the groups of 16, other than the first, in which
     * none exceeds the threshold. A size is min(|value|, 65535 >> shift) * factor >> (16 - shift),
     * for a factor below 32768. */
    void (*survey)(Survey *out, const int16_t *values, int count, int threshold, int factor,
                   int shift, const int16_t *slopes);
} VvcDsp;

#endif
