/* The inverse transforms as matrix products, and the sum with the prediction, with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"
#include "vvc_constants.h"

enum { MAX_PAIRS = COEFFICIENT_STRIDE / 2, FIRST_SHIFT = 7 };

/* Both stages take their input as dwords that hold two neighbouring frequencies. */
INLINE void pair_rows(int32_t (*pairs)[COEFFICIENT_STRIDE], const int16_t *coefficients,
                      int columns, int rows) {
    for (int pair = 0; pair < rows / 2; pair++, coefficients += 2 * COEFFICIENT_STRIDE) {
        for (int x = 0; x < columns; x += 4)
            store_lane(pairs[pair] + x,
                       _mm_unpacklo_epi16(load_lane(coefficients + x, 8),
                                          load_lane(coefficients + COEFFICIENT_STRIDE + x, 8)),
                       16);
    }
}

/* Two neighbouring inputs against `count` vectors of a basis, over all pairs of frequencies. */
INLINE void synthesize(__m256i (*sums)[2], int count, const int32_t *values, ptrdiff_t value_stride,
                       const int16_t *basis, int size, int pair_count, int shift) {
    UNROLLED
    for (int i = 0; i < count; i++)
        sums[0][i] = sums[1][i] = _mm256_set1_epi32(1 << (shift - 1));
    for (; pair_count; pair_count--, values += value_stride, basis += 2 * size) {
        const __m256i first = _mm256_set1_epi32(values[0]), second = _mm256_set1_epi32(values[1]);
        UNROLLED
        for (int i = 0; i < count; i++) {
            sums[0][i] = add_products(sums[0][i], first, load(basis + 16 * i));
            sums[1][i] = add_products(sums[1][i], second, load(basis + 16 * i));
        }
    }
}

INLINE __m256i pack_in_order(__m256i first, __m256i second, int shift) {
    return _mm256_permute4x64_epi64(shift_and_pack(first, second, shift), _MM_SHUFFLE(3, 1, 2, 0));
}

KERNEL void inverse_transform(int16_t *residual, const int16_t *coefficients, int width, int height,
                              int columns, int rows, const int16_t *basis_x, const int16_t *basis_y,
                              int bit_depth) {
    _Alignas(32) int32_t pairs[MAX_PAIRS][COEFFICIENT_STRIDE], halfway[MAX_PAIRS][MAX_BLOCK_SIZE];
    const __m256i interleaved = _mm256_broadcastsi128_si256(
        _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15));
    const int shift = 20 - bit_depth;
    __m256i sums[2][2];
    pair_rows(pairs, coefficients, columns, rows);
    for (int x = 0; x < columns; x += 2) {
        for (int y = 0; y < height; y += 8) {
            synthesize(sums, 1, pairs[0] + x, COEFFICIENT_STRIDE, basis_y + 2 * y, height, rows / 2,
                       FIRST_SHIFT);
            __m256i packed = shift_and_pack(sums[0][0], sums[1][0], FIRST_SHIFT);
            store(halfway[x / 2] + y, _mm256_shuffle_epi8(packed, interleaved));
        }
    }
    for (int y = 0; y < height; y += 2, residual += 2 * width) {
        if (width < 16) {
            synthesize(sums, 1, halfway[0] + y, MAX_BLOCK_SIZE, basis_x, width, columns / 2, shift);
            store_strip(residual, width, pack_in_order(sums[0][0], sums[1][0], shift), 8);
            continue;
        }
        for (int x = 0; x < width; x += 16) {
            synthesize(sums, 2, halfway[0] + y, MAX_BLOCK_SIZE, basis_x + 2 * x, width, columns / 2,
                       shift);
            store(residual + x, pack_in_order(sums[0][0], sums[0][1], shift));
            store(residual + width + x, pack_in_order(sums[1][0], sums[1][1], shift));
        }
    }
}

INLINE __m256i scale_residual(__m256i values, int scale, int bit_depth) {
    values = _mm256_min_epi16(_mm256_max_epi16(values, _mm256_set1_epi16(-(1 << bit_depth))),
                              _mm256_set1_epi16((1 << bit_depth) - 1));
    __m256i sizes = _mm256_slli_epi16(_mm256_abs_epi16(values), 4);
    return _mm256_sign_epi16(_mm256_mulhrs_epi16(sizes, _mm256_set1_epi16(scale)), values);
}

INLINE void add_strip(Sample *out, ptrdiff_t out_stride, const Sample *prediction,
                      ptrdiff_t prediction_stride, const int16_t *residual, int width, int columns,
                      int height, int scale, int bit_depth) {
    for (; height;
         height--, out += out_stride, prediction += prediction_stride, residual += width) {
        __m256i values = load_row(residual, columns);
        if (scale)
            values = scale_residual(values, scale, bit_depth);
        values = _mm256_adds_epi16(values, load_row(prediction, columns));
        store_row(out, clip_samples(values, bit_depth), columns);
    }
}

KERNEL void add_residual(Sample *out, ptrdiff_t out_stride, const Sample *prediction,
                         ptrdiff_t prediction_stride, const int16_t *residual, int width,
                         int height, int scale, int bit_depth) {
    FOR_EACH_STRIP(width, 16, 1,
                   add_strip(out + x, out_stride, prediction + x, prediction_stride, residual + x,
                             width, columns, height, scale, bit_depth));
}

INLINE void subtract_strip(int16_t *out, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                           ptrdiff_t b_stride, int width, int columns, int height) {
    for (; height; height--, out += width, a += a_stride, b += b_stride)
        store_row(out, _mm256_sub_epi16(load_row(a, columns), load_row(b, columns)), columns);
}

KERNEL void subtract(int16_t *out, const Sample *a, ptrdiff_t a_stride, const Sample *b,
                     ptrdiff_t b_stride, int width, int height) {
    FOR_EACH_STRIP(
        width, 16, 1,
        subtract_strip(out + x, a + x, a_stride, b + x, b_stride, width, columns, height));
}

void install_vvc_residual_avx2(VvcDsp *table) {
    table->inverse_transform = inverse_transform;
    table->add_residual = add_residual;
    table->subtract = subtract;
}
#endif
