/* Scalar quantisation, and its inverse with flat scaling (8.6.3), with AVX2. */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

typedef struct {
    int scale, offset, shift;
} Quantizer;

/* The sizes are unsigned, since that of the most negative coefficient is 32768. */
INLINE __m256i quantize_sizes(__m256i sizes, Quantizer quantizer) {
    __m256i scale = _mm256_set1_epi16(quantizer.scale),
            offset = _mm256_set1_epi32(quantizer.offset);
    __m256i low = _mm256_mullo_epi16(sizes, scale), high = _mm256_mulhi_epu16(sizes, scale);
    return shift_and_pack(_mm256_add_epi32(_mm256_unpacklo_epi16(low, high), offset),
                          _mm256_add_epi32(_mm256_unpackhi_epi16(low, high), offset),
                          quantizer.shift);
}

INLINE __m256i quantize_16(int16_t *levels, const int16_t *coefficients, Quantizer quantizer) {
    __m256i values = load(coefficients);
    __m256i sizes = quantize_sizes(_mm256_abs_epi16(values), quantizer);
    store(levels, _mm256_sign_epi16(sizes, values));
    return sizes;
}

/* One bit for each four words that are not all zero. */
INLINE unsigned occupied_quads(__m256i words) {
    __m256i empty = _mm256_cmpeq_epi64(words, _mm256_setzero_si256());
    return _mm256_movemask_pd(_mm256_castsi256_pd(empty)) ^ 0xF;
}

INLINE unsigned quantize_8x4(int16_t *levels, const int16_t *coefficients, Quantizer quantizer) {
    __m256i upper = quantize_16(levels, coefficients, quantizer);
    __m256i lower = quantize_16(levels + 16, coefficients + 16, quantizer);
    unsigned quads = occupied_quads(_mm256_or_si256(upper, lower));
    return (quads | quads >> 2) & 3;
}

/* Most groups of a large block are empty, which the largest value of each column tells. */
INLINE unsigned quantize_16x4(int16_t *levels, const int16_t *coefficients, ptrdiff_t stride,
                              Quantizer quantizer) {
    __m256i largest = _mm256_abs_epi16(load(coefficients));
    UNROLLED
    for (int y = 1; y < 4; y++)
        largest = _mm256_max_epu16(largest, _mm256_abs_epi16(load(coefficients + y * stride)));
    unsigned groups = occupied_quads(quantize_sizes(largest, quantizer));
    UNROLLED
    for (int y = 0; y < 4; y++) {
        if (groups)
            quantize_16(levels + y * stride, coefficients + y * stride, quantizer);
        else
            store(levels + y * stride, _mm256_setzero_si256());
    }
    return groups;
}

INLINE uint64_t quantize_block(int16_t *levels, const int16_t *coefficients, int size,
                               Quantizer quantizer) {
    if (size == 4)
        return occupied_quads(quantize_16(levels, coefficients, quantizer)) != 0;
    uint64_t groups = 0;
    for (int row = 0; row < size / 4; row++, levels += 4 * size, coefficients += 4 * size) {
        uint64_t found = size == 8 ? quantize_8x4(levels, coefficients, quantizer)
                                   : quantize_16x4(levels, coefficients, size, quantizer);
        if (size == 32)
            found |= quantize_16x4(levels + 16, coefficients + 16, size, quantizer) << 4;
        groups |= found << 8 * row;
    }
    return groups;
}

KERNEL uint64_t quantize(int16_t *levels, const int16_t *coefficients, int log2_size, int scale,
                         int offset, int shift) {
    const Quantizer quantizer = {scale, offset, shift};
    uint64_t groups = 0;
    WITH_CONSTANT_SIZE(log2_size,
                       groups = quantize_block(levels, coefficients, 1 << LOG2_SIZE, quantizer));
    return groups;
}

KERNEL void dequantize(int16_t *coefficients, const int16_t *levels, int log2_size, int scale,
                       int shift) {
    /* Each level is paired with a 1, so that one product both scales and rounds. */
    const __m256i ones = _mm256_set1_epi16(1);
    const __m256i weights = _mm256_set1_epi32((1 << shift >> 1) << 16 | scale);
    for (ptrdiff_t index = 0; index < 1 << 2 * log2_size; index += 16) {
        __m256i values = load(levels + index);
        __m256i first = _mm256_madd_epi16(_mm256_unpacklo_epi16(values, ones), weights);
        __m256i second = _mm256_madd_epi16(_mm256_unpackhi_epi16(values, ones), weights);
        store(coefficients + index, shift_and_pack(first, second, shift));
    }
}

void install_quantize_avx2(Dsp *table) {
    table->quantize = quantize;
    table->dequantize = dequantize;
}
#endif
