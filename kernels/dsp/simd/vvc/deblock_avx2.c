/* VVC's deblocking filters with AVX2.
 *
 * A vector holds the samples of 16 lines at one distance from the edge, and sides[0] and sides[1]
 * are p and q. A filter is kept from the lines that did not choose it by giving them a tc of 0.
 */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"
#include "vvc_constants.h"

typedef __m256i Sides[2][8];

typedef struct {
    __m256i tc, beta, lengths[2];
} Limits;

INLINE __m256i words(int value) { return _mm256_set1_epi16(value); }
INLINE __m256i add(__m256i a, __m256i b) { return _mm256_add_epi16(a, b); }
INLINE __m256i subtract(__m256i a, __m256i b) { return _mm256_sub_epi16(a, b); }
INLINE __m256i times(__m256i v, int factor) { return _mm256_mullo_epi16(v, words(factor)); }
INLINE __m256i gap(__m256i a, __m256i b) { return _mm256_abs_epi16(subtract(a, b)); }
INLINE __m256i below(__m256i a, __m256i b) { return _mm256_cmpgt_epi16(b, a); }
INLINE __m256i both(__m256i a, __m256i b) { return _mm256_and_si256(a, b); }
INLINE __m256i equals(__m256i v, int value) { return _mm256_cmpeq_epi16(v, words(value)); }
INLINE int any(__m256i v) { return !_mm256_testz_si256(v, v); }

INLINE __m256i choose(__m256i mask, __m256i chosen, __m256i otherwise) {
    return _mm256_blendv_epi8(otherwise, chosen, mask);
}

INLINE __m256i limited(__m256i v, __m256i centre, __m256i limit) {
    return _mm256_min_epi16(_mm256_max_epi16(v, subtract(centre, limit)), add(centre, limit));
}

INLINE __m256i bend(const __m256i *side) {
    return gap(add(side[0], side[2]), add(side[1], side[1]));
}

/* Transposes 8x8 words in each lane. */
INLINE void transpose(__m256i *v) {
    __m256i pairs[8], fours[8];
    UNROLLED
    for (int i = 0; i < 4; i++) {
        pairs[i] = _mm256_unpacklo_epi16(v[2 * i], v[2 * i + 1]);
        pairs[4 + i] = _mm256_unpackhi_epi16(v[2 * i], v[2 * i + 1]);
    }
    UNROLLED
    for (int i = 0; i < 4; i++) {
        fours[(i & 2) * 2 + (i & 1)] = _mm256_unpacklo_epi32(pairs[2 * i], pairs[2 * i + 1]);
        fours[(i & 2) * 2 + (i & 1) + 2] = _mm256_unpackhi_epi32(pairs[2 * i], pairs[2 * i + 1]);
    }
    UNROLLED
    for (int i = 0; i < 4; i++) {
        v[2 * i] = _mm256_unpacklo_epi64(fours[2 * i], fours[2 * i + 1]);
        v[2 * i + 1] = _mm256_unpackhi_epi64(fours[2 * i], fours[2 * i + 1]);
    }
}

/* Where the two lanes' eight lines start. */
typedef struct {
    Sample *q0[2];
    ptrdiff_t stride;
    int is_vertical;
} Place;

/* Loads the samples from distance `first` to `first` + 3 on both sides. */
INLINE void load_sides(Sides sides, const Place *at, int first) {
    __m256i v[8];
    UNROLLED
    for (int i = 0; i < 8; i++) {
        __m128i lanes[2];
        UNROLLED
        for (int lane = 0; lane < 2; lane++) {
            const Sample *line = at->q0[lane] + i * at->stride;
            if (!at->is_vertical)
                lanes[lane] = load_lane(line + (i < 4 ? -4 - first : first - 4) * at->stride, 16);
            else if (first)
                lanes[lane] = _mm_unpacklo_epi64(load_lane(line - 8, 8), load_lane(line + 4, 8));
            else
                lanes[lane] = load_lane(line - 4, 16);
        }
        v[i] = join_lanes(lanes[0], lanes[1]);
    }
    if (at->is_vertical)
        transpose(v);
    UNROLLED
    for (int i = 0; i < 4; i++)
        sides[0][first + i] = v[3 - i], sides[1][first + i] = v[4 + i];
}

INLINE void store_sides(Sides sides, const Place *at, int first) {
    __m256i v[8];
    UNROLLED
    for (int i = 0; i < 4; i++)
        v[3 - i] = sides[0][first + i], v[4 + i] = sides[1][first + i];
    if (at->is_vertical)
        transpose(v);
    UNROLLED
    for (int i = 0; i < 8; i++) {
        UNROLLED
        for (int lane = 0; lane < 2; lane++) {
            const __m128i samples = lane ? high_lane(v[i]) : low_lane(v[i]);
            Sample *line = at->q0[lane] + i * at->stride;
            if (!at->is_vertical)
                store_lane(line + (i < 4 ? -4 - first : first - 4) * at->stride, samples, 16);
            else if (first)
                store_lane(line - 8, samples, 8), store_high_qword(line + 4, samples);
            else
                store_lane(line - 4, samples, 16);
        }
    }
}

INLINE __m256i is_small_step(Sides sides, __m256i tc) {
    return below(gap(sides[0][0], sides[1][0]),
                 _mm256_avg_epu16(times(tc, 5), _mm256_setzero_si256()));
}

INLINE __m256i is_flat(Sides sides, const Limits *limits) {
    __m256i bends = add(bend(sides[0]), bend(sides[1]));
    __m256i slopes = add(gap(sides[0][3], sides[0][0]), gap(sides[1][3], sides[1][0]));
    return both(both(below(add(bends, bends), _mm256_srli_epi16(limits->beta, 2)),
                     below(slopes, _mm256_srli_epi16(limits->beta, 3))),
                is_small_step(sides, limits->tc));
}

/* A luma segment is decided by its first and last line. */
INLINE __m256i first_lines(__m256i v) {
    return _mm256_shufflehi_epi16(_mm256_shufflelo_epi16(v, 0x00), 0x00);
}

INLINE __m256i last_lines(__m256i v) {
    return _mm256_shufflehi_epi16(_mm256_shufflelo_epi16(v, 0xFF), 0xFF);
}

INLINE __m256i in_both_lines(__m256i mask) {
    return first_lines(both(mask, _mm256_srli_epi64(mask, 48)));
}

INLINE __m256i far_sample(const __m256i *side, __m256i length, int less) {
    return choose(equals(length, 7), side[7 - less],
                  choose(equals(length, 5), side[5 - less], side[3 - less]));
}

INLINE __m256i is_flat_for_long(Sides sides, const Limits *limits) {
    __m256i bends = _mm256_setzero_si256(), slopes = bends;
    UNROLLED
    for (int side = 0; side < 2; side++) {
        const __m256i *own = sides[side], length = limits->lengths[side];
        const __m256i is_long = below(words(3), length);
        __m256i outer = gap(add(own[4], own[7]), add(own[5], own[6]));
        __m256i slope = add(gap(own[3], own[0]), both(equals(length, 7), outer));
        __m256i reach = gap(own[3], far_sample(own, length, 0));
        slopes = add(slopes, choose(is_long, _mm256_avg_epu16(slope, reach), slope));
        bends = add(bends, choose(is_long, _mm256_avg_epu16(bend(own), bend(own + 3)), bend(own)));
    }
    return both(both(below(add(bends, bends), _mm256_srli_epi16(limits->beta, 4)),
                     below(slopes, _mm256_srli_epi16(times(limits->beta, 3), 5))),
                is_small_step(sides, limits->tc));
}

/* One side's part of refMiddle, in sixteenths. */
INLINE __m256i middle_part(const __m256i *own, __m256i length, __m256i other) {
    const __m256i two = add(own[0], own[1]), four = add(two, add(own[2], own[3]));
    const __m256i reaches_six = _mm256_andnot_si256(equals(other, 5), equals(length, 7));
    const __m256i total = add(length, other), are_fives = both(equals(length, 5), equals(other, 5));
    __m256i part = add(add(four, add(own[0], own[4])),
                       add(choose(reaches_six, own[6], own[1]), choose(are_fives, own[2], own[5])));
    part = choose(equals(length, 3), add(times(two, 3), add(own[2], own[2])), part);
    return choose(equals(total, 8), add(four, four), part);
}

/* A column of a table by filter length, for shuffle controls that pick its row. */
INLINE __m256i by_length(const int16_t (*table)[7], int i, int shift, __m256i picks) {
    const __m128i column = _mm_setr_epi16(0, table[0][i] << shift, table[1][i] << shift,
                                          table[2][i] << shift, 0, 0, 0, 0);
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(column), picks);
}

INLINE void filter_long(Sides sides, const __m256i *lengths, __m256i tc) {
    const __m256i middle = round_words(add(middle_part(sides[0], lengths[0], lengths[1]),
                                           middle_part(sides[1], lengths[1], lengths[0])),
                                       4);
    UNROLLED
    for (int side = 0; side < 2; side++) {
        __m256i *own = sides[side];
        const __m256i far =
            _mm256_avg_epu16(far_sample(own, lengths[side], 0), far_sample(own, lengths[side], 1));
        const __m256i picks = subtract(times(lengths[side], 0x0101), words(1));
        UNROLLED
        for (int i = 0; i < 7; i++) {
            __m256i target =
                add(far, _mm256_mulhrs_epi16(subtract(middle, far),
                                             by_length(LONG_FILTER_SHARES, i, 9, picks)));
            __m256i limit = _mm256_mullo_epi16(tc, by_length(LONG_FILTER_LIMITS, i, 0, picks));
            own[i] = limited(target, own[i], _mm256_srli_epi16(limit, 1));
        }
    }
}

INLINE void filter_strongly(Sides sides, __m256i tc) {
    const __m256i step = add(sides[0][0], sides[1][0]), seconds[2] = {sides[0][1], sides[1][1]};
    UNROLLED
    for (int side = 0; side < 2; side++) {
        __m256i *own = sides[side];
        const __m256i near = add(own[1], step), four = add(own[2], near);
        own[0] =
            limited(round_words(add(add(four, near), seconds[1 - side]), 3), own[0], times(tc, 3));
        own[1] = limited(round_words(four, 2), own[1], add(tc, tc));
        own[2] = limited(round_words(add(four, times(add(own[3], own[2]), 2)), 3), own[2], tc);
    }
}

INLINE void filter_weakly(Sides sides, const __m256i *is_smooth, __m256i tc, int bit_depth) {
    const __m256i zero = _mm256_setzero_si256();
    __m256i change = round_words(subtract(times(subtract(sides[1][0], sides[0][0]), 9),
                                          times(subtract(sides[1][1], sides[0][1]), 3)),
                                 4);
    tc = both(tc, below(_mm256_abs_epi16(change), times(tc, 10)));
    change = limited(change, zero, tc);
    UNROLLED
    for (int side = 0; side < 2; side++) {
        __m256i *own = sides[side];
        __m256i second = add(subtract(_mm256_avg_epu16(own[2], own[0]), own[1]), change);
        second = limited(_mm256_srai_epi16(second, 1), zero,
                         both(is_smooth[side], _mm256_srli_epi16(tc, 1)));
        own[0] = clip_samples(add(own[0], change), bit_depth);
        own[1] = clip_samples(add(own[1], second), bit_depth);
        change = subtract(zero, change);
    }
}

INLINE __m256i by_luma_segment(const int16_t *values) {
    const __m256i picks = _mm256_setr_epi64x(0x0100010001000100, 0x0302030203020302,
                                             0x0504050405040504, 0x0706070607060706);
    return _mm256_shuffle_epi8(load_repeated(values, 8), picks);
}

/* Applies the long filter where it is chosen, and takes those lines' tc away. */
INLINE void try_long_filter(Sides sides, const Place *at, Limits *limits) {
    Limits own = *limits;
    own.tc = both(own.tc, below(words(3), _mm256_max_epi16(own.lengths[0], own.lengths[1])));
    if (!any(own.tc))
        return;
    load_sides(sides, at, 4);
    own.tc = both(own.tc, in_both_lines(is_flat_for_long(sides, &own)));
    if (!any(own.tc))
        return;
    own.lengths[0] = _mm256_max_epi16(own.lengths[0], words(3));
    own.lengths[1] = _mm256_max_epi16(own.lengths[1], words(3));
    filter_long(sides, own.lengths, own.tc);
    store_sides(sides, at, 4);
    limits->tc = subtract(limits->tc, own.tc);
}

INLINE void try_short_filters(Sides sides, const Limits *limits, int bit_depth) {
    const __m256i shorter = _mm256_min_epi16(limits->lengths[0], limits->lengths[1]);
    const __m256i smooth_limit =
        both(below(words(1), shorter), _mm256_srli_epi16(times(limits->beta, 3), 4));
    __m256i bends[2], is_smooth[2];
    UNROLLED
    for (int side = 0; side < 2; side++) {
        bends[side] = add(first_lines(bend(sides[side])), last_lines(bend(sides[side])));
        is_smooth[side] = below(bends[side], smooth_limit);
    }
    const __m256i strong_tc =
        both(limits->tc, both(below(words(2), shorter), in_both_lines(is_flat(sides, limits))));
    const __m256i weak_tc =
        both(subtract(limits->tc, strong_tc), below(add(bends[0], bends[1]), limits->beta));
    filter_strongly(sides, strong_tc);
    filter_weakly(sides, is_smooth, weak_tc, bit_depth);
}

INLINE void filter_luma(const Place *at, const EdgeLimits *given, int bit_depth) {
    Limits limits = {by_luma_segment(given->tc),
                     by_luma_segment(given->beta),
                     {by_luma_segment(given->length_p), by_luma_segment(given->length_q)}};
    Sides sides;
    load_sides(sides, at, 0);
    try_long_filter(sides, at, &limits);
    if (any(limits.tc))
        try_short_filters(sides, &limits, bit_depth);
    store_sides(sides, at, 0);
}

KERNEL void deblock_luma(Sample *edge, ptrdiff_t stride, int is_vertical, const EdgeLimits *limits,
                         int bit_depth) {
    if (is_vertical)
        filter_luma(&(Place){{edge, edge + 8 * stride}, stride, 1}, limits, bit_depth);
    else
        filter_luma(&(Place){{edge, edge + 8}, stride, 0}, limits, bit_depth);
}

INLINE __m256i by_chroma_segment(const int16_t *cb, const int16_t *cr) {
    const __m256i values = join_lanes(load_lane(cb, 8), load_lane(cr, 8));
    return _mm256_unpacklo_epi16(values, values);
}

INLINE void filter_chroma(const Place *at, const EdgeLimits *given, int bit_depth) {
    const Limits limits = {by_chroma_segment(given[0].tc, given[1].tc),
                           by_chroma_segment(given[0].beta, given[1].beta),
                           {by_chroma_segment(given[0].length_p, given[1].length_p),
                            by_chroma_segment(given[0].length_q, given[1].length_q)}};
    const __m256i is_p_short = equals(limits.lengths[0], 1);
    Sides sides, seen;
    load_sides(sides, at, 0);
    UNROLLED
    for (int i = 0; i < 4; i++) {
        seen[0][i] = i < 2 ? sides[0][i] : choose(is_p_short, sides[0][1], sides[0][i]);
        seen[1][i] = sides[1][i];
    }
    __m256i is_strong = both(is_flat(seen, &limits), equals(limits.lengths[1], 3));
    is_strong = _mm256_cmpeq_epi32(is_strong, words(-1));
    const __m256i strong_tc = both(limits.tc, is_strong);
    __m256i change =
        add(times(subtract(seen[1][0], seen[0][0]), 4), subtract(seen[0][1], seen[1][1]));
    change =
        limited(round_words(change, 3), _mm256_setzero_si256(), subtract(limits.tc, strong_tc));
    UNROLLED
    for (int side = 0; side < 2; side++) {
        const __m256i *own = seen[side], *other = seen[1 - side];
        __m256i total = add(add(add(own[3], own[2]), add(own[1], own[0])),
                            add(add(other[0], other[1]), other[2]));
        UNROLLED
        for (int i = 0; i < 3; i++) {
            __m256i tc = side || !i ? strong_tc : _mm256_andnot_si256(is_p_short, strong_tc);
            sides[side][i] = limited(round_words(add(total, own[i]), 3), sides[side][i], tc);
            total = add(total, subtract(own[3], other[2 - i]));
        }
    }
    sides[0][0] = clip_samples(add(sides[0][0], change), bit_depth);
    sides[1][0] = clip_samples(subtract(sides[1][0], change), bit_depth);
    store_sides(sides, at, 0);
}

KERNEL void deblock_chroma(Sample *cb, Sample *cr, ptrdiff_t stride, int is_vertical,
                           const EdgeLimits *limits, int bit_depth) {
    if (is_vertical)
        filter_chroma(&(Place){{cb, cr}, stride, 1}, limits, bit_depth);
    else
        filter_chroma(&(Place){{cb, cr}, stride, 0}, limits, bit_depth);
}

void install_vvc_deblock_avx2(VvcDsp *table) {
    table->deblock_luma = deblock_luma;
    table->deblock_chroma = deblock_chroma;
}
#endif
