/* Weighted, geometric and combined blends of two predictions with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

/* clip((a * first + b * second + offset) >> shift), with weights for each word. */
INLINE __m256i weigh(__m256i a, __m256i b, __m256i first, __m256i second, int offset, int shift,
                     int bit_depth) {
    const __m256i offsets = _mm256_set1_epi32(offset);
    __m256i low =
        add_products(offsets, _mm256_unpacklo_epi16(a, b), _mm256_unpacklo_epi16(first, second));
    __m256i high =
        add_products(offsets, _mm256_unpackhi_epi16(a, b), _mm256_unpackhi_epi16(first, second));
    return clip_samples(shift_and_pack(low, high, shift), bit_depth);
}

INLINE void weigh_strip(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                        ptrdiff_t stride, int columns, int height, PairWeights weights,
                        int bit_depth) {
    const __m256i first = _mm256_set1_epi16(weights.first),
                  second = _mm256_set1_epi16(weights.second);
    for (ptrdiff_t y = 0; y < height; y += strip_rows(columns)) {
        __m256i samples = weigh(load_strip(a + y * stride, stride, columns),
                                load_strip(b + y * stride, stride, columns), first, second,
                                weights.offset, weights.shift, bit_depth);
        store_strip(out + y * out_stride, out_stride, samples, columns);
    }
}

KERNEL void weigh_pair(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                       int width, int height, const PairWeights *weights, int bit_depth) {
    FOR_EACH_STRIP(width, 16, 2,
                   weigh_strip(out + x, out_stride, a + x, b + x, width, columns, height, *weights,
                               bit_depth));
}

INLINE void blend_strip(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                        ptrdiff_t stride, int columns, int height, int start, int step_x,
                        int step_y, int bit_depth) {
    const int rows = strip_rows(columns), shift = INTERPOLATION_BITS + 3 - bit_depth;
    const __m256i eight = _mm256_set1_epi16(8);
    const __m128i lane =
        _mm_add_epi16(_mm_set1_epi16(start), _mm_mullo_epi16(_mm_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7),
                                                             _mm_set1_epi16(step_x)));
    __m256i distances =
        join_lanes(lane, _mm_add_epi16(lane, _mm_set1_epi16(rows == 1 ? 8 * step_x : step_y)));
    for (ptrdiff_t y = 0; y < height; y += rows) {
        __m256i shares = _mm256_min_epi16(
            _mm256_max_epi16(_mm256_srai_epi16(distances, 3), _mm256_setzero_si256()), eight);
        __m256i samples = weigh(load_strip(a + y * stride, stride, columns),
                                load_strip(b + y * stride, stride, columns), shares,
                                _mm256_sub_epi16(eight, shares),
                                8 * INTERPOLATION_BIAS + (1 << (shift - 1)), shift, bit_depth);
        store_strip(out + y * out_stride, out_stride, samples, columns);
        distances = _mm256_add_epi16(distances, _mm256_set1_epi16(rows * step_y));
    }
}

KERNEL void blend_along_line(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                             int width, int height, int start, int step_x, int step_y,
                             int bit_depth) {
    FOR_EACH_STRIP(width, 16, 4,
                   blend_strip(out + x, out_stride, a + x, b + x, width, columns, height,
                               start + x * step_x, step_x, step_y, bit_depth));
}

INLINE void mix_strip(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                      int columns, int height, int quarters) {
    for (ptrdiff_t y = 0; y < height; y += strip_rows(columns)) {
        __m256i own = load_strip(out + y * out_stride, out_stride, columns);
        __m256i gap = _mm256_sub_epi16(load_strip(in + y * in_stride, in_stride, columns), own);
        __m256i change = _mm256_mulhrs_epi16(gap, _mm256_set1_epi16(quarters << 13));
        store_strip(out + y * out_stride, out_stride, _mm256_add_epi16(own, change), columns);
    }
}

KERNEL void mix(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride, int width,
                int height, int quarters) {
    FOR_EACH_STRIP(width, 16, 2,
                   mix_strip(out + x, out_stride, in + x, in_stride, columns, height, quarters));
}

void install_vvc_blending_avx2(VvcDsp *table) {
    table->weigh_pair = weigh_pair;
    table->blend_along_line = blend_along_line;
    table->mix = mix;
}
#endif
