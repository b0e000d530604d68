/* The costs of DMVR's search (H.266, 8.5.3) with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

enum { AREA_STRIDE = 32, AREA_ROWS = 20, UNMOVED = 12 };

/* One of the two blocks. Its phases are scaled for a rounding multiplication. */
typedef struct {
    const Sample *samples;
    ptrdiff_t stride;
    __m256i phase_x, phase_y, gain;
} Side;

INLINE Side make_side(const Sample *samples, ptrdiff_t stride, const int32_t *phases,
                      int bit_depth) {
    return (Side){samples, stride, _mm256_set1_epi16(phases[0] << 11),
                  _mm256_set1_epi16(phases[1] << 11), _mm256_set1_epi16(1 << (10 - bit_depth))};
}

INLINE __m256i between(__m256i from, __m256i to, __m256i phase) {
    return _mm256_add_epi16(from, _mm256_mulhrs_epi16(_mm256_sub_epi16(to, from), phase));
}

/* A narrow strip takes every second row, as the costs do. */
INLINE __m256i filter_along(const Side *side, ptrdiff_t x, ptrdiff_t y, int columns,
                            int is_shallow) {
    const Sample *at = side->samples + y * side->stride + x;
    __m256i from = load_strip(at, 2 * side->stride, columns),
            to = load_strip(at + 1, 2 * side->stride, columns);
    if (is_shallow)
        from = _mm256_mullo_epi16(from, side->gain), to = _mm256_mullo_epi16(to, side->gain);
    return between(from, to, side->phase_x);
}

INLINE __m256i add_gap(__m256i sums, __m256i a, __m256i b) {
    return _mm256_add_epi16(sums, _mm256_abs_epi16(_mm256_sub_epi16(a, b)));
}

INLINE __m256i widen_pairs(__m256i words) { return _mm256_madd_epi16(words, _mm256_set1_epi16(1)); }

INLINE uint32_t unmoved_cost(const Side *sides, int width, int height, int is_shallow) {
    __m256i sums = _mm256_setzero_si256(), rows[2];
    for (int y = 0; y < height; y += 2 * strip_rows(width)) {
        UNROLLED
        for (int i = 0; i < 2; i++)
            rows[i] =
                between(filter_along(&sides[i], 0, y, width, is_shallow),
                        filter_along(&sides[i], 0, y + 1, width, is_shallow), sides[i].phase_y);
        sums = add_gap(sums, rows[0], rows[1]);
    }
    return sum_dwords(widen_pairs(sums));
}

/* Interpolates 16 columns of the searched area, from its column x on. */
INLINE void fill_area(int16_t *area, const Side *side, int x, int height, int is_shallow) {
    __m256i upper = filter_along(side, x - 2, -2, 16, is_shallow);
    for (int y = 0; y < height + 4; y++) {
        __m256i lower = filter_along(side, x - 2, y - 1, 16, is_shallow);
        store(area + y * AREA_STRIDE + x, between(upper, lower, side->phase_y));
        upper = lower;
    }
}

/* The five costs of one vertical move. `a` and `b` are the areas' first rows under it. */
INLINE void compare_row(uint32_t *costs, const int16_t *a, const int16_t *b, int width,
                        int height) {
    __m256i sums[5] = {0};
    for (int at = 0; at < height * AREA_STRIDE; at += 2 * strip_rows(width) * AREA_STRIDE) {
        UNROLLED
        for (int x = 0; x < 5; x++)
            sums[x] = add_gap(sums[x], load_strip(a + at + x, 2 * AREA_STRIDE, width),
                              load_strip(b + at + 4 - x, 2 * AREA_STRIDE, width));
    }
    /* Sixteen gaps still fit a signed word. */
    __m256i four = _mm256_hadd_epi32(widen_pairs(_mm256_hadd_epi16(sums[0], sums[1])),
                                     widen_pairs(_mm256_hadd_epi16(sums[2], sums[3])));
    store_lane(costs, add_lanes(four), 16);
    costs[4] = sum_dwords(widen_pairs(sums[4]));
}

INLINE int compare(uint32_t *costs, const Side *sides, int width, int height, int is_shallow) {
    _Alignas(32) int16_t areas[2][AREA_ROWS * AREA_STRIDE];
    uint32_t unmoved = unmoved_cost(sides, width, height, is_shallow);
    unmoved -= unmoved >> 2;
    const int goes_on = unmoved >= (uint32_t)(width * height);
    if (goes_on) {
        for (int i = 0; i < 2; i++) {
            if (width == 16)
                fill_area(areas[i], &sides[i], 4, height, is_shallow);
            fill_area(areas[i], &sides[i], 0, height, is_shallow);
        }
        for (int y = 0; y < 5; y++)
            compare_row(costs + 5 * y, areas[0] + y * AREA_STRIDE, areas[1] + (4 - y) * AREA_STRIDE,
                        width, height);
    }
    costs[UNMOVED] = unmoved;
    return goes_on;
}

KERNEL int compare_mirrored(uint32_t *costs, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                            ptrdiff_t b_stride, const int32_t *phases, int width, int height,
                            int bit_depth) {
    const Side sides[2] = {make_side(a, a_stride, phases, bit_depth),
                           make_side(b, b_stride, phases + 2, bit_depth)};
    if (width == 8)
        return compare(costs, sides, 8, height, 1);
    return bit_depth < 10 ? compare(costs, sides, 16, height, 1)
                          : compare(costs, sides, 16, height, 0);
}

void install_vvc_dmvr_avx2(VvcDsp *table) { table->compare_mirrored = compare_mirrored; }
#endif
