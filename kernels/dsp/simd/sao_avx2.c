/* Sample adaptive offset (8.7.3.2) and its statistics with AVX2. */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

/* Adds to each sample the word of `table` at its index, which is from 0 to 7. */
INLINE __m256i add_offsets(__m256i samples, __m256i indices, __m128i table, int bit_depth) {
    __m256i control = _mm256_add_epi16(_mm256_mullo_epi16(indices, _mm256_set1_epi16(0x0202)),
                                       _mm256_set1_epi16(0x0100));
    __m256i offsets = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(table), control);
    return clip_samples(_mm256_add_epi16(samples, offsets), bit_depth);
}

INLINE __m256i bands_from(int first_band, __m256i samples, int bit_depth) {
    __m256i bands = _mm256_srli_epi16(samples, bit_depth - 5);
    return _mm256_and_si256(_mm256_sub_epi16(bands, _mm256_set1_epi16(first_band)),
                            _mm256_set1_epi16(SAO_BANDS - 1));
}

INLINE __m256i offset_bands(const Sample *in, __m128i table, int first_band, int bit_depth) {
    __m256i indices =
        _mm256_min_epi16(bands_from(first_band, load(in), bit_depth), _mm256_set1_epi16(4));
    return add_offsets(load(in), indices, table, bit_depth);
}

KERNEL void sao_band(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const int16_t *offsets, int first_band, int bit_depth) {
    const __m128i table = load_lane(offsets, 8);
    for (; height; height--, out += out_stride, in += in_stride) {
        FOR_EACH_STRIP(
            width, 16, 1,
            store_row(out + x, offset_bands(in + x, table, first_band, bit_depth), columns));
    }
}

static inline ptrdiff_t neighbour_step(int edge_class, ptrdiff_t stride) {
    return SAO_STEP_Y[edge_class] * stride + SAO_STEP_X[edge_class];
}

/* From -2 for a valley to 2 for a peak. */
INLINE __m256i edge_shapes(const Sample *in, ptrdiff_t step) {
    const __m256i ones = _mm256_set1_epi16(1), samples = load(in);
    return _mm256_add_epi16(_mm256_sign_epi16(ones, _mm256_sub_epi16(samples, load(in - step))),
                            _mm256_sign_epi16(ones, _mm256_sub_epi16(samples, load(in + step))));
}

INLINE __m256i offset_edges(const Sample *in, __m128i table, ptrdiff_t step, int bit_depth) {
    __m256i indices = _mm256_add_epi16(edge_shapes(in, step), _mm256_set1_epi16(2));
    return add_offsets(load(in), indices, table, bit_depth);
}

KERNEL void sao_edge(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const int16_t *offsets, int edge_class, int bit_depth) {
    const __m128i table =
        _mm_setr_epi16(offsets[0], offsets[1], 0, offsets[2], offsets[3], 0, 0, 0);
    const ptrdiff_t step = neighbour_step(edge_class, in_stride);
    for (; height; height--, out += out_stride, in += in_stride) {
        FOR_EACH_STRIP(width, 16, 1,
                       store_row(out + x, offset_edges(in + x, table, step, bit_depth), columns));
    }
}

INLINE __m256i first_words_mask(int count) {
    __m256i ramp = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    return _mm256_cmpgt_epi16(_mm256_set1_epi16(count), ramp);
}

/* A tally holds a count in its low bits and a sum above them. Each of eight neighbouring columns
 * has its own, so that a run of one band does not wait on one memory cell, and none counts past
 * 512. */
enum { TALLIES = 8, COUNT_BITS = 10 };

INLINE void tally_row(int32_t *tallies, const Sample *source, const Sample *in, int width,
                      int bit_depth) {
    _Alignas(32) uint32_t cells[MAX_BLOCK_SIZE];
    _Alignas(32) int32_t increments[MAX_BLOCK_SIZE];
    for (ptrdiff_t x = 0; x < width; x += TALLIES) {
        __m256i samples = _mm256_cvtepu16_epi32(load_lane(in + x, 16));
        __m256i errors =
            _mm256_sub_epi32(_mm256_cvtepu16_epi32(load_lane(source + x, 16)), samples);
        __m256i bands = _mm256_srlv_epi32(samples, _mm256_set1_epi32(bit_depth - 5));
        store(cells + x, _mm256_add_epi32(_mm256_mullo_epi32(bands, _mm256_set1_epi32(TALLIES)),
                                          _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
        store(increments + x,
              _mm256_add_epi32(_mm256_slli_epi32(errors, COUNT_BITS), _mm256_set1_epi32(1)));
    }
    FOR_EACH_STRIP(width, TALLIES, 1, {
        UNROLLED
        for (int column = 0; column < columns; column++)
            tallies[cells[x + column]] += increments[x + column];
    });
}

KERNEL void sao_band_statistics(int32_t *sums, int32_t *counts, const Sample *source,
                                ptrdiff_t source_stride, const Sample *in, ptrdiff_t in_stride,
                                int width, int height, int bit_depth) {
    _Alignas(32) int32_t tallies[SAO_BANDS * TALLIES] = {0};
    for (; height; height--, source += source_stride, in += in_stride)
        tally_row(tallies, source, in, width, bit_depth);
    for (int band = 0; band < SAO_BANDS; band++) {
        __m256i packed = load(tallies + band * TALLIES);
        sums[band] = sum_dwords(_mm256_srai_epi32(packed, COUNT_BITS));
        counts[band] =
            sum_dwords(_mm256_and_si256(packed, _mm256_set1_epi32((1 << COUNT_BITS) - 1)));
    }
}

KERNEL void sao_edge_statistics(int32_t *sums, int32_t *counts, const Sample *source,
                                ptrdiff_t source_stride, const Sample *in, ptrdiff_t in_stride,
                                int width, int height, int edge_class) {
    static const int16_t category_shapes[4] = {-2, -1, 1, 2};
    const ptrdiff_t step = neighbour_step(edge_class, in_stride);
    /* A comparison gives -1 for a match, so both totals build up negated. */
    __m256i negated_sums[4] = {0}, negated_counts[4] = {0};
    for (ptrdiff_t x = 0; x < width; x += 16) {
        const __m256i inside = first_words_mask(width - x);
        for (ptrdiff_t y = 0; y < height; y++) {
            const Sample *row = in + y * in_stride + x;
            __m256i shapes = _mm256_and_si256(edge_shapes(row, step), inside);
            __m256i errors = _mm256_sub_epi16(load(source + y * source_stride + x), load(row));
            UNROLLED
            for (int index = 0; index < 4; index++) {
                __m256i matches =
                    _mm256_cmpeq_epi16(shapes, _mm256_set1_epi16(category_shapes[index]));
                negated_sums[index] = add_products(negated_sums[index], errors, matches);
                negated_counts[index] = _mm256_add_epi16(negated_counts[index], matches);
            }
        }
    }
    UNROLLED
    for (int index = 0; index < 4; index++) {
        sums[index] = -sum_dwords(negated_sums[index]);
        counts[index] = sum_dwords(_mm256_madd_epi16(negated_counts[index], _mm256_set1_epi16(-1)));
    }
}

void install_sao_avx2(Dsp *table) {
    table->sao_band = sao_band;
    table->sao_edge = sao_edge;
    table->sao_band_statistics = sao_band_statistics;
    table->sao_edge_statistics = sao_edge_statistics;
}
#endif
