/* The filters of ALF and CC-ALF (H.266, 8.8.5) with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"
#include "vvc_constants.h"

/* The filters of 16 columns. Pairs of taps are for the low and the high half of each lane. */
typedef struct {
    __m256i tap_pairs[6][2];
    __m256i limits[12];
} Filters;

/* `rows` are the steps to the rows 0 to 3 away, which stop at the boundary. */
INLINE __m256i filter_row(const Sample *in, const ptrdiff_t *rows, const Filters *filters,
                          const int8_t (*places)[2], int tap_count, int is_linear, int bit_depth) {
    const int shift = rows[1] ? ALF_SHIFT : ALF_SHIFT + 3;
    const __m256i centre = load(in), twice = _mm256_add_epi16(centre, centre);
    __m256i low = _mm256_set1_epi32(1 << (shift - 1)), high = low, gaps[2];
    UNROLLED
    for (int tap = 0; tap < tap_count; tap++) {
        __m256i after = load(in + rows[places[tap][1]] + places[tap][0]);
        __m256i before = load(in - rows[places[tap][1]] - places[tap][0]);
        if (!is_linear) {
            const __m256i least = _mm256_sub_epi16(centre, filters->limits[tap]);
            const __m256i most = _mm256_add_epi16(centre, filters->limits[tap]);
            after = _mm256_min_epi16(_mm256_max_epi16(after, least), most);
            before = _mm256_min_epi16(_mm256_max_epi16(before, least), most);
        }
        gaps[tap & 1] = _mm256_sub_epi16(_mm256_add_epi16(after, before), twice);
        if (tap & 1) {
            const __m256i *pair = filters->tap_pairs[tap / 2];
            low = add_products(low, _mm256_unpacklo_epi16(gaps[0], gaps[1]), pair[0]);
            high = add_products(high, _mm256_unpackhi_epi16(gaps[0], gaps[1]), pair[1]);
            __asm__("" : "+x"(low), "+x"(high)); /* GCC would put off the sums, and spill */
        }
    }
    return clip_samples(_mm256_adds_epi16(centre, shift_and_pack(low, high, shift)), bit_depth);
}

INLINE void find_rows(ptrdiff_t *rows, int y, int boundary, ptrdiff_t stride) {
    const int reach = alf_reach(y, boundary);
    UNROLLED
    for (int i = 0; i < 4; i++)
        rows[i] = (i < reach ? i : reach) * stride;
}

INLINE __m256i repeat_dword(__m256i v, int dword) {
    return _mm256_shuffle_epi8(v, _mm256_set1_epi32(0x03020100 + 0x04040404 * dword));
}

/* The filters of four neighbouring blocks. */
INLINE void gather_filters(Filters *out, const AlfFilter *const *of, int is_linear) {
    UNROLLED
    for (int half = 0; half < 2; half++) {
        UNROLLED
        for (int first = 0; first < 12; first += 8) {
            const __m256i taps = join_lanes(load_lane(of[half]->taps + first, 16),
                                            load_lane(of[2 + half]->taps + first, 16));
            UNROLLED
            for (int pair = 0; pair < 4 - first / 4; pair++)
                out->tap_pairs[first / 2 + pair][half] = repeat_dword(taps, pair);
        }
    }
    if (is_linear)
        return;
    UNROLLED
    for (int first = 0; first < 12; first += 4) {
        __m256i limits =
            _mm256_blend_epi32(_mm256_blend_epi32(load_repeated(of[0]->limits + first, 8),
                                                  load_repeated(of[1]->limits + first, 8), 0x0C),
                               _mm256_blend_epi32(load_repeated(of[2]->limits + first, 8),
                                                  load_repeated(of[3]->limits + first, 8), 0xC0),
                               0xF0);
        UNROLLED
        for (int i = 0; i < 4; i++) {
            const int64_t word = 0x0100010001000100 + 0x0202020202020202 * i;
            const __m128i picks = _mm_set_epi64x(word + 0x0808080808080808, word);
            out->limits[first + i] =
                _mm256_shuffle_epi8(limits, _mm256_broadcastsi128_si256(picks));
        }
    }
}

INLINE void filter_four_rows(Sample *out, ptrdiff_t out_stride, const Sample *in,
                             ptrdiff_t in_stride, int width, const uint8_t *classes,
                             const AlfFilterSet *set, int boundary, int is_linear, int bit_depth) {
    ptrdiff_t rows[4][4];
    for (int y = 0; y < 4; y++)
        find_rows(rows[y], y, boundary, in_stride);
    for (ptrdiff_t x = 0; x < width; x += 16) {
        const int is_half = x + 8 == width;
        const AlfFilter *chosen[4];
        Filters filters;
        UNROLLED
        for (int block = 0; block < 4; block++)
            chosen[block] = &set->filters[classes[x / 4 + (is_half ? block & 1 : block)]];
        gather_filters(&filters, chosen, is_linear);
        _Pragma("GCC unroll 1") for (ptrdiff_t y = 0; y < 4; y++) {
            __m256i row = filter_row(in + y * in_stride + x, rows[y], &filters, ALF_LUMA_PLACES, 12,
                                     is_linear, bit_depth);
            if (is_half)
                store_row(out + y * out_stride + x, row, 8);
            else
                store(out + y * out_stride + x, row);
        }
    }
}

KERNEL void alf_luma(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                     int width, int height, const uint8_t *classes, const AlfFilterSet *set,
                     int boundary, int bit_depth) {
    for (int y = 0; y < height; y += 4, classes += CLASS_STRIDE) {
        if (set->is_linear)
            filter_four_rows(out + y * out_stride, out_stride, in + y * in_stride, in_stride, width,
                             classes, set, boundary - y, 1, bit_depth);
        else
            filter_four_rows(out + y * out_stride, out_stride, in + y * in_stride, in_stride, width,
                             classes, set, boundary - y, 0, bit_depth);
    }
}

INLINE void filter_chroma(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                          int width, int height, const Filters *filters, int boundary,
                          int is_linear, int bit_depth) {
    for (int y = 0; y < height; y++, out += out_stride, in += in_stride) {
        ptrdiff_t rows[4];
        find_rows(rows, y, boundary, in_stride);
        FOR_EACH_STRIP(
            width, 16, 4,
            store_row(out + x,
                      filter_row(in + x, rows, filters, ALF_CHROMA_PLACES, 6, is_linear, bit_depth),
                      columns));
    }
}

KERNEL void alf_chroma(Sample *out, ptrdiff_t out_stride, const Sample *in, ptrdiff_t in_stride,
                       int width, int height, const AlfFilter *filter, int boundary,
                       int bit_depth) {
    Filters filters;
    int is_linear = 1;
    for (int tap = 0; tap < 6; tap++) {
        filters.tap_pairs[tap / 2][tap & 1] = load_repeated(filter->taps + (tap & -2), 4);
        filters.limits[tap] = _mm256_set1_epi16(filter->limits[tap]);
        is_linear &= filter->limits[tap] >= 1 << bit_depth;
    }
    if (is_linear)
        filter_chroma(out, out_stride, in, in_stride, width, height, &filters, boundary, 1,
                      bit_depth);
    else
        filter_chroma(out, out_stride, in, in_stride, width, height, &filters, boundary, 0,
                      bit_depth);
}

INLINE __m256i word_pair(int first, int second) {
    return _mm256_set1_epi32((uint16_t)first | (uint32_t)second << 16);
}

/* The corrections of eight chroma samples, whose luma is at the even words. */
INLINE __m256i correct_eight(const Sample *luma, const ptrdiff_t *rows, const __m256i *weights) {
    const Sample *below = luma + rows[1];
    __m256i sums =
        add_products(_mm256_set1_epi32(1 << (ALF_SHIFT - 1)), load(luma - 1), weights[0]);
    sums = add_products(sums, load(below - 1), weights[1]);
    sums =
        add_products(sums, _mm256_blend_epi16(load(luma - rows[1]), load(luma), 0xAA), weights[2]);
    return add_products(sums, _mm256_blend_epi16(load(luma + rows[2]), load(below), 0xAA),
                        weights[3]);
}

INLINE void correct_strip(Sample *out, const Sample *luma, const ptrdiff_t *rows,
                          const __m256i *weights, int columns, int bit_depth) {
    const __m256i first = correct_eight(luma, rows, weights);
    const __m256i second = columns == 16 ? correct_eight(luma + 16, rows, weights) : first;
    const int half = 1 << (bit_depth - 1);
    __m256i change =
        _mm256_permute4x64_epi64(shift_and_pack(first, second, ALF_SHIFT), _MM_SHUFFLE(3, 1, 2, 0));
    change = _mm256_min_epi16(_mm256_max_epi16(change, _mm256_set1_epi16(-half)),
                              _mm256_set1_epi16(half - 1));
    store_row(out, clip_samples(_mm256_add_epi16(load_row(out, columns), change), bit_depth),
              columns);
}

KERNEL void alf_across(Sample *out, ptrdiff_t out_stride, const Sample *luma, ptrdiff_t luma_stride,
                       int width, int height, const int16_t *taps, int boundary, int bit_depth) {
    int total = 0;
    for (int tap = 0; tap < 7; tap++)
        total += taps[tap];
    const __m256i weights[4] = {word_pair(taps[1], -total), word_pair(taps[3], taps[4]),
                                word_pair(taps[0], taps[2]), word_pair(taps[6], taps[5])};
    for (int y = 0; y < height; y++, out += out_stride, luma += 2 * luma_stride) {
        ptrdiff_t rows[4];
        find_rows(rows, 2 * y, boundary, luma_stride);
        FOR_EACH_STRIP(width, 16, 4,
                       correct_strip(out + x, luma + 2 * x, rows, weights, columns, bit_depth));
    }
}

void install_vvc_alf_avx2(VvcDsp *table) {
    table->alf_luma = alf_luma;
    table->alf_chroma = alf_chroma;
    table->alf_across = alf_across;
}
#endif
