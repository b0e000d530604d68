/* The table of sample kernels. Portable entries fill it; vector entries then overwrite them.
 *
 * Strides count elements. No pointer needs any alignment. A kernel may read up to 32 bytes past
 * the end of a row, but writes only its own block. Bit depths are 8 to 10.
 * Clause numbers are those of ITU-T H.265.
 */
#ifndef VIEWLAB_DSP_TABLE_H
#define VIEWLAB_DSP_TABLE_H

#include <stddef.h>
#include <stdint.h>

typedef uint16_t Sample;

/* Interpolated samples have 14 bits and are stored less this bias, so that they fit int16_t. */
enum { INTERPOLATION_BIAS = 8192 };

/* What a sample meets where it lands in a rendered view. */
typedef struct {
    uint8_t wanted; /* the value that should show there */
    uint8_t other;  /* what the other view brings, and the depth of that */
    int16_t other_depth;
} Landing;

/* How a view's samples get to a rendered view. Each moves right by (gain * depth + bias) >> 8, in
 * 256ths of a sample. The gain is not negative, so a sample can hide only those to its right. */
typedef struct {
    int32_t gain, bias;
    int32_t first, last; /* the landings that stand for all before and all after them */
    int32_t tolerance;   /* in depth: within it both views are blended, beyond it the nearer wins */
    int32_t share;       /* this view's in a blend, in quarters */
} Warp;

typedef enum { TRANSFORM_DCT, TRANSFORM_DST, TRANSFORM_SKIP, TRANSFORM_BYPASS } TransformKind;

#include "vvc_table.h"

typedef struct {
    /* Motion search works on 8-bit copies of the pictures. Sizes are multiples of 4, up to 64.
     * SATD sums 8x8 Hadamard tiles, each as (sum + 2) >> 2, where both sides are multiples of 8,
     * and otherwise 4x4 tiles, each as (sum + 1) >> 1. */
    uint32_t (*byte_sad)(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                         ptrdiff_t b_stride, int width, int height);
    uint32_t (*byte_satd)(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                          ptrdiff_t b_stride, int width, int height);
    /* (a + b + 1) >> 1 */
    void (*byte_average)(uint8_t *out, ptrdiff_t out_stride, const uint8_t *a, ptrdiff_t a_stride,
                         const uint8_t *b, ptrdiff_t b_stride, int width, int height);
    /* clip(2 * a - b): what a second prediction must be for its average with b to equal a. */
    void (*byte_mirror)(uint8_t *out, ptrdiff_t out_stride, const uint8_t *a, ptrdiff_t a_stride,
                        const uint8_t *b, ptrdiff_t b_stride, int width, int height);
    /* Rounds samples to 8 bits, saturating. Any size. */
    void (*narrow)(uint8_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                   int width, int height, int bit_depth);
    /* One row of a vertical filter: the sum of taps[k] * in[k * stride + x], rounded, shifted down
     * and saturated. Any width; tap_count is even, and the sums fit 32 bits. */
    void (*weigh_rows)(int16_t *out, const int16_t *in, ptrdiff_t stride, int width,
                       const int16_t *taps, int tap_count, int shift);
    /* Interpolates 8-bit luma at all 16 quarter-sample phases, exactly as 8.5.3.3.3.1 and default
     * weighting would. out[4 * phase_y + phase_x] shares its stride with `in`; out[0] is not
     * written. The width is a multiple of 32; both sides are at most 64. */
    void (*byte_phases)(uint8_t *const *out, const uint8_t *in, ptrdiff_t stride, int width,
                        int height);

    /* Sizes are multiples of 4, up to 64. */
    uint32_t (*satd)(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride,
                     int width, int height);
    uint64_t (*sse)(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride,
                    int width, int height);
    /* Renders rows as synthesis/warp.pyx does, and returns by how many sixteenths that raises the
     * squared error over showing the other view alone. The texture is given at every quarter
     * sample. Depth is read one sample, and texture two, beyond both ends of a row. Samples have
     * 8 bits, and the width is a multiple of 8. Both sides are at most 72. */
    int64_t (*warped_sse)(const Sample *depth, ptrdiff_t depth_stride, const uint8_t *texture,
                          ptrdiff_t texture_stride, const Landing *landings, ptrdiff_t stride,
                          const Warp *warp, int width, int height);
    /* Even sizes up to 64, here and in the next three. */
    void (*copy)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                 int width, int height);

    /* 8.5.3.3.3. `in` is the block's own top left; tap_count is 8 or 4; the taps sum to 64.
     * NULL taps mean a whole-sample position in that direction. */
    void (*interpolate)(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                        int width, int height, const int16_t *taps_x, const int16_t *taps_y,
                        int tap_count, int bit_depth);
    /* H.266's PROF (its 8.5.6.4). Adds to a packed, interpolated 4x4 block its gradients times
     * the flow: 16 x and then 16 y components, of at most 31 in size. The gradients' border is
     * the whole samples round the 4x4 block at `nearest`. The sum saturates. */
    void (*refine_by_flow)(int16_t *out, ptrdiff_t out_stride, const int16_t *block,
                           const Sample *nearest, ptrdiff_t stride, const int16_t *flow,
                           int bit_depth);
    /* Default weighting of one or two interpolated blocks (8.5.3.3.4.2). */
    void (*round_single)(Sample *out, ptrdiff_t out_stride, const int16_t *in, ptrdiff_t in_stride,
                         int width, int height, int bit_depth);
    void (*round_pair)(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                       ptrdiff_t in_stride, int width, int height, int bit_depth);

    /* Planar, DC and angular prediction (8.4.4.2.4 to 6) of 4x4 to 32x32. border[0] is the corner,
     * border[1..2N] the row above and border[-1..-2N] the left column, downward. filter_edges
     * asks for the boundary smoothing of modes 1, 10 and 26. */
    void (*predict_intra)(Sample *out, ptrdiff_t out_stride, const Sample *border, int log2_size,
                          int mode, int filter_edges, int bit_depth);

    /* Coefficients and levels are packed rows of a 4x4 to 32x32 block. A "groups" mask has bit
     * 8 * y + x set for each 4x4 group (x, y) that holds a value other than zero. */

    /* Transforms source - prediction. The DCT and DST shift by log2_size + bit_depth - 9 after
     * the rows and by log2_size + 6 after the columns, rounding; skip scales by
     * 2 ^ (15 - bit_depth - log2_size). DST and skip are 4x4 only. */
    void (*forward_transform)(int16_t *coefficients, const Sample *source, ptrdiff_t source_stride,
                              const Sample *prediction, ptrdiff_t prediction_stride, int log2_size,
                              TransformKind kind, int bit_depth);
    /* out = clip(prediction + residual) by 8.6.2 and 8.6.4; out may be the prediction itself.
     * `groups` is not zero and covers every coefficient that is not. */
    void (*inverse_transform_add)(Sample *out, ptrdiff_t out_stride, const Sample *prediction,
                                  ptrdiff_t prediction_stride, const int16_t *coefficients,
                                  uint64_t groups, int log2_size, TransformKind kind,
                                  int bit_depth);
    /* sign(c) * ((|c| * scale + offset) >> shift), with scale < 2 ^ 15, 14 <= shift <= 29 and
     * offset < 2 ^ shift. Saturates at 32767 in size. Returns the levels' groups. */
    uint64_t (*quantize)(int16_t *levels, const int16_t *coefficients, int log2_size, int scale,
                         int offset, int shift);
    /* clip16((level * scale + (1 << shift >> 1)) >> shift): flat scaling (8.6.3), with
     * scale < 2 ^ 15 and 0 <= shift <= 9. */
    void (*dequantize)(int16_t *coefficients, const int16_t *levels, int log2_size, int scale,
                       int shift);

    /* Filters four lines across one edge (8.7.2.5.3 to 7, with the decisions). `edge` is q0 of
     * the first line. beta and tc are scaled to the bit depth. A kept side is left unchanged. */
    void (*deblock_luma)(Sample *edge, ptrdiff_t stride, int is_vertical, int beta, int tc,
                         int keep_p, int keep_q, int bit_depth);
    /* The same for two lines of chroma (8.7.2.5.5). */
    void (*deblock_chroma)(Sample *edge, ptrdiff_t stride, int is_vertical, int tc, int keep_p,
                           int keep_q, int bit_depth);

    /* Sample adaptive offset (8.7.3.2) of any size from 1 to 64. The four offsets are those of
     * the bands from first_band on (modulo 32), or of edge categories 1 to 4. The edge kernels
     * read one sample all round the block. `out` and `in` do not overlap. */
    void (*sao_band)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const int16_t *offsets, int first_band, int bit_depth);
    void (*sao_edge)(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const int16_t *offsets, int edge_class, int bit_depth);
    /* Sets the sum of source - in, and the count, for each of 32 bands or 4 edge categories. */
    void (*sao_band_statistics)(int32_t *sums, int32_t *counts, const Sample *source,
                                ptrdiff_t source_stride, const Sample *in, ptrdiff_t in_stride,
                                int width, int height, int bit_depth);
    void (*sao_edge_statistics)(int32_t *sums, int32_t *counts, const Sample *source,
                                ptrdiff_t source_stride, const Sample *in, ptrdiff_t in_stride,
                                int width, int height, int edge_class);

    VvcDsp vvc;
} Dsp;

#endif
