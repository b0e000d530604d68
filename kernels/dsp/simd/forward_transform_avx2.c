/* The forward transforms with AVX2. */
#include "select.h"

#ifdef COMPILES_AVX2
#include "transform_avx2.h"

/* The 16-point or 32-point DCT of a line that is folded in half: even frequencies come from the
 * sums of mirrored samples, odd ones from their differences. */
typedef struct {
    /* [parity][pair of positions][frequency / 2] */
    _Alignas(32) int16_t pairs[2][MAX_TRANSFORM_SIZE / 4][MAX_TRANSFORM_SIZE / 2][2];
} FoldedWeights;

static Weights4x4 weights_4x4[2];                 /* by TransformKind */
static _Alignas(32) int16_t weights_8x8[4][8][2]; /* [pair of positions][frequency] */
static FoldedWeights folded_weights[2];           /* by log2_size - 4 */

typedef struct {
    const Sample *source, *prediction;
    ptrdiff_t source_stride, prediction_stride;
} Residual;

INLINE __m256i load_residual(Residual residual, ptrdiff_t x, ptrdiff_t y, int columns) {
    return _mm256_sub_epi16(
        load_row(residual.source + y * residual.source_stride + x, columns),
        load_row(residual.prediction + y * residual.prediction_stride + x, columns));
}

/* Shifts two vectors of dwords down, to values that fit words, and interleaves them. */
INLINE __m256i shift_and_interleave(__m256i first, __m256i second, int shift) {
    return _mm256_blend_epi16(_mm256_srav_epi32(first, _mm256_set1_epi32(shift)),
                              _mm256_sllv_epi32(second, _mm256_set1_epi32(16 - shift)), 0xAA);
}

INLINE void forward_4x4(int16_t *coefficients, Residual residual, TransformKind kind,
                        int bit_depth) {
    __m256i block = _mm256_sub_epi16(load_4x4(residual.source, residual.source_stride),
                                     load_4x4(residual.prediction, residual.prediction_stride));
    if (kind == TRANSFORM_SKIP) {
        block = _mm256_slli_epi16(block, 13 - bit_depth);
    } else {
        block = transform_rows_4x4(block, &weights_4x4[kind], bit_depth - 7);
        block = transform_columns_4x4(block, &weights_4x4[kind], 8);
    }
    store(coefficients, block);
}

INLINE __m256i transform_row_of_8(Residual residual, ptrdiff_t y, int shift) {
    __m256i row =
        _mm256_sub_epi16(load_repeated(residual.source + y * residual.source_stride, 16),
                         load_repeated(residual.prediction + y * residual.prediction_stride, 16));
    __m256i sums = rounding(shift);
    sums = add_products(sums, _mm256_shuffle_epi32(row, 0x00), load(weights_8x8[0]));
    sums = add_products(sums, _mm256_shuffle_epi32(row, 0x55), load(weights_8x8[1]));
    sums = add_products(sums, _mm256_shuffle_epi32(row, 0xAA), load(weights_8x8[2]));
    return add_products(sums, _mm256_shuffle_epi32(row, 0xFF), load(weights_8x8[3]));
}

INLINE void forward_8x8(int16_t *coefficients, Residual residual, int bit_depth) {
    const int row_shift = bit_depth - 6, column_shift = 9;
    __m256i row_pairs[4];
    UNROLLED
    for (int pair = 0; pair < 4; pair++) {
        row_pairs[pair] =
            shift_and_interleave(transform_row_of_8(residual, 2 * pair, row_shift),
                                 transform_row_of_8(residual, 2 * pair + 1, row_shift), row_shift);
    }
    UNROLLED
    for (int y = 0; y < 8; y += 2) {
        __m256i upper = rounding(column_shift), lower = upper;
        UNROLLED
        for (int pair = 0; pair < 4; pair++) {
            upper = add_products(upper, row_pairs[pair], load_repeated(weights_8x8[pair][y], 4));
            lower =
                add_products(lower, row_pairs[pair], load_repeated(weights_8x8[pair][y + 1], 4));
        }
        __m256i rows = shift_and_pack(upper, lower, column_shift);
        store(coefficients + 8 * y, _mm256_permute4x64_epi64(rows, 0xD8));
    }
}

/* Writes the sums of a row's mirrored samples, and then their differences. */
INLINE void fold_row(int16_t *folded, Residual residual, int y, int size) {
    __m256i left = load_residual(residual, 0, y, 16);
    __m256i right = size == 32 ? load_residual(residual, 16, y, 16) : left;
    __m256i mirrored = _mm256_permute4x64_epi64(reverse_words_in_lanes(right), 0x4E);
    store_row(folded, _mm256_add_epi16(left, mirrored), size / 2);
    store_row(folded + size / 2, _mm256_sub_epi16(left, mirrored), size / 2);
}

/* Sixteen columns of two rows, interleaved: the even columns, and the odd ones. */
typedef struct {
    __m256i by_parity[2];
} RowPair;

/* The horizontal frequencies from `first` on, of two folded rows. */
INLINE RowPair transform_two_rows(const int16_t *upper, const int16_t *lower,
                                  const FoldedWeights *weights, int first, int size, int shift) {
    RowPair result;
    UNROLLED
    for (int parity = 0; parity < 2; parity++) {
        __m256i upper_sums = rounding(shift), lower_sums = upper_sums;
        UNROLLED
        for (int pair = 0; pair < size / 4; pair++) {
            const int x = parity * size / 2 + 2 * pair;
            __m256i basis = load(weights->pairs[parity][pair][first / 2]);
            upper_sums = add_products(upper_sums, load_repeated(upper + x, 4), basis);
            lower_sums = add_products(lower_sums, load_repeated(lower + x, 4), basis);
        }
        result.by_parity[parity] = shift_and_interleave(upper_sums, lower_sums, shift);
    }
    return result;
}

/* The vertical frequencies of one parity, for sixteen columns. `terms` holds the folded rows, or
 * the two halves that were too large to fold, one after the other. */
INLINE void transform_columns(int16_t *coefficients, const RowPair *terms, int term_count,
                              const FoldedWeights *weights, int parity, int log2_size) {
    const int size = 1 << log2_size, shift = log2_size + 6;
    for (ptrdiff_t index = 0; index < size / 2; index++) {
        __m256i even = rounding(shift), odd = even;
        UNROLLED
        for (int term = 0; term < term_count; term++) {
            __m256i basis = load_repeated(weights->pairs[parity][term % (size / 4)][index], 4);
            even = add_products(even, terms[term].by_parity[0], basis);
            odd = add_products(odd, terms[term].by_parity[1], basis);
        }
        store(coefficients + (2 * index + parity) * size, shift_and_interleave(even, odd, shift));
    }
}

/* `rows` holds the upper half from the top down, and then the lower half from the bottom up.
 * Folding them overflows a word only if the residual spans much of the sample range. */
INLINE void finish_columns(int16_t *coefficients, RowPair *rows, const FoldedWeights *weights,
                           int log2_size) {
    const int half = (1 << log2_size) / 4;
    RowPair folded[2][MAX_TRANSFORM_SIZE / 4];
    __m256i sizes = _mm256_setzero_si256();
    UNROLLED
    for (int index = 0; index < 2 * half; index++) {
        const int pair = index / 2, side = index % 2;
        __m256i upper = rows[pair].by_parity[side], lower = rows[half + pair].by_parity[side];
        folded[0][pair].by_parity[side] = _mm256_add_epi16(upper, lower);
        folded[1][pair].by_parity[side] = _mm256_sub_epi16(upper, lower);
        sizes = _mm256_or_si256(sizes,
                                _mm256_add_epi16(_mm256_abs_epi16(upper), _mm256_abs_epi16(lower)));
    }
    if (_mm256_testz_si256(sizes, _mm256_set1_epi16(INT16_MIN))) {
        for (int parity = 0; parity < 2; parity++)
            transform_columns(coefficients, folded[parity], half, weights, parity, log2_size);
        return;
    }
    transform_columns(coefficients, rows, 2 * half, weights, 0, log2_size);
    for (int index = 2 * half; index < 4 * half; index++) {
        __m256i *lower = &rows[index / 2].by_parity[index % 2];
        *lower = _mm256_sub_epi16(_mm256_setzero_si256(), *lower);
    }
    transform_columns(coefficients, rows, 2 * half, weights, 1, log2_size);
}

INLINE void forward_folded(int16_t *coefficients, Residual residual, int log2_size, int bit_depth) {
    const int size = 1 << log2_size;
    const FoldedWeights *weights = &folded_weights[log2_size - 4];
    _Alignas(32) int16_t folded[MAX_TRANSFORM_SIZE][MAX_TRANSFORM_SIZE];
    RowPair rows[MAX_TRANSFORM_SIZE / 2];
    for (int y = 0; y < size / 2; y++) {
        fold_row(folded[y], residual, y, size);
        fold_row(folded[size / 2 + y], residual, size - 1 - y, size);
    }
    for (int x = 0; x < size; x += 16) {
        for (ptrdiff_t pair = 0; pair < size / 2; pair++)
            rows[pair] = transform_two_rows(folded[2 * pair], folded[2 * pair + 1], weights, x,
                                            size, log2_size + bit_depth - 9);
        finish_columns(coefficients + x, rows, weights, log2_size);
    }
}

INLINE void subtract_strip(int16_t *coefficients, Residual residual, int x, int columns, int size) {
    for (ptrdiff_t y = 0; y < size; y++)
        store_row(coefficients + y * size + x, load_residual(residual, x, y, columns), columns);
}

/* Kept out of line, so that small blocks do not pay for its stack frame. */
KERNEL void forward_large(int16_t *coefficients, const Residual *residual, int log2_size,
                          int bit_depth) {
    if (log2_size == 4)
        forward_folded(coefficients, *residual, 4, bit_depth);
    else
        forward_folded(coefficients, *residual, 5, bit_depth);
}

KERNEL void forward_transform(int16_t *coefficients, const Sample *source, ptrdiff_t source_stride,
                              const Sample *prediction, ptrdiff_t prediction_stride, int log2_size,
                              TransformKind kind, int bit_depth) {
    const Residual residual = {source, prediction, source_stride, prediction_stride};
    const int size = 1 << log2_size;
    if (kind == TRANSFORM_BYPASS)
        FOR_EACH_STRIP(size, 16, 4, subtract_strip(coefficients, residual, x, columns, size));
    else if (size == 4)
        forward_4x4(coefficients, residual, kind, bit_depth);
    else if (size == 8)
        forward_8x8(coefficients, residual, bit_depth);
    else
        forward_large(coefficients, &residual, log2_size, bit_depth);
}

static void tabulate_folded(FoldedWeights *weights, int size) {
    for (int frequency = 0; frequency < size; frequency++) {
        for (int x = 0; x < size / 2; x++)
            weights->pairs[frequency % 2][x / 2][frequency / 2][x % 2] =
                dct_entry(size, frequency, x);
    }
}

void install_forward_transform_avx2(Dsp *table) {
    tabulate_4x4(&weights_4x4[TRANSFORM_DCT], TRANSFORM_DCT, 0);
    tabulate_4x4(&weights_4x4[TRANSFORM_DST], TRANSFORM_DST, 0);
    for (int frequency = 0; frequency < 8; frequency++) {
        for (int x = 0; x < 8; x++)
            weights_8x8[x / 2][frequency][x % 2] = dct_entry(8, frequency, x);
    }
    tabulate_folded(&folded_weights[0], 16);
    tabulate_folded(&folded_weights[1], 32);
    table->forward_transform = forward_transform;
}
#endif
