/* All the quarter-sample phases of 8-bit luma with AVX2.
 *
 * Thirty-two outputs are held as two halves, columns [0..7 | 16..23] and [8..15 | 24..31], which
 * is the order that packing to bytes puts right.
 */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

enum { TAP_PAIRS = MAX_TAPS / 2, TAPS_BEFORE = TAP_PAIRS - 1 };

INLINE __m256i convolve_bytes(const __m256i *pairs, int phase) {
    const int16_t *taps = LUMA_TAPS[phase];
    __m256i sums = _mm256_setzero_si256();
    UNROLLED
    for (int pair = 0; pair < TAP_PAIRS; pair++) {
        __m256i weights = _mm256_set1_epi16(256 * taps[2 * pair + 1] + (uint8_t)taps[2 * pair]);
        sums = _mm256_add_epi16(sums, _mm256_maddubs_epi16(pairs[pair], weights));
    }
    return sums;
}

INLINE __m256i convolve_words(const __m256i *pairs, int phase) {
    __m256i sums = _mm256_setzero_si256();
    UNROLLED
    for (int pair = 0; pair < TAP_PAIRS; pair++)
        sums = add_products(sums, pairs[pair], load_repeated(&LUMA_TAPS[phase][2 * pair], 4));
    return sums;
}

INLINE void store_halves(uint8_t *out, __m256i first, __m256i second) {
    store(out, _mm256_packus_epi16(round_words(first, FILTER_GAIN_BITS),
                                   round_words(second, FILTER_GAIN_BITS)));
}

INLINE __m256i filter_half_along(const uint8_t *in, int phase) {
    __m256i window = load(in - TAPS_BEFORE), pairs[TAP_PAIRS];
    UNROLLED
    for (int pair = 0; pair < TAP_PAIRS; pair++) {
        pairs[pair] = pair_bytes_along(window, 2 * pair);
    }
    return convolve_bytes(pairs, phase);
}

/* Phases 1 to 3 down the columns of one half, from the filtered rows that start at `in`. */
INLINE void filter_half_down(__m256i *phases, const int16_t *in) {
    __m256i left[TAP_PAIRS], right[TAP_PAIRS];
    UNROLLED
    for (int pair = 0; pair < TAP_PAIRS; pair++, in += 2 * MAX_BLOCK_SIZE) {
        left[pair] = _mm256_unpacklo_epi16(load(in), load(in + MAX_BLOCK_SIZE));
        right[pair] = _mm256_unpackhi_epi16(load(in), load(in + MAX_BLOCK_SIZE));
    }
    UNROLLED
    for (int phase = 1; phase < 4; phase++) {
        phases[phase] = shift_and_pack(convolve_words(left, phase), convolve_words(right, phase),
                                       FILTER_GAIN_BITS);
    }
}

/* The three phases that lie below whole samples, for 32 outputs. */
INLINE void filter_whole_columns(uint8_t *const *out, const uint8_t *in, ptrdiff_t stride,
                                 ptrdiff_t position) {
    __m256i first[TAP_PAIRS], second[TAP_PAIRS];
    UNROLLED
    for (int pair = 0; pair < TAP_PAIRS; pair++) {
        const uint8_t *row = in + position + (2 * pair - TAPS_BEFORE) * stride;
        first[pair] = _mm256_unpacklo_epi8(load(row), load(row + stride));
        second[pair] = _mm256_unpackhi_epi8(load(row), load(row + stride));
    }
    UNROLLED
    for (int phase = 1; phase < 4; phase++) {
        store_halves(out[4 * phase] + position, convolve_bytes(first, phase),
                     convolve_bytes(second, phase));
    }
}

/* The four phases that share one horizontal pass. */
KERNEL void filter_fractional_columns(uint8_t *const *out, const uint8_t *in, ptrdiff_t stride,
                                      int width, int height, int phase_x) {
    _Alignas(32) int16_t rows[MAX_BLOCK_SIZE + MAX_TAPS - 1][MAX_BLOCK_SIZE];
    for (ptrdiff_t y = 0; y < height + MAX_TAPS - 1; y++) {
        const uint8_t *row = in + (y - TAPS_BEFORE) * stride;
        for (ptrdiff_t x = 0; x < width; x += 32) {
            store(&rows[y][x], filter_half_along(row + x, phase_x));
            store(&rows[y][x + 16], filter_half_along(row + x + 8, phase_x));
        }
    }
    for (ptrdiff_t y = 0; y < height; y++) {
        for (ptrdiff_t x = 0; x < width; x += 32) {
            __m256i first[4] = {load(&rows[y + TAPS_BEFORE][x])};
            __m256i second[4] = {load(&rows[y + TAPS_BEFORE][x + 16])};
            filter_half_down(first, &rows[y][x]);
            filter_half_down(second, &rows[y][x + 16]);
            UNROLLED
            for (int phase = 0; phase < 4; phase++)
                store_halves(out[4 * phase + phase_x] + y * stride + x, first[phase],
                             second[phase]);
        }
    }
}

KERNEL void byte_phases(uint8_t *const *out, const uint8_t *in, ptrdiff_t stride, int width,
                        int height) {
    for (ptrdiff_t y = 0; y < height; y++) {
        for (ptrdiff_t x = 0; x < width; x += 32)
            filter_whole_columns(out, in, stride, y * stride + x);
    }
    for (int phase_x = 1; phase_x < 4; phase_x++)
        filter_fractional_columns(out, in, stride, width, height, phase_x);
}

void install_phases_avx2(Dsp *table) { table->byte_phases = byte_phases; }
#endif
