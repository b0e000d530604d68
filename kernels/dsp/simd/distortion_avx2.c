/* SAD, SATD and SSE with AVX2.
 *
 * The order and the signs of Hadamard coefficients do not matter to their sum, so each stage pairs
 * elements in whatever way is cheapest. The last stage is never computed, because
 * |a + b| + |a - b| = 2 max(|a|, |b|); that also keeps 10-bit tiles within 16 bits.
 */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

INLINE __m256i strip_sad(__m256i sums, const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                         ptrdiff_t b_stride, int columns, int height) {
    do {
        UNROLLED
        for (int y = 0; y < 4; y += byte_strip_rows(columns)) {
            __m256i sad = _mm256_sad_epu8(load_byte_strip(a + y * a_stride, a_stride, columns),
                                          load_byte_strip(b + y * b_stride, b_stride, columns));
            sums = _mm256_add_epi32(sums, sad);
        }
        a += 4 * a_stride;
        b += 4 * b_stride;
    } while (height -= 4);
    return sums;
}

KERNEL uint32_t any_byte_sad(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                             ptrdiff_t b_stride, int width, int height) {
    __m256i sums = _mm256_setzero_si256();
    FOR_EACH_STRIP(width, 32, 4,
                   sums = strip_sad(sums, a + x, a_stride, b + x, b_stride, columns, height));
    return sum_dwords(sums);
}

/* Here and below, the commonest blocks are spared the set-up of the general loops. */
KERNEL uint32_t byte_sad(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b, ptrdiff_t b_stride,
                         int width, int height) {
    __m256i zero = _mm256_setzero_si256();
    if (width == 8)
        return sum_dwords(strip_sad(zero, a, a_stride, b, b_stride, 8, height));
    if (width == 16)
        return sum_dwords(strip_sad(zero, a, a_stride, b, b_stride, 16, height));
    return any_byte_sad(a, a_stride, b, b_stride, width, height);
}

INLINE __m256i difference_4x4(const Sample *a, ptrdiff_t a_stride, const Sample *b,
                              ptrdiff_t b_stride) {
    return _mm256_sub_epi16(load_4x4(a, a_stride), load_4x4(b, b_stride));
}

INLINE __m256i strip_sse(__m256i sums, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                         ptrdiff_t b_stride, int columns, int height) {
    do {
        UNROLLED
        for (int y = 0; y < 4; y += 16 / columns) {
            __m256i difference =
                columns == 4 ? difference_4x4(a, a_stride, b, b_stride)
                             : _mm256_sub_epi16(load_strip(a + y * a_stride, a_stride, columns),
                                                load_strip(b + y * b_stride, b_stride, columns));
            sums = add_products(sums, difference, difference);
        }
        a += 4 * a_stride;
        b += 4 * b_stride;
    } while (height -= 4);
    return sums;
}

/* 64 * 64 * 1023 ^ 2 is just under 2 ^ 32. */
KERNEL uint64_t any_sse(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride,
                        int width, int height) {
    __m256i sums = _mm256_setzero_si256();
    FOR_EACH_STRIP(width, 16, 4,
                   sums = strip_sse(sums, a + x, a_stride, b + x, b_stride, columns, height));
    return sum_dwords(sums);
}

KERNEL uint64_t sse(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride,
                    int width, int height) {
    __m256i zero = _mm256_setzero_si256();
    if (width == 4)
        return sum_dwords(strip_sse(zero, a, a_stride, b, b_stride, 4, height));
    if (width == 8)
        return sum_dwords(strip_sse(zero, a, a_stride, b, b_stride, 8, height));
    return any_sse(a, a_stride, b, b_stride, width, height);
}

/* What a Hadamard stage pairs: whole vectors, or neighbouring parts within each vector. */
typedef enum { VECTORS, LANES, QWORDS, DWORDS } Pairing;

INLINE void butterfly(__m256i *a, __m256i *b, Pairing pairing) {
    __m256i first = *a, second = *b;
    if (pairing == LANES) {
        first = _mm256_blend_epi32(*a, *b, 0xF0);
        second = _mm256_permute2x128_si256(*a, *b, 0x21);
    } else if (pairing == QWORDS) {
        first = _mm256_blend_epi32(*a, *b, 0xCC);
        second = _mm256_alignr_epi8(*b, *a, 8);
    } else if (pairing == DWORDS) { /* everything stays in its qword, and so in its tile */
        first = _mm256_blend_epi32(*a, *b, 0xAA);
        second = _mm256_shuffle_epi32(_mm256_blend_epi32(*b, *a, 0xAA), 0xB1);
    }
    *a = _mm256_add_epi16(first, second);
    *b = _mm256_sub_epi16(first, second);
}

INLINE void hadamard_stage(__m256i *rows, int count, int distance, Pairing pairing) {
    UNROLLED
    for (int row = 0; row < count; row++) {
        if (!(row & distance))
            butterfly(&rows[row], &rows[row + distance], pairing);
    }
}

INLINE void hadamard_across_vectors(__m256i *rows, int count) {
    hadamard_stage(rows, count, 1, VECTORS);
    hadamard_stage(rows, count, 2, VECTORS);
    if (count == 8)
        hadamard_stage(rows, count, 4, VECTORS);
}

/* Stands for the last stage, between the words of each dword, and returns half its sum as dwords.
 * The caller knows that `count` magnitudes add up to less than 2 ^ 16. */
INLINE __m256i sum_larger_words(const __m256i *rows, int count) {
    __m256i sums = _mm256_setzero_si256();
    UNROLLED
    for (int row = 0; row < count; row++) {
        __m256i sizes = _mm256_abs_epi16(rows[row]);
        sums = _mm256_add_epi16(sums, _mm256_max_epi16(sizes, _mm256_slli_epi32(sizes, 16)));
    }
    return _mm256_srli_epi32(sums, 16);
}

/* Turns the half sums of two 8x8 tiles, one to a qword, into their costs in dwords 0 and 2. */
INLINE __m128i round_two_tiles(__m128i half_sums) {
    __m128i totals = _mm_add_epi32(half_sums, _mm_slli_epi64(half_sums, 32));
    return _mm_srli_epi64(_mm_add_epi32(totals, _mm_set1_epi32(1)), 33);
}

INLINE uint32_t sum_two_tiles(__m128i costs) {
    return _mm_cvtsi128_si32(_mm_add_epi32(costs, _mm_unpackhi_epi64(costs, costs)));
}

/* Takes the same 16 bytes in both lanes; returns the first stage of a - b as [sums | differences]
 * of neighbouring columns. */
INLINE __m256i widen_with_first_stage(__m256i a, __m256i b) {
    __m256i signs = join_lanes(_mm_set1_epi8(1), _mm_set1_epi16(1 - 256));
    return _mm256_sub_epi16(_mm256_maddubs_epi16(a, signs), _mm256_maddubs_epi16(b, signs));
}

INLINE void load_byte_rows(__m256i *rows, int count, const uint8_t *a, ptrdiff_t a_stride,
                           const uint8_t *b, ptrdiff_t b_stride, int columns) {
    UNROLLED
    for (int y = 0; y < count; y++) {
        rows[y] = widen_with_first_stage(load_repeated(a + y * a_stride, columns),
                                         load_repeated(b + y * b_stride, columns));
    }
}

INLINE __m128i byte_satd_16x8(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                              ptrdiff_t b_stride) {
    __m256i rows[8];
    load_byte_rows(rows, 8, a, a_stride, b, b_stride, 16);
    hadamard_across_vectors(rows, 8);
    hadamard_stage(rows, 8, 1, DWORDS);
    return round_two_tiles(add_lanes(sum_larger_words(rows, 8)));
}

INLINE __m256i load_two_byte_rows(const uint8_t *in, ptrdiff_t stride) {
    return _mm256_blend_epi32(load_repeated(in, 8), load_repeated(in + stride, 8), 0xCC);
}

INLINE uint32_t byte_satd_8x8(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                              ptrdiff_t b_stride) {
    __m256i rows[4];
    UNROLLED
    for (int pair = 0; pair < 4; pair++) {
        rows[pair] = widen_with_first_stage(load_two_byte_rows(a + 2 * pair * a_stride, a_stride),
                                            load_two_byte_rows(b + 2 * pair * b_stride, b_stride));
    }
    hadamard_across_vectors(rows, 4);
    hadamard_stage(rows, 4, 1, QWORDS);
    hadamard_stage(rows, 4, 1, DWORDS);
    return (sum_dwords(sum_larger_words(rows, 4)) + 1) >> 1;
}

KERNEL uint32_t byte_satd_of_8x8_tiles(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                                       ptrdiff_t b_stride, int width, int height) {
    __m128i costs = _mm_setzero_si128();
    uint32_t total = 0;
    for (; height; height -= 8, a += 8 * a_stride, b += 8 * b_stride) {
        for (ptrdiff_t x = 0; x + 16 <= width; x += 16)
            costs = _mm_add_epi32(costs, byte_satd_16x8(a + x, a_stride, b + x, b_stride));
        if (width & 8)
            total += byte_satd_8x8(a + width - 8, a_stride, b + width - 8, b_stride);
    }
    return total + sum_two_tiles(costs);
}

/* The half sum of a 4x4 tile is its cost exactly, so such tiles need not be kept apart. */
INLINE uint32_t byte_strip_satd(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                                ptrdiff_t b_stride, int columns, int height) {
    __m256i rows[4], sums = _mm256_setzero_si256();
    for (; height; height -= 4, a += 4 * a_stride, b += 4 * b_stride) {
        load_byte_rows(rows, 4, a, a_stride, b, b_stride, columns);
        hadamard_across_vectors(rows, 4);
        sums = _mm256_add_epi32(sums, sum_larger_words(rows, 4));
    }
    return sum_dwords(sums) / (16 / columns); /* a narrow row was loaded that many times */
}

KERNEL uint32_t byte_satd_of_4x4_tiles(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                                       ptrdiff_t b_stride, int width, int height) {
    uint32_t total = 0;
    FOR_EACH_STRIP(width, 16, 4,
                   total += byte_strip_satd(a + x, a_stride, b + x, b_stride, columns, height));
    return total;
}

KERNEL uint32_t byte_satd(const uint8_t *a, ptrdiff_t a_stride, const uint8_t *b,
                          ptrdiff_t b_stride, int width, int height) {
    if (width == 8 && height == 8)
        return byte_satd_8x8(a, a_stride, b, b_stride);
    if ((width | height) & 4)
        return byte_satd_of_4x4_tiles(a, a_stride, b, b_stride, width, height);
    return byte_satd_of_8x8_tiles(a, a_stride, b, b_stride, width, height);
}

/* The half sums of two 8x8 tiles, one to a lane, or of one that has two rows in each vector. */
INLINE __m256i tile_half_sums(const Sample *a, ptrdiff_t a_stride, const Sample *b,
                              ptrdiff_t b_stride, int columns) {
    const int count = columns / 2, step = strip_rows(columns);
    __m256i rows[8], sums = _mm256_setzero_si256();
    UNROLLED
    for (int row = 0; row < count; row++) {
        rows[row] = _mm256_sub_epi16(load_strip(a + row * step * a_stride, a_stride, columns),
                                     load_strip(b + row * step * b_stride, b_stride, columns));
    }
    hadamard_across_vectors(rows, count);
    if (columns == 8)
        hadamard_stage(rows, count, 1, LANES);
    hadamard_stage(rows, count, 1, QWORDS);
    hadamard_stage(rows, count, 1, DWORDS);
    UNROLLED
    for (int row = 0; row < count; row += 2)
        sums = _mm256_add_epi32(sums, sum_larger_words(rows + row, 2));
    return sums;
}

INLINE __m128i satd_16x8(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride) {
    __m256i sums = tile_half_sums(a, a_stride, b, b_stride, 16);
    return round_two_tiles(add_lanes(_mm256_permute4x64_epi64(sums, 0xD8)));
}

INLINE uint32_t satd_8x8(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride) {
    return (sum_dwords(tile_half_sums(a, a_stride, b, b_stride, 8)) + 1) >> 1;
}

KERNEL uint32_t satd_of_8x8_tiles(const Sample *a, ptrdiff_t a_stride, const Sample *b,
                                  ptrdiff_t b_stride, int width, int height) {
    __m128i costs = _mm_setzero_si128();
    uint32_t total = 0;
    for (; height; height -= 8, a += 8 * a_stride, b += 8 * b_stride) {
        for (ptrdiff_t x = 0; x + 16 <= width; x += 16)
            costs = _mm_add_epi32(costs, satd_16x8(a + x, a_stride, b + x, b_stride));
        if (width & 8)
            total += satd_8x8(a + width - 8, a_stride, b + width - 8, b_stride);
    }
    return total + sum_two_tiles(costs);
}

/* One stage within a vector; `signs` is negative in the second of each two partners. */
INLINE __m256i butterfly_within(__m256i v, __m256i partners, __m256i signs) {
    return _mm256_add_epi16(partners, _mm256_sign_epi16(v, signs));
}

INLINE __m256i half_sums_4x4(const Sample *a, ptrdiff_t a_stride, const Sample *b,
                             ptrdiff_t b_stride) {
    const int64_t plus = 0x0001000100010001, minus = -1, plus_minus = ~(int64_t)0xFFFEFFFE;
    __m256i v = difference_4x4(a, a_stride, b, b_stride);
    v = butterfly_within(v, _mm256_permute4x64_epi64(v, 0x4E),
                         _mm256_setr_epi64x(plus, plus, minus, minus));
    v = butterfly_within(v, _mm256_shuffle_epi32(v, 0x4E),
                         _mm256_setr_epi64x(plus, minus, plus, minus));
    v = butterfly_within(v, _mm256_shuffle_epi32(v, 0xB1), _mm256_set1_epi64x(plus_minus));
    return sum_larger_words(&v, 1);
}

KERNEL uint32_t satd_of_4x4_tiles(const Sample *a, ptrdiff_t a_stride, const Sample *b,
                                  ptrdiff_t b_stride, int width, int height) {
    __m256i sums = _mm256_setzero_si256();
    for (; height; height -= 4, a += 4 * a_stride, b += 4 * b_stride) {
        for (ptrdiff_t x = 0; x < width; x += 4)
            sums = _mm256_add_epi32(sums, half_sums_4x4(a + x, a_stride, b + x, b_stride));
    }
    return sum_dwords(sums);
}

KERNEL uint32_t satd(const Sample *a, ptrdiff_t a_stride, const Sample *b, ptrdiff_t b_stride,
                     int width, int height) {
    if (width == 4 && height == 4)
        return sum_dwords(half_sums_4x4(a, a_stride, b, b_stride));
    if (width == 8 && height == 8)
        return satd_8x8(a, a_stride, b, b_stride);
    if ((width | height) & 4)
        return satd_of_4x4_tiles(a, a_stride, b, b_stride, width, height);
    return satd_of_8x8_tiles(a, a_stride, b, b_stride, width, height);
}

void install_distortion_avx2(Dsp *table) {
    table->byte_sad = byte_sad;
    table->byte_satd = byte_satd;
    table->satd = satd;
    table->sse = sse;
}
#endif
