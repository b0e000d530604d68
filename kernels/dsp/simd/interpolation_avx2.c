/* Fractional sample interpolation (8.5.3.3.3) and default weighting (8.5.3.3.4.2) with AVX2. */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

typedef struct {
    __m256i tap_pairs[MAX_TAPS / 2];
    __m256i bias;
    int pair_count;
    int shift;
} Filter;

INLINE Filter make_filter(const int16_t *taps, int tap_count, int shift, int bias) {
    Filter filter = {.bias = _mm256_set1_epi16(bias), .pair_count = tap_count / 2, .shift = shift};
    UNROLLED for (int pair = 0; pair < tap_count / 2; pair++) filter.tap_pairs[pair] =
        load_repeated(taps + 2 * pair, 4);
    return filter;
}

/* `left` and `right` hold the samples under each pair of taps, for the first and the last four
 * outputs of a lane. */
INLINE __m256i convolve(const Filter *filter, const __m256i *left, const __m256i *right,
                        int columns) {
    __m256i left_sums = _mm256_setzero_si256(), right_sums = left_sums;
    UNROLLED for (int pair = 0; pair < filter->pair_count; pair++) {
        left_sums = add_products(left_sums, left[pair], filter->tap_pairs[pair]);
        right_sums = add_products(right_sums, right[pair], filter->tap_pairs[pair]);
    }
    __m256i words = shift_and_pack(left_sums, columns > 4 ? right_sums : left_sums, filter->shift);
    return _mm256_sub_epi16(words, filter->bias);
}

INLINE __m256i filter_along(const Filter *filter, const Sample *in, ptrdiff_t stride, int columns) {
    const __m256i near =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7, 8, 9));
    const __m256i far = _mm256_add_epi8(near, _mm256_set1_epi8(4));
    __m256i pairs[MAX_TAPS / 2 + 2];
    UNROLLED for (int pair = 0; pair < filter->pair_count + 2; pair += 2) {
        __m256i window = load_strip(in + 2 * pair, stride, columns == 16 ? 16 : 8);
        pairs[pair] = _mm256_shuffle_epi8(window, near);
        pairs[pair + 1] = _mm256_shuffle_epi8(window, far);
    }
    return convolve(filter, pairs, pairs + 2, columns);
}

INLINE void filter_strip_along(const Filter *filter, int16_t *out, ptrdiff_t out_stride,
                               const Sample *in, ptrdiff_t in_stride, int columns, int height) {
    const int rows = strip_rows(columns);
    in -= filter->pair_count - 1;
    for (; height >= rows; height -= rows, out += rows * out_stride, in += rows * in_stride)
        store_strip(out, out_stride, filter_along(filter, in, in_stride, columns), columns);
    if (rows == 2 && height)
        store_row(out, filter_along(filter, in, 0, columns), columns);
}

/* Moves down two rows at a time, so that each step interleaves only one new pair of rows. */
INLINE void slide_down(const Filter *filter, int16_t *out, ptrdiff_t out_stride, const int16_t *in,
                       ptrdiff_t in_stride, int columns, int height) {
    const int last = filter->pair_count - 1;
    __m256i left[MAX_TAPS / 2], right[MAX_TAPS / 2];
    in -= last * in_stride;
    UNROLLED for (int pair = 0; pair < last; pair++, in += 2 * in_stride)
        interleave_rows(&left[pair], &right[pair], in, in_stride, columns);
    do {
        interleave_rows(&left[last], &right[last], in, in_stride, columns);
        store_strip(out, out_stride, convolve(filter, left, right, columns), columns);
        UNROLLED for (int pair = 0; pair < last; pair++) {
            left[pair] = left[pair + 1];
            right[pair] = right[pair + 1];
        }
        out += 2 * out_stride;
        in += 2 * in_stride;
    } while (height -= 2);
}

INLINE void filter_strip_down(const Filter *filter, int16_t *out, ptrdiff_t out_stride,
                              const int16_t *in, ptrdiff_t in_stride, int columns, int height) {
    slide_down(filter, out, out_stride, in, in_stride, columns, height);
    if (strip_rows(columns) == 1)
        slide_down(filter, out + out_stride, out_stride, in + in_stride, in_stride, columns,
                   height);
}

INLINE void scale_strip(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                        int columns, int height, int bit_depth) {
    const int rows = strip_rows(columns);
    const __m256i gain = _mm256_set1_epi16(1 << (INTERPOLATION_BITS - bit_depth));
    const __m256i bias = _mm256_set1_epi16(INTERPOLATION_BIAS);
    for (; height; height -= rows, out += rows * out_stride, in += rows * in_stride) {
        __m256i scaled = _mm256_mullo_epi16(load_strip(in, in_stride, columns), gain);
        store_strip(out, out_stride, _mm256_sub_epi16(scaled, bias), columns);
    }
}

INLINE void filter_strip(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                         int columns, int height, const int16_t *taps_x, const int16_t *taps_y,
                         int tap_count, int bit_depth) {
    const Filter first =
        make_filter(taps_x ? taps_x : taps_y, tap_count, bit_depth - 8, INTERPOLATION_BIAS);
    if (!taps_y) {
        filter_strip_along(&first, out, out_stride, in, in_stride, columns, height);
    } else if (!taps_x) {
        filter_strip_down(&first, out, out_stride, (const int16_t *)in, in_stride, columns, height);
    } else {
        _Alignas(32) int16_t rows[(MAX_BLOCK_SIZE + MAX_TAPS - 1) * 16];
        const int above = tap_count / 2 - 1;
        filter_strip_along(&first, rows, 16, in - above * in_stride, in_stride, columns,
                           height + tap_count - 1);
        /* The taps sum to 64, so the first pass's bias comes through the second unchanged. */
        const Filter second = make_filter(taps_y, tap_count, FILTER_GAIN_BITS, 0);
        filter_strip_down(&second, out, out_stride, rows + above * 16, 16, columns, height);
    }
}

KERNEL void interpolate(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                        int width, int height, const int16_t *taps_x, const int16_t *taps_y,
                        int tap_count, int bit_depth) {
    if (!taps_x && !taps_y)
        FOR_EACH_STRIP(
            width, 16, 2,
            scale_strip(out + x, out_stride, in + x, in_stride, columns, height, bit_depth));
    else if (tap_count == 8)
        FOR_EACH_STRIP(width, 16, 2,
                       filter_strip(out + x, out_stride, in + x, in_stride, columns, height, taps_x,
                                    taps_y, 8, bit_depth));
    else
        FOR_EACH_STRIP(width, 16, 2,
                       filter_strip(out + x, out_stride, in + x, in_stride, columns, height, taps_x,
                                    taps_y, 4, bit_depth));
}

/* A sum saturates only where the result is clipped anyway. */
INLINE void round_strip(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                        ptrdiff_t in_stride, int columns, int height, int bit_depth) {
    const int rows = strip_rows(columns), shift = INTERPOLATION_BITS + 1 - bit_depth;
    const __m256i bias = _mm256_set1_epi16(2 * INTERPOLATION_BIAS >> shift);
    do {
        __m256i sums =
            _mm256_adds_epi16(load_strip(a, in_stride, columns), load_strip(b, in_stride, columns));
        __m256i rounded = _mm256_add_epi16(round_words(sums, shift), bias);
        store_strip(out, out_stride, clip_samples(rounded, bit_depth), columns);
        out += rows * out_stride;
        a += rows * in_stride;
        b += rows * in_stride;
    } while (height -= rows);
}

KERNEL void round_single(Sample *out, ptrdiff_t out_stride, const int16_t *in, ptrdiff_t in_stride,
                         int width, int height, int bit_depth) {
    FOR_EACH_STRIP(
        width, 16, 2,
        round_strip(out + x, out_stride, in + x, in + x, in_stride, columns, height, bit_depth));
}

KERNEL void round_pair(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                       ptrdiff_t in_stride, int width, int height, int bit_depth) {
    FOR_EACH_STRIP(
        width, 16, 2,
        round_strip(out + x, out_stride, a + x, b + x, in_stride, columns, height, bit_depth));
}

void install_interpolation_avx2(Dsp *table) {
    table->interpolate = interpolate;
    table->round_single = round_single;
    table->round_pair = round_pair;
}
#endif
