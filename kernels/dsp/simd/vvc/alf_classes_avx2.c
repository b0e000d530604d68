/* The classes of the adaptive loop filter (H.266, 8.8.5.3) with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"
#include "vvc_constants.h"

enum { DOWN, ACROSS, FALLING, RISING, DIRECTIONS };

/* For each four columns, from two before the block on: the sum of each direction's Laplacians. */
typedef uint16_t Tallies[CLASS_STRIDE + 8][DIRECTIONS];

/* The even columns of one row and the odd ones of another, as the Laplacians are sampled. */
INLINE __m256i checkered(const Sample *even, const Sample *odd, int x) {
    return _mm256_blend_epi16(load(even + x), load(odd + x), 0xAA);
}

/* Adds the Laplacians of two rows. `above` and `below` are the rows round them. */
INLINE void add_two_rows(__m256i *sums, const Sample *above, const Sample *row, ptrdiff_t stride,
                         const Sample *below) {
    const Sample *next = row + stride;
    const __m256i twice = _mm256_slli_epi16(checkered(row, next, 0), 1);
    const __m256i ends[DIRECTIONS] = {
        _mm256_add_epi16(checkered(above, row, 0), checkered(next, below, 0)),
        _mm256_add_epi16(checkered(row, next, -1), checkered(row, next, 1)),
        _mm256_add_epi16(checkered(above, row, -1), checkered(next, below, 1)),
        _mm256_add_epi16(checkered(above, row, 1), checkered(next, below, -1))};
    UNROLLED
    for (int i = 0; i < DIRECTIONS; i++)
        sums[i] = _mm256_add_epi16(sums[i], _mm256_abs_epi16(_mm256_sub_epi16(twice, ends[i])));
}

INLINE __m256i sum_word_pairs(__m256i first, __m256i second) {
    return _mm256_blend_epi16(_mm256_add_epi16(first, _mm256_srli_epi32(first, 16)),
                              _mm256_add_epi16(second, _mm256_slli_epi32(second, 16)), 0xAA);
}

/* Tallies four rows, or the two on one side of the boundary, which is then above or below them. */
INLINE void tally(Tallies out, const Sample *in, ptrdiff_t stride, int width, int rows,
                  ptrdiff_t up, ptrdiff_t down) {
    for (int x = 0; x < width + 4; x += 16) {
        const Sample *row = in + x - 2;
        __m256i sums[DIRECTIONS] = {0};
        UNROLLED
        for (int y = 0; y < rows; y += 2, row += 2 * stride)
            add_two_rows(sums, row - up, row, stride, row + stride + down);
        __m256i straight = sum_word_pairs(sums[DOWN], sums[ACROSS]);
        __m256i slanted = sum_word_pairs(sums[FALLING], sums[RISING]);
        straight = _mm256_add_epi16(straight, _mm256_srli_epi64(straight, 32));
        slanted = _mm256_add_epi16(slanted, _mm256_slli_epi64(slanted, 32));
        store(out[x / 4], _mm256_blend_epi32(straight, slanted, 0xAA));
    }
}

INLINE __m256i dwords(int value) { return _mm256_set1_epi32(value); }

INLINE __m256i masked(__m256i mask, int value) { return _mm256_and_si256(mask, dwords(value)); }

/* Each dword of the two vectors holds one block's sums of two directions. */
INLINE __m256i classes_of(__m256i straight, __m256i slanted, int activity_scale, int bit_depth) {
    const __m256i down = masked(straight, 0xFFFF), across = _mm256_srli_epi32(straight, 16);
    const __m256i falling = masked(slanted, 0xFFFF), rising = _mm256_srli_epi32(slanted, 16);
    __m256i high = _mm256_max_epi32(down, across), low = _mm256_min_epi32(down, across);
    const __m256i slanted_high = _mm256_max_epi32(falling, rising),
                  slanted_low = _mm256_min_epi32(falling, rising);
    const __m256i product = _mm256_mullo_epi32(high, slanted_low);
    const __m256i is_straight = _mm256_cmpeq_epi32(
        _mm256_max_epu32(product, _mm256_mullo_epi32(slanted_high, low)), product);
    high = _mm256_blendv_epi8(slanted_high, high, is_straight);
    low = _mm256_blendv_epi8(slanted_low, low, is_straight);
    const __m256i is_directed = _mm256_cmpgt_epi32(high, _mm256_add_epi32(low, low));
    const __m256i is_strong = _mm256_cmpgt_epi32(_mm256_add_epi32(high, high),
                                                 _mm256_add_epi32(_mm256_slli_epi32(low, 3), low));
    __m256i activity = _mm256_mullo_epi32(_mm256_add_epi32(down, across), dwords(activity_scale));
    activity = _mm256_min_epi32(_mm256_srlv_epi32(activity, dwords(bit_depth - 1)), dwords(15));
    __m256i index = _mm256_shuffle_epi8(load_repeated(ALF_ACTIVITY_CLASSES, 16), activity);
    index = _mm256_add_epi32(index, _mm256_add_epi32(masked(is_directed, 5), masked(is_strong, 5)));
    index = _mm256_add_epi32(index, masked(_mm256_and_si256(is_directed, is_straight), 10));
    const __m256i turn = _mm256_or_si256(masked(_mm256_cmpgt_epi32(falling, rising), 2),
                                         masked(_mm256_cmpgt_epi32(down, across), 1));
    return _mm256_or_si256(_mm256_slli_epi32(index, 2), _mm256_xor_si256(turn, dwords(3)));
}

INLINE __m256i four_blocks(Tallies upper, Tallies lower, int block) {
    return _mm256_add_epi16(_mm256_add_epi16(load(upper[block]), load(upper[block + 1])),
                            _mm256_add_epi16(load(lower[block]), load(lower[block + 1])));
}

INLINE void classify_row(uint8_t *classes, Tallies upper, Tallies lower, int count,
                         int activity_scale, int bit_depth) {
    for (int block = 0; block < count; block += 8) {
        const __m256 first = _mm256_castsi256_ps(four_blocks(upper, lower, block)),
                     second = _mm256_castsi256_ps(four_blocks(upper, lower, block + 4));
        __m256i found = classes_of(_mm256_castps_si256(_mm256_shuffle_ps(first, second, 0x88)),
                                   _mm256_castps_si256(_mm256_shuffle_ps(first, second, 0xDD)),
                                   activity_scale, bit_depth);
        found = _mm256_permute4x64_epi64(found, _MM_SHUFFLE(3, 1, 2, 0));
        __m128i bytes = _mm_packs_epi32(low_lane(found), high_lane(found));
        store_lane(classes + block, _mm_packus_epi16(bytes, bytes), 8);
    }
}

KERNEL void alf_classify(uint8_t *classes, const Sample *in, ptrdiff_t stride, int width,
                         int height, int boundary, int bit_depth) {
    _Alignas(32) Tallies tallies[2];
    for (int top = 0; top < height; top += 4, in += 4 * stride, classes += CLASS_STRIDE) {
        uint16_t (*upper)[DIRECTIONS] = tallies[top >> 2 & 1];
        uint16_t (*lower)[DIRECTIONS] = tallies[~top >> 2 & 1];
        if (top == boundary)
            tally(upper, in, stride, width, 2, 0, stride);
        else if (top == 0)
            tally(upper, in - 2 * stride, stride, width, 4, stride, stride);
        if (top + 4 == boundary)
            tally(lower, in + 2 * stride, stride, width, 2, stride, 0);
        else
            tally(lower, in + 2 * stride, stride, width, 4, stride, stride);
        classify_row(classes, upper, lower, width / 4,
                     top == boundary || top + 4 == boundary ? 3 : 2, bit_depth);
    }
}

void install_vvc_alf_classes_avx2(VvcDsp *table) { table->alf_classify = alf_classify; }
#endif
