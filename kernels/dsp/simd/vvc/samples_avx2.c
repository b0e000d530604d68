/* Padding, luma mapping and the interpolation of affine sub-blocks with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

static inline int clamp(int value, int low, int high) {
    return value < low ? low : value > high ? high : value;
}

/* Fills 16 columns with those at `in`, or with copies of the one there. */
INLINE void pad_strip(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t stride,
                      int area_height, int y, int height, int repeats) {
    in += clamp(y, 0, area_height - 1) * stride;
    for (; height; height--, y++, out += out_stride) {
        store(out, repeats ? _mm256_set1_epi16(in[0]) : load(in));
        in += (unsigned)y < (unsigned)(area_height - 1) ? stride : 0;
    }
}

KERNEL void pad_block(Sample *out, ptrdiff_t out_stride, const Sample *area, ptrdiff_t area_stride,
                      int area_width, int area_height, int x, int y, int width, int height) {
    const ptrdiff_t first = clamp(-x, 0, width), last = clamp(area_width - x, 0, width);
    for (ptrdiff_t column = 0; column < first; column += 16)
        pad_strip(out + column, out_stride, area, area_stride, area_height, y, height, 1);
    for (ptrdiff_t column = first; column < last; column += 16)
        pad_strip(out + column, out_stride, area + x + column, area_stride, area_height, y, height,
                  0);
    for (ptrdiff_t column = last; column < width; column += 16)
        pad_strip(out + column, out_stride, area + area_width - 1, area_stride, area_height, y,
                  height, 1);
}

/* Filters four samples of two rows, one to a lane, into dwords. */
INLINE __m256i filter_two_rows(const Sample *in, ptrdiff_t stride, const __m256i *taps,
                               int pair_count, int shift) {
    const __m256i near =
        _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 7, 6, 7, 8, 9));
    const __m256i far = _mm256_add_epi8(near, _mm256_set1_epi8(4));
    const __m256i rows = load_strip(in, stride, 8);
    __m256i sums = _mm256_madd_epi16(_mm256_shuffle_epi8(rows, near), taps[0]);
    sums = add_products(sums, _mm256_shuffle_epi8(rows, far), taps[1]);
    if (pair_count == 3)
        sums = add_products(sums, _mm256_shuffle_epi8(load_strip(in + 2, stride, 8), far), taps[2]);
    return _mm256_srav_epi32(sums, _mm256_set1_epi32(shift));
}

INLINE void filter_4x4(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t stride,
                       const int16_t *taps_x, const int16_t *taps_y, int pair_count, int shift) {
    __m256i taps[3], rows[5], pairs[4], halves[2];
    in -= (pair_count - 1) * (stride + 1);
    UNROLLED
    for (int pair = 0; pair < pair_count; pair++)
        taps[pair] = load_repeated(taps_x + 2 * pair, 4);
    UNROLLED
    for (int i = 0; i < pair_count + 2; i++)
        rows[i] = filter_two_rows(in + 2 * i * stride, i <= pair_count ? stride : 0, taps,
                                  pair_count, shift);
    UNROLLED
    for (int i = 0; i <= pair_count; i++) {
        __m256i below = _mm256_permute2x128_si256(rows[i], rows[i + 1], 0x21);
        pairs[i] = _mm256_blend_epi16(rows[i], _mm256_slli_epi32(below, 16), 0xAA);
    }
    UNROLLED
    for (int half = 0; half < 2; half++) {
        halves[half] = _mm256_set1_epi32(-(INTERPOLATION_BIAS << FILTER_GAIN_BITS));
        UNROLLED
        for (int pair = 0; pair < pair_count; pair++)
            halves[half] =
                add_products(halves[half], pairs[half + pair], load_repeated(taps_y + 2 * pair, 4));
    }
    __m256i block = _mm256_permute4x64_epi64(shift_and_pack(halves[0], halves[1], FILTER_GAIN_BITS),
                                             _MM_SHUFFLE(3, 1, 2, 0));
    if (out_stride == 4)
        store(out, block); /* whole, so that the next load of it need not wait */
    else
        store_4x4((Sample *)out, out_stride, block);
}

KERNEL void interpolate_4x4(int16_t *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t stride,
                            const int16_t *taps_x, const int16_t *taps_y, int tap_count,
                            int bit_depth) {
    if (tap_count == 8)
        filter_4x4(out, out_stride, in, stride, taps_x + 1, taps_y + 1, 3, bit_depth - 8);
    else
        filter_4x4(out, out_stride, in, stride, taps_x, taps_y, 2, bit_depth - 8);
}

/* Sixteen words as two tables that a shuffle can look into. */
typedef struct {
    __m256i even, odd;
} Table;

INLINE Table make_table(const int16_t *values) {
    const __m128i order = _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    const __m256i sorted = _mm256_shuffle_epi8(load(values), _mm256_broadcastsi128_si256(order));
    return (Table){_mm256_permute4x64_epi64(sorted, _MM_SHUFFLE(2, 0, 2, 0)),
                   _mm256_permute4x64_epi64(sorted, _MM_SHUFFLE(3, 1, 3, 1))};
}

INLINE __m256i look_up(const Table *table, __m256i pair, __m256i is_even) {
    return _mm256_blendv_epi8(_mm256_shuffle_epi8(table->odd, pair),
                              _mm256_shuffle_epi8(table->even, pair), is_even);
}

/* One step of a binary search: moves on by `step` words of the table unless that starts too late.
 */
INLINE __m256i advance(__m256i pair, __m256i starts_ahead, __m256i samples, int step) {
    __m256i is_short = _mm256_cmpgt_epi16(_mm256_shuffle_epi8(starts_ahead, pair), samples);
    return _mm256_or_si256(pair, _mm256_andnot_si256(is_short, _mm256_set1_epi16(0x0202 * step)));
}

INLINE __m256i map_samples(__m256i samples, const Table *starts, const Table *bases,
                           const Table *slopes, int bit_depth) {
    __m256i pair = _mm256_set1_epi16(0x0100);
    pair = advance(pair, _mm256_srli_si256(starts->even, 8), samples, 4);
    pair = advance(pair, _mm256_srli_si256(starts->even, 4), samples, 2);
    pair = advance(pair, _mm256_srli_si256(starts->even, 2), samples, 1);
    __m256i is_even = _mm256_cmpgt_epi16(_mm256_shuffle_epi8(starts->odd, pair), samples);
    __m256i run = _mm256_slli_epi16(_mm256_sub_epi16(samples, look_up(starts, pair, is_even)), 4);
    __m256i rise = _mm256_mulhrs_epi16(run, look_up(slopes, pair, is_even));
    return _mm256_min_epi16(_mm256_add_epi16(look_up(bases, pair, is_even), rise),
                            _mm256_set1_epi16((1 << bit_depth) - 1));
}

KERNEL void map_luma(Sample *samples, ptrdiff_t stride, int width, int height, const LumaMap *map,
                     int bit_depth) {
    const Table starts = make_table(map->starts), bases = make_table(map->bases),
                slopes = make_table(map->slopes);
    for (; height; height -= 2, samples += 2 * stride) {
        FOR_EACH_STRIP(width, 16, 4, {
            UNROLLED
            for (int row = 0; row < 2; row += strip_rows(columns)) {
                Sample *at = samples + row * stride + x;
                __m256i strip = load_strip(at, stride, columns);
                store_strip(at, stride, map_samples(strip, &starts, &bases, &slopes, bit_depth),
                            columns);
            }
        });
    }
}

void install_vvc_samples_avx2(VvcDsp *table) {
    table->pad_block = pad_block;
    table->interpolate_4x4 = interpolate_4x4;
    table->map_luma = map_luma;
}
#endif
