/* What the forward and inverse AVX2 transforms share: above all, the passes of a 4x4 block.
 *
 * Every pass is a matrix product by pairs of words. One operand is repeated across the vector and
 * the other runs along it, so no block is ever transposed.
 */
#ifndef VIEWLAB_DSP_SIMD_TRANSFORM_AVX2_H
#define VIEWLAB_DSP_SIMD_TRANSFORM_AVX2_H

#include "avx2.h"

/* The weights of a 4-point transform, for inputs 0 and 1 and for inputs 2 and 3. */
typedef struct {
    _Alignas(32) int16_t along[2][8][2]; /* each lane gives outputs 0 to 3 */
    int16_t down[2][2][8][2];            /* outputs [0 | 2], and then [1 | 3] */
} Weights4x4;

static inline int matrix_entry_4x4(TransformKind kind, int is_inverse, int output, int input) {
    int frequency = is_inverse ? input : output, position = is_inverse ? output : input;
    return kind == TRANSFORM_DST ? DST_MATRIX[frequency][position]
                                 : dct_entry(4, frequency, position);
}

static inline void tabulate_4x4(Weights4x4 *weights, TransformKind kind, int is_inverse) {
    for (int input = 0; input < 4; input++) {
        for (int dword = 0; dword < 8; dword++) {
            weights->along[input / 2][dword][input % 2] =
                matrix_entry_4x4(kind, is_inverse, dword % 4, input);
            for (int odd = 0; odd < 2; odd++)
                weights->down[odd][input / 2][dword][input % 2] =
                    matrix_entry_4x4(kind, is_inverse, dword / 4 * 2 + odd, input);
        }
    }
}

/* The start of a sum that will be shifted down with rounding. */
INLINE __m256i rounding(int shift) { return _mm256_set1_epi32(1 << (shift - 1)); }

/* Both passes take and give [row 0, row 1 | row 2, row 3]. */
INLINE __m256i transform_rows_4x4(__m256i block, const Weights4x4 *weights, int shift) {
    __m256i first = load(weights->along[0]), second = load(weights->along[1]);
    __m256i even = add_products(rounding(shift), _mm256_shuffle_epi32(block, 0x00), first);
    __m256i odd = add_products(rounding(shift), _mm256_shuffle_epi32(block, 0xAA), first);
    even = add_products(even, _mm256_shuffle_epi32(block, 0x55), second);
    odd = add_products(odd, _mm256_shuffle_epi32(block, 0xFF), second);
    return shift_and_pack(even, odd, shift);
}

INLINE __m256i transform_columns_4x4(__m256i block, const Weights4x4 *weights, int shift) {
    __m128i interleave = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    __m256i pairs = _mm256_shuffle_epi8(block, _mm256_broadcastsi128_si256(interleave));
    __m256i upper = _mm256_permute4x64_epi64(pairs, 0x44);
    __m256i lower = _mm256_permute4x64_epi64(pairs, 0xEE), sums[2];
    UNROLLED
    for (int odd = 0; odd < 2; odd++) {
        sums[odd] = add_products(rounding(shift), upper, load(weights->down[odd][0]));
        sums[odd] = add_products(sums[odd], lower, load(weights->down[odd][1]));
    }
    return shift_and_pack(sums[0], sums[1], shift);
}

#endif
