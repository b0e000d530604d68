/* The forward transforms as matrix products, with AVX2.
 *
 * A symmetric basis needs only half of its positions: the even frequencies take the sums of
 * mirrored inputs, and the odd ones their differences. That is called folding here.
 */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"
#include "vvc_constants.h"

/* GCC copies a sum of the type __m256i in every round of a loop. */
typedef int32_t Sums __attribute__((vector_size(32)));

/* Between the stages a dword holds two rows. Folded, the differences follow all sums. */
typedef int16_t Halfway[MAX_BLOCK_SIZE / 2][32];
enum { DIFFERENCES = MAX_BLOCK_SIZE / 4 };

typedef struct {
    int width, height, columns, rows, shift;
} Shape;

INLINE __m256i round_and_pack(Sums first, Sums second, int shift) {
    const int half = 1 << (shift - 1);
    return shift_and_pack((__m256i)(first + half), (__m256i)(second + half), shift);
}

INLINE __m256i in_order(__m256i packed) {
    return _mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0));
}

/* Turns each row into two sums, their two differences, the next two sums, and so on. */
INLINE void fold_rows(int16_t *out, const int16_t *in, int width, int height) {
    for (int y = 0; y < height; y += 2, in += 2 * width, out += 2 * width) {
        for (int x = 0; x < width / 2; x += 8) {
            const __m256i left = load_strip(in + x, width, 8);
            const __m256i right = reverse_words_in_lanes(load_strip(in + width - 8 - x, width, 8));
            const __m256i sums = _mm256_add_epi16(left, right);
            const __m256i differences = _mm256_sub_epi16(left, right);
            store_strip(out + 2 * x, width, _mm256_unpacklo_epi32(sums, differences), 8);
            store_strip(out + 2 * x + 8, width, _mm256_unpackhi_epi32(sums, differences), 8);
        }
    }
}

/* Takes `lines` rows to 8 * count frequencies each. */
INLINE void analyse_rows(Sums (*sums)[2], const int16_t *const *rows, int lines, int count,
                         const int16_t *basis, Shape shape, int is_folded) {
    const int step = is_folded ? 4 : 2;
    UNROLLED
    for (int line = 0; line < lines; line++)
        sums[line][0] = sums[line][1] = (Sums){0};
    ptrdiff_t x = 0;
    do {
        UNROLLED
        for (int line = 0; line < lines; line++) {
            const __m256i inputs = load_repeated(rows[line] + x, 2 * step);
            UNROLLED
            for (int i = 0; i < count; i++)
                sums[line][i] += (Sums)_mm256_madd_epi16(inputs, load(basis + 16 * i));
        }
        basis += 2 * shape.columns;
    } while ((x += step) < shape.width);
}

INLINE __m256i pair_rows(Sums upper, Sums lower, int shift) {
    const __m128i order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return _mm256_shuffle_epi8(round_and_pack(upper, lower, shift),
                               _mm256_broadcastsi128_si256(order));
}

/* It takes two rows from the top and two from the bottom at a time. */
INLINE void first_stage(Halfway out, const int16_t *in, const int16_t *basis, Shape shape,
                        int count, int is_folded, int folds_columns) {
    const int width = shape.width, lines = shape.height == 2 ? 2 : 4;
    const int16_t *top = in, *bottom = in + (shape.height - 2) * width;
    for (int pair = 0; top <= bottom; pair++, top += 2 * width, bottom -= 2 * width) {
        const int16_t *rows[4] = {top, top + width, bottom + width, bottom};
        Sums sums[4][2];
        analyse_rows(sums, rows, lines, count, basis, shape, is_folded);
        UNROLLED
        for (int i = 0; i < count; i++) {
            const __m256i upper = pair_rows(sums[0][i], sums[1][i], shape.shift);
            if (folds_columns) {
                const __m256i lower = pair_rows(sums[2][i], sums[3][i], shape.shift);
                store(out[pair] + 16 * i, _mm256_add_epi16(upper, lower));
                store(out[DIFFERENCES + pair] + 16 * i, _mm256_sub_epi16(upper, lower));
                continue;
            }
            store(out[pair] + 16 * i, upper);
            if (lines == 4)
                store(out[shape.height / 2 - 1 - pair] + 16 * i,
                      pair_rows(sums[3][i], sums[2][i], shape.shift));
        }
    }
}

INLINE void second_stage(int16_t *out, Halfway in, const int16_t *basis, Shape shape, int count,
                         int is_folded) {
    const int lines = shape.height == 2 ? 2 : 4, pair_count = shape.height >> (1 + is_folded);
    for (int y = 0; y < shape.rows; y += lines, basis += 2 * lines) {
        const int16_t *weights = basis;
        Sums sums[4][2] = {0};
        ptrdiff_t pair = 0;
        do {
            UNROLLED
            for (int line = 0; line < lines; line++) {
                const int16_t *inputs = in[pair + DIFFERENCES * (line & is_folded)];
                UNROLLED
                for (int i = 0; i < count; i++)
                    sums[line][i] += (Sums)_mm256_madd_epi16(load_repeated(weights + 2 * line, 4),
                                                             load(inputs + 16 * i));
            }
            weights += 2 * shape.rows;
        } while (++pair < pair_count);
        UNROLLED
        for (int line = 0; line < lines; line += 3 - count) {
            const Sums second = count == 2 ? sums[line][1] : sums[line + 1][0];
            store_strip(out + (y + line) * COEFFICIENT_STRIDE, COEFFICIENT_STRIDE,
                        in_order(round_and_pack(sums[line][0], second, ANALYSIS_SHIFT)), 8 * count);
        }
    }
}

/* Goes through strips of 8 * count columns. Only wide blocks gain by folding their rows. */
INLINE void transform(int16_t *out, const int16_t *in, const int16_t *basis_x,
                      const int16_t *basis_y, Shape shape, int count, int folds) {
    _Alignas(32) int16_t folded[MAX_BLOCK_SIZE * MAX_BLOCK_SIZE];
    _Alignas(32) Halfway halfway;
    const int folds_rows = folds && count == 2;
    if (folds_rows)
        fold_rows(folded, in, shape.width, shape.height);
    for (int x = 0; x < shape.columns; x += 8 * count) {
        first_stage(halfway, folds_rows ? folded : in, basis_x + 2 * x, shape, count, folds_rows,
                    folds);
        second_stage(out + x, halfway, basis_y, shape, count, folds);
    }
}

KERNEL void transform_any(int16_t *out, const int16_t *in, const int16_t *basis_x,
                          const int16_t *basis_y, int width, int height, int columns, int rows,
                          int shift, int is_symmetric) {
    const Shape shape = {width, height, columns, rows, shift};
    if (height == 2)
        transform(out, in, basis_x, basis_y, (Shape){width, 2, columns, 2, shift}, 1, 0);
    else if (columns <= 8 && is_symmetric)
        transform(out, in, basis_x, basis_y, shape, 1, 1);
    else if (columns <= 8)
        transform(out, in, basis_x, basis_y, shape, 1, 0);
    else if (is_symmetric)
        transform(out, in, basis_x, basis_y, shape, 2, 1);
    else
        transform(out, in, basis_x, basis_y, shape, 2, 0);
}

/* The commonest shapes are unrolled. */
#define SMALL_SHAPE(w, h) \
    if (width == w && height == h) { \
        transform(out, in, basis_x, basis_y, (Shape){w, h, w, h, shift}, 1, 0); \
        return; \
    }

KERNEL void forward_transform(int16_t *out, const int16_t *in, int width, int height, int columns,
                              int rows, const int16_t *basis_x, const int16_t *basis_y,
                              int exponent, int is_symmetric) {
    const int shift = ANALYSIS_SHIFT - exponent;
    SMALL_SHAPE(4, 4)
    SMALL_SHAPE(4, 8)
    SMALL_SHAPE(8, 4)
    SMALL_SHAPE(8, 8)
    if (height > 1) {
        transform_any(out, in, basis_x, basis_y, width, height, columns, rows, shift, is_symmetric);
        return;
    }
    for (int x = 0; x < columns; x += 16) {
        Sums sums[1][2];
        analyse_rows(sums, &in, 1, 2, basis_x + 2 * x, (Shape){width, 1, columns, 1, shift}, 0);
        store(out + x, in_order(round_and_pack(sums[0][0], sums[0][1], shift)));
    }
}

void install_vvc_forward_transform_avx2(VvcDsp *table) {
    table->forward_transform = forward_transform;
}
#endif
