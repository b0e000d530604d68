/* The encoder's passes over coefficients in scan order, with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

/* Each dword gains two squares for every 16 values, so it holds those of this many. */
enum { LONGEST_RUN = 256 };

KERNEL int64_t energy(const int16_t *values, int count) {
    if (count < 16) {
        const __m256i few = join_lanes(count == 8 ? load_lane(values, 16) : load_lane(values, 8),
                                       _mm_setzero_si128());
        return sum_dwords(_mm256_madd_epi16(few, few));
    }
    int64_t total = 0;
    for (; count > 0; count -= LONGEST_RUN, values += LONGEST_RUN) {
        __m256i sums = _mm256_setzero_si256();
        for (int at = 0; at < count && at < LONGEST_RUN; at += 16)
            sums = add_products(sums, load(values + at), load(values + at));
        total += sum_dwords(sums);
    }
    return total;
}

/* Picks any of 16 words, of which each half is given in both lanes. */
INLINE __m256i pick_words(__m256i low, __m256i high, __m256i order) {
    const __m256i bytes = _mm256_add_epi16(_mm256_mullo_epi16(order, _mm256_set1_epi16(0x0202)),
                                           _mm256_set1_epi16(0x0100));
    return _mm256_or_si256(_mm256_shuffle_epi8(low, _mm256_add_epi8(bytes, _mm256_set1_epi8(0x70))),
                           _mm256_shuffle_epi8(high, _mm256_sub_epi8(bytes, _mm256_set1_epi8(16))));
}

INLINE __m256i load_two_rows(const int16_t *in, ptrdiff_t stride) {
    return _mm256_blend_epi32(load_repeated(in, 8), load_repeated(in + stride, 8), 0xCC);
}

static inline ptrdiff_t offset_of(int place, ptrdiff_t stride) {
    return (place >> 5) * stride + (place & 31);
}

KERNEL uint32_t scan_values(int16_t *out, const int16_t *values, ptrdiff_t stride,
                            const uint16_t *places, int count, int is_square) {
    if (!is_square) {
        uint32_t total = 0;
        store(out, _mm256_setzero_si256());
        for (int rank = 0; rank < count; rank++) {
            out[rank] = values[offset_of(places[rank], stride)];
            total += out[rank] * out[rank];
        }
        return total;
    }
    const __m256i order = _mm256_setr_epi16(0, 4, 1, 8, 5, 2, 12, 9, 6, 3, 13, 10, 7, 14, 11, 15);
    __m256i sums = _mm256_setzero_si256();
    for (int first = 0; first < count; first += 16) {
        const int16_t *in = values + offset_of(places[first], stride);
        const __m256i group =
            pick_words(load_two_rows(in, stride), load_two_rows(in + 2 * stride, stride), order);
        store(out + first, group);
        sums = add_products(sums, group, group);
    }
    return sum_dwords(sums);
}

KERNEL int find_last(const int16_t *values, int count, int threshold) {
    const __m256i limit = _mm256_set1_epi16(threshold);
    uint32_t valid = UINT32_MAX >> 2 * (-count & 15);
    for (int first = (count - 1) & -16; first >= 0; first -= 16, valid = UINT32_MAX) {
        const __m256i sizes = _mm256_abs_epi16(load(values + first));
        const uint32_t larger = valid & _mm256_movemask_epi8(_mm256_cmpgt_epi16(sizes, limit));
        if (larger)
            return first + (31 - __builtin_clz(larger)) / 2;
    }
    return -1;
}

INLINE __m256i gains_of(__m256i indices, __m256i sizes, const Gauge *gauge) {
    __m256i rebuilt = _mm256_mullo_epi32(indices, _mm256_set1_epi32(gauge->unit));
    rebuilt = _mm256_add_epi32(rebuilt, _mm256_set1_epi32(1 << gauge->unit_shift >> 1));
    rebuilt = _mm256_srav_epi32(rebuilt, _mm256_set1_epi32(gauge->unit_shift));
    return _mm256_mullo_epi32(rebuilt, _mm256_sub_epi32(_mm256_add_epi32(sizes, sizes), rebuilt));
}

KERNEL int32_t place_group(int16_t *levels, ptrdiff_t stride, const int16_t *indices,
                           const int16_t *values, const uint16_t *places, int count, int is_square,
                           const Gauge *gauge) {
    const __m256i zero = _mm256_setzero_si256(), sizes = _mm256_abs_epi16(load(values));
    const __m256i chosen =
        count == 16 ? load(indices) : join_lanes(load_lane(indices, 8), _mm_setzero_si128());
    const __m256i group =
        _mm256_sign_epi16(_mm256_srl_epi16(chosen, _mm_cvtsi32_si128(!gauge->is_dependent)),
                          _mm256_or_si256(load(values), _mm256_set1_epi16(1)));
    if (is_square) {
        const __m256i ranks =
            _mm256_setr_epi16(0, 2, 5, 9, 1, 4, 8, 12, 3, 7, 11, 14, 6, 10, 13, 15);
        store_qwords(levels + offset_of(places[0], stride), 2 * stride,
                     pick_words(_mm256_permute2x128_si256(group, group, 0x00),
                                _mm256_permute2x128_si256(group, group, 0x11), ranks));
    } else {
        int16_t list[16];
        store(list, group);
        for (int rank = 0; rank < count; rank++)
            levels[offset_of(places[rank], stride)] = list[rank];
    }
    return sum_dwords(_mm256_add_epi32(
        gains_of(_mm256_unpacklo_epi16(chosen, zero), _mm256_unpacklo_epi16(sizes, zero), gauge),
        gains_of(_mm256_unpackhi_epi16(chosen, zero), _mm256_unpackhi_epi16(sizes, zero), gauge)));
}

INLINE __m256i up_to_knee(__m256i sizes, int knee) {
    return _mm256_min_epi16(sizes, _mm256_set1_epi16(SURVEY_KNEES[knee]));
}

INLINE __m256i add_weighted(__m256i sums, __m256i sizes, const int16_t *slopes) {
    /* The sum of a run lands in its first word. */
    const __m256i zero = _mm256_setzero_si256(), most = _mm256_set1_epi16(RUN_KNEE);
    const __m256i fours = _mm256_sad_epu8(_mm256_min_epi16(sizes, most), zero);
    const __m256i eights =
        _mm256_add_epi16(_mm256_unpacklo_epi64(fours, zero), _mm256_unpackhi_epi64(fours, zero));
    UNROLLED
    for (int knee = 0; knee < SLOPES; knee++) {
        const __m256i terms = knee < KNEES ? sizes : knee == KNEES ? fours : eights;
        sums = add_products(sums, up_to_knee(terms, knee), _mm256_set1_epi16(slopes[knee]));
    }
    return sums;
}

KERNEL void survey(Survey *out, const int16_t *values, int count, int threshold, int factor,
                   int shift, const int16_t *slopes) {
    const __m256i ranks = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m256i limit = _mm256_set1_epi16(threshold);
    __m256i squares = {0}, weighted = {0}, smallest = {0}, seen = {0};
    for (int first = 0; first < count; first += 16) {
        const __m256i kept = _mm256_cmpgt_epi16(_mm256_set1_epi16(count - first), ranks);
        __m256i sizes = _mm256_abs_epi16(load(values + first));
        if (first && _mm256_testz_si256(kept, _mm256_cmpgt_epi16(sizes, limit)))
            continue;
        sizes = _mm256_and_si256(sizes, kept);
        squares = add_products(squares, sizes, sizes);
        sizes = _mm256_min_epu16(sizes, _mm256_set1_epi16(65535 >> shift));
        sizes = _mm256_mulhi_epu16(_mm256_sll_epi16(sizes, _mm_cvtsi32_si128(shift)),
                                   _mm256_set1_epi16(factor));
        weighted = add_weighted(weighted, sizes, slopes);
        smallest = _mm256_add_epi16(smallest, up_to_knee(sizes, 0));
        seen = _mm256_sub_epi16(seen, kept);
    }
    const __m256i counts =
        _mm256_madd_epi16(_mm256_hadd_epi16(smallest, seen), _mm256_set1_epi16(1));
    store_lane(out, add_lanes(_mm256_hadd_epi32(_mm256_hadd_epi32(squares, weighted), counts)), 16);
}

void install_vvc_spectrum_avx2(VvcDsp *table) {
    table->energy = energy;
    table->scan_values = scan_values;
    table->find_last = find_last;
    table->place_group = place_group;
    table->survey = survey;
}
#endif
