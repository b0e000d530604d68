/* The inverse transforms (8.6.4) with AVX2.
 *
 * Even frequencies are symmetric and odd ones antisymmetric, so one pair of sums gives a sample
 * and its mirror image. Blocks above 4x4 are rebuilt as [row y | row size - 1 - y], both passes at
 * once. Each group of four frequencies is paired as (0, 2) and (1, 3).
 */
#include "select.h"

#ifdef COMPILES_AVX2
#include "transform_avx2.h"

enum { FIRST_SHIFT = 7, MAX_GROUPS = MAX_TRANSFORM_SIZE / 4, MAX_OCTETS = MAX_TRANSFORM_SIZE / 8 };

typedef struct {
    /* [group][parity][position / 4][position % 4, in both lanes], for the first half of a line */
    _Alignas(32) int16_t pairs[MAX_GROUPS][2][MAX_OCTETS][8][2];
} Weights;

static Weights4x4 weights_4x4[2];  /* by TransformKind */
static Weights weights_by_size[3]; /* by log2_size - 3 */

typedef struct {
    Sample *out;
    const Sample *prediction;
    ptrdiff_t out_stride, prediction_stride;
    int bit_depth;
} Target;

/* The part of a block that holds coefficients, counted in groups. */
typedef struct {
    int columns, rows;
} Extent;

/* One row of groups, eight columns wide: [parity of the rows]. */
typedef __m256i GroupPairs[2];

INLINE __m256i reconstruct(__m256i prediction, __m256i residual, int bit_depth) {
    return clip_samples(_mm256_adds_epi16(prediction, residual), bit_depth);
}

INLINE void inverse_4x4(Target target, const int16_t *coefficients, TransformKind kind) {
    __m256i block = load(coefficients);
    if (kind == TRANSFORM_SKIP) {
        block = round_words(block, 13 - target.bit_depth);
    } else {
        block = transform_columns_4x4(block, &weights_4x4[kind], FIRST_SHIFT);
        block = transform_rows_4x4(block, &weights_4x4[kind], 20 - target.bit_depth);
    }
    __m256i prediction = load_4x4(target.prediction, target.prediction_stride);
    store_4x4(target.out, target.out_stride, reconstruct(prediction, block, target.bit_depth));
}

/* Interleaves each row with the next but one, and orders the columns of a group as 0, 2, 1, 3. */
INLINE void pair_up(GroupPairs pairs, const int16_t *coefficients, int size) {
    const __m128i order = _mm_setr_epi8(0, 1, 8, 9, 4, 5, 12, 13, 2, 3, 10, 11, 6, 7, 14, 15);
    UNROLLED
    for (int parity = 0; parity < 2; parity++) {
        __m256i rows = load_strip(coefficients + parity * size, 2 * size, 8);
        pairs[parity] = _mm256_shuffle_epi8(_mm256_permute4x64_epi64(rows, 0xD8),
                                            _mm256_broadcastsi128_si256(order));
    }
}

/* The first pass, for eight columns of row y and of its mirror image. */
INLINE __m256i transform_columns(GroupPairs *pairs, int group_rows, const Weights *weights,
                                 size_t y) {
    __m256i even = rounding(FIRST_SHIFT), odd = _mm256_setzero_si256();
    for (ptrdiff_t group = 0; group < group_rows; group++) {
        even = add_products(even, pairs[group][0],
                            load_repeated(weights->pairs[group][0][y / 4][y % 4], 4));
        odd = add_products(odd, pairs[group][1],
                           load_repeated(weights->pairs[group][1][y / 4][y % 4], 4));
    }
    __m256i rows =
        shift_and_pack(_mm256_add_epi32(even, odd), _mm256_sub_epi32(even, odd), FIRST_SHIFT);
    return _mm256_permute4x64_epi64(rows, 0xD8);
}

/* The second pass's sums over even and odd frequencies, four positions to a vector. */
typedef struct {
    __m256i even[MAX_OCTETS], odd[MAX_OCTETS];
} RowSums;

INLINE void add_group(RowSums *sums, __m256i even_pair, __m256i odd_pair, const Weights *weights,
                      ptrdiff_t group, int size) {
    UNROLLED
    for (int quad = 0; quad < size / 8; quad++) {
        sums->even[quad] =
            add_products(sums->even[quad], even_pair, load(weights->pairs[group][0][quad]));
        sums->odd[quad] =
            add_products(sums->odd[quad], odd_pair, load(weights->pairs[group][1][quad]));
    }
}

INLINE void add_to_rows(Target target, __m256i residual, ptrdiff_t x, ptrdiff_t y, int size) {
    const ptrdiff_t to_mirror = size - 1 - 2 * y;
    __m256i prediction = load_strip(target.prediction + y * target.prediction_stride + x,
                                    to_mirror * target.prediction_stride, 8);
    store_strip(target.out + y * target.out_stride + x, to_mirror * target.out_stride,
                reconstruct(prediction, residual, target.bit_depth), 8);
}

INLINE void finish_rows(Target target, const RowSums *sums, ptrdiff_t y, int size) {
    const int shift = 20 - target.bit_depth;
    __m256i left[MAX_OCTETS], right[MAX_OCTETS];
    UNROLLED
    for (int quad = 0; quad < size / 8; quad++) {
        left[quad] = _mm256_add_epi32(sums->even[quad], sums->odd[quad]);
        right[quad] = _mm256_sub_epi32(sums->even[quad], sums->odd[quad]);
    }
    if (size == 8) {
        __m256i residual = _mm256_shufflehi_epi16(shift_and_pack(left[0], right[0], shift), 0x1B);
        add_to_rows(target, residual, 0, y, size);
        return;
    }
    UNROLLED
    for (int quad = 0; quad < size / 8; quad += 2) {
        __m256i mirrored = shift_and_pack(right[quad], right[quad + 1], shift);
        add_to_rows(target, shift_and_pack(left[quad], left[quad + 1], shift), 4 * quad, y, size);
        add_to_rows(target, reverse_words_in_lanes(mirrored), size - 8 - 4 * quad, y, size);
    }
}

INLINE void inverse_dct(Target target, const int16_t *coefficients, Extent extent, int log2_size) {
    const int size = 1 << log2_size;
    const Weights *weights = &weights_by_size[log2_size - 3];
    GroupPairs pairs[MAX_OCTETS][MAX_GROUPS];
    for (ptrdiff_t column = 0; column < extent.columns; column += 2) {
        for (ptrdiff_t row = 0; row < extent.rows; row++)
            pair_up(pairs[column / 2][row], coefficients + 4 * (row * size + column), size);
    }
    for (ptrdiff_t y = 0; y < size / 2; y++) {
        RowSums sums;
        UNROLLED
        for (int quad = 0; quad < size / 8; quad++) {
            sums.even[quad] = rounding(20 - target.bit_depth);
            sums.odd[quad] = _mm256_setzero_si256();
        }
        for (ptrdiff_t column = 0; column < extent.columns; column += 2) {
            __m256i rows = transform_columns(pairs[column / 2], extent.rows, weights, y);
            add_group(&sums, _mm256_shuffle_epi32(rows, 0x00), _mm256_shuffle_epi32(rows, 0x55),
                      weights, column, size);
            if (column + 1 < extent.columns)
                add_group(&sums, _mm256_shuffle_epi32(rows, 0xAA), _mm256_shuffle_epi32(rows, 0xFF),
                          weights, column + 1, size);
        }
        finish_rows(target, &sums, y, size);
    }
}

/* The extents of most blocks are small enough to be worth loops of constant length. */
INLINE void inverse_dct_of_groups(Target target, const int16_t *coefficients, uint64_t groups,
                                  int log2_size) {
    const uint64_t top_left_8x8 = 0x0303;
    if (groups == 1) {
        inverse_dct(target, coefficients, (Extent){1, 1}, log2_size);
    } else if (log2_size == 3 || !(groups & ~top_left_8x8)) {
        inverse_dct(target, coefficients, (Extent){2, 2}, log2_size);
    } else {
        uint64_t columns = groups | groups >> 32;
        columns |= columns >> 16;
        columns = (columns | columns >> 8) & 0xFF;
        Extent extent = {64 - __builtin_clzll(columns), 8 - __builtin_clzll(groups) / 8};
        inverse_dct(target, coefficients, extent, log2_size);
    }
}

/* Kept out of line, so that 4x4 blocks do not pay for its stack frame. */
KERNEL void inverse_large(const Target *target, const int16_t *coefficients, uint64_t groups,
                          int log2_size) {
    if (log2_size == 3)
        inverse_dct_of_groups(*target, coefficients, groups, 3);
    else if (log2_size == 4)
        inverse_dct_of_groups(*target, coefficients, groups, 4);
    else
        inverse_dct_of_groups(*target, coefficients, groups, 5);
}

INLINE void add_strip(Target target, const int16_t *residual, int x, int columns, int size) {
    for (ptrdiff_t y = 0; y < size; y++) {
        __m256i prediction =
            load_row(target.prediction + y * target.prediction_stride + x, columns);
        __m256i row = load_row(residual + y * size + x, columns);
        store_row(target.out + y * target.out_stride + x,
                  reconstruct(prediction, row, target.bit_depth), columns);
    }
}

KERNEL void inverse_transform_add(Sample *out, ptrdiff_t out_stride, const Sample *prediction,
                                  ptrdiff_t prediction_stride, const int16_t *coefficients,
                                  uint64_t groups, int log2_size, TransformKind kind,
                                  int bit_depth) {
    const Target target = {out, prediction, out_stride, prediction_stride, bit_depth};
    const int size = 1 << log2_size;
    if (kind == TRANSFORM_BYPASS)
        FOR_EACH_STRIP(size, 16, 4, add_strip(target, coefficients, x, columns, size));
    else if (size == 4)
        inverse_4x4(target, coefficients, kind);
    else
        inverse_large(&target, coefficients, groups, log2_size);
}

static void tabulate(Weights *weights, int size) {
    for (int frequency = 0; frequency < size; frequency++) {
        for (int x = 0; x < size / 2; x++) {
            int16_t(*quad)[2] = weights->pairs[frequency / 4][frequency % 2][x / 4];
            const int word = frequency % 4 / 2;
            quad[x % 4][word] = quad[4 + x % 4][word] = dct_entry(size, frequency, x);
        }
    }
}

void install_inverse_transform_avx2(Dsp *table) {
    tabulate_4x4(&weights_4x4[TRANSFORM_DCT], TRANSFORM_DCT, 1);
    tabulate_4x4(&weights_4x4[TRANSFORM_DST], TRANSFORM_DST, 1);
    for (int log2_size = 3; log2_size <= 5; log2_size++)
        tabulate(&weights_by_size[log2_size - 3], 1 << log2_size);
    table->inverse_transform_add = inverse_transform_add;
}
#endif
