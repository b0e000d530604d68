/* Bi-directional optical flow (H.266, 8.5.6.5) with AVX2. A vector is one row of the block. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

enum { MAX_ROWS = 16, GRADIENT_SHIFT = 6, LARGEST_FLOW = 15 };
enum { ENERGY_X, ENERGY_Y, CROSS, PULL_X, PULL_Y, TERMS };

/* Walks down one prediction, with its rows at the precision of the gradients. */
typedef struct {
    const int16_t *block;
    const Sample *nearest;
    ptrdiff_t stride;
    __m256i above, row;
} Walk;

typedef struct {
    __m256i across, down;
} Gradients;

INLINE __m256i coarse_border(__m256i samples, int bit_depth) {
    return _mm256_sub_epi16(_mm256_srl_epi16(samples, _mm_cvtsi32_si128(bit_depth - 8)),
                            _mm256_set1_epi16(INTERPOLATION_BIAS >> GRADIENT_SHIFT));
}

INLINE Walk start_walk(const int16_t *block, const Sample *nearest, ptrdiff_t stride, int width,
                       int bit_depth) {
    return (Walk){block, nearest, stride,
                  coarse_border(load_row(nearest - stride, width), bit_depth),
                  _mm256_srai_epi16(load_row(block, width), GRADIENT_SHIFT)};
}

INLINE Gradients step_down(Walk *walk, int is_last, int width, int bit_depth) {
    const __m256i row = walk->row;
    /* The last word of this is the sample before the row, and the first the one after it. */
    __m256i border = _mm256_blend_epi32(load_repeated(walk->nearest + width, 4),
                                        load_repeated(walk->nearest - 1, 4), 0x88);
    border = coarse_border(_mm256_shufflehi_epi16(border, 0x80), bit_depth);
    __m256i left = _mm256_alignr_epi8(row, _mm256_permute2x128_si256(border, row, 0x20), 14);
    __m256i right = _mm256_alignr_epi8(
        width == 16 ? _mm256_permute2x128_si256(row, border, 0x21) : border, row, 2);
    walk->block += width, walk->nearest += walk->stride;
    walk->row = is_last ? coarse_border(load_row(walk->nearest, width), bit_depth)
                        : _mm256_srai_epi16(load_row(walk->block, width), GRADIENT_SHIFT);
    const Gradients gradients = {_mm256_sub_epi16(right, left),
                                 _mm256_sub_epi16(walk->row, walk->above)};
    walk->above = row;
    return gradients;
}

/* For each four columns, their sum with one more on each side, in both dwords of their qword. */
INLINE __m256i sum_six_columns(__m256i words, int width) {
    const __m256i neighbours = width == 16 ? _mm256_setr_epi32(0, 2, 1, 4, 3, 6, 5, 7)
                                           : _mm256_setr_epi32(0, 2, 1, 3, 0, 0, 0, 0);
    const int low = 1, high = 1 << 16;
    const __m256i picks =
        _mm256_setr_epi32(low, low, high, width == 16 ? low : high, high, low, high, high);
    __m256i sums = add_products(_mm256_madd_epi16(words, _mm256_set1_epi16(1)),
                                _mm256_permutevar8x32_epi32(words, neighbours), picks);
    return _mm256_add_epi32(sums, _mm256_shuffle_epi32(sums, _MM_SHUFFLE(2, 3, 0, 1)));
}

/* The exponent of a float is the logarithm. Without energy, the correlation is zero too. */
INLINE __m256i flow_from(__m256i correlation, __m256i energy) {
    __m256i exponent = _mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(energy)), 23);
    __m256i flow =
        _mm256_srav_epi32(correlation, _mm256_sub_epi32(exponent, _mm256_set1_epi32(127)));
    return _mm256_min_epi32(_mm256_max_epi32(flow, _mm256_set1_epi32(-LARGEST_FLOW)),
                            _mm256_set1_epi32(LARGEST_FLOW));
}

/* The x and y words of the flow of each 4x4 block in four rows, from six rows of terms. */
INLINE __m256i find_flow(__m256i (*terms)[TERMS], int top, int width, int height) {
    __m256i sums[TERMS];
    UNROLLED
    for (int term = 0; term < TERMS; term++) {
        __m256i total = _mm256_add_epi16(terms[top ? top - 1 : 0][term],
                                         terms[top + 3 + (top + 4 < height)][term]);
        UNROLLED
        for (int y = 0; y < 4; y++)
            total = _mm256_add_epi16(total, terms[top + y][term]);
        sums[term] = sum_six_columns(total, width);
    }
    __m256i flow_x = flow_from(_mm256_slli_epi32(sums[PULL_X], 2), sums[ENERGY_X]);
    __m256i explained = _mm256_srai_epi32(_mm256_mullo_epi32(flow_x, sums[CROSS]), 1);
    __m256i flow_y =
        flow_from(_mm256_sub_epi32(_mm256_slli_epi32(sums[PULL_Y], 2), explained), sums[ENERGY_Y]);
    return _mm256_blend_epi16(flow_x, _mm256_slli_epi32(flow_y, 16), 0xAA);
}

INLINE __m256i refine_row(__m256i a, __m256i b, Gradients gaps, __m256i flow, int bit_depth) {
    const int shift = INTERPOLATION_BITS + 1 - bit_depth;
    const __m256i offset = _mm256_set1_epi32(2 * INTERPOLATION_BIAS + (1 << (shift - 1)));
    const __m256i ones = _mm256_set1_epi16(1);
    __m256i low = add_products(add_products(offset, _mm256_unpacklo_epi16(a, b), ones),
                               _mm256_unpacklo_epi16(gaps.across, gaps.down),
                               _mm256_shuffle_epi32(flow, 0x00));
    __m256i high = add_products(add_products(offset, _mm256_unpackhi_epi16(a, b), ones),
                                _mm256_unpackhi_epi16(gaps.across, gaps.down),
                                _mm256_shuffle_epi32(flow, 0xAA));
    return clip_samples(shift_and_pack(low, high, shift), bit_depth);
}

INLINE void refine_block(Sample *out, ptrdiff_t out_stride, Walk a, Walk b, int width, int height,
                         int bit_depth) {
    const int16_t *const first = a.block, *const second = b.block;
    __m256i terms[MAX_ROWS][TERMS];
    Gradients gaps[MAX_ROWS];
    for (int y = 0; y < height; y++) {
        __m256i difference = _mm256_sub_epi16(_mm256_srai_epi16(load_row(b.block, width), 4),
                                              _mm256_srai_epi16(load_row(a.block, width), 4));
        Gradients of_a = step_down(&a, y == height - 1, width, bit_depth),
                  of_b = step_down(&b, y == height - 1, width, bit_depth);
        __m256i across = _mm256_srai_epi16(_mm256_add_epi16(of_a.across, of_b.across), 1);
        __m256i down = _mm256_srai_epi16(_mm256_add_epi16(of_a.down, of_b.down), 1);
        gaps[y].across = _mm256_sub_epi16(of_a.across, of_b.across);
        gaps[y].down = _mm256_sub_epi16(of_a.down, of_b.down);
        terms[y][ENERGY_X] = _mm256_abs_epi16(across);
        terms[y][ENERGY_Y] = _mm256_abs_epi16(down);
        terms[y][CROSS] = _mm256_sign_epi16(across, down);
        terms[y][PULL_X] = _mm256_sign_epi16(difference, across);
        terms[y][PULL_Y] = _mm256_sign_epi16(difference, down);
    }
    for (int top = 0; top < height; top += 4) {
        const __m256i flow = find_flow(terms, top, width, height);
        UNROLLED
        for (int y = top; y < top + 4; y++) {
            __m256i row = refine_row(load_row(first + y * width, width),
                                     load_row(second + y * width, width), gaps[y], flow, bit_depth);
            store_row(out + y * out_stride, row, width);
        }
    }
}

KERNEL void average_by_flow(Sample *out, ptrdiff_t out_stride, const int16_t *a, const int16_t *b,
                            const Sample *nearest_a, ptrdiff_t a_stride, const Sample *nearest_b,
                            ptrdiff_t b_stride, int width, int height, int bit_depth) {
    FOR_EACH_STRIP(width, 16, 8,
                   refine_block(out, out_stride,
                                start_walk(a, nearest_a, a_stride, columns, bit_depth),
                                start_walk(b, nearest_b, b_stride, columns, bit_depth), columns,
                                height, bit_depth));
}

void install_vvc_bdof_avx2(VvcDsp *table) { table->average_by_flow = average_by_flow; }
#endif
