/* The luma deblocking decisions and filters (8.7.2.5.3 to 8.7.2.5.7) with AVX2.
 *
 * Both sides are filtered at once: taps[i] holds p_i of the four lines, and then their q_i.
 */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

INLINE __m128i other_side(__m128i v) { return _mm_shuffle_epi32(v, 0x4E); }

INLINE __m128i add_sides(__m128i v) { return _mm_add_epi16(v, other_side(v)); }

INLINE __m128i distance(__m128i a, __m128i b) { return _mm_abs_epi16(_mm_sub_epi16(a, b)); }

INLINE __m128i is_below(__m128i v, int limit) { return _mm_cmplt_epi16(v, _mm_set1_epi16(limit)); }

INLINE __m128i limit_size(__m128i v, int limit) {
    return _mm_min_epi16(_mm_max_epi16(v, _mm_set1_epi16(-limit)), _mm_set1_epi16(limit));
}

/* Gives every line of a side the sum of that side's first and last lines. */
INLINE __m128i add_outer_lines(__m128i v) {
    __m128i first = _mm_setr_epi8(0, 1, 0, 1, 0, 1, 0, 1, 8, 9, 8, 9, 8, 9, 8, 9);
    __m128i last = _mm_add_epi8(first, _mm_set1_epi8(6));
    return _mm_add_epi16(_mm_shuffle_epi8(v, first), _mm_shuffle_epi8(v, last));
}

/* Turns four lines, each as p0 q0 p1 q1 p2 q2 p3 q3, into the taps. */
INLINE void transpose(__m128i *out, const __m128i *in) {
    __m128i upper_near = _mm_unpacklo_epi16(in[0], in[1]),
            upper_far = _mm_unpackhi_epi16(in[0], in[1]);
    __m128i lower_near = _mm_unpacklo_epi16(in[2], in[3]),
            lower_far = _mm_unpackhi_epi16(in[2], in[3]);
    out[0] = _mm_unpacklo_epi32(upper_near, lower_near);
    out[1] = _mm_unpackhi_epi32(upper_near, lower_near);
    out[2] = _mm_unpacklo_epi32(upper_far, lower_far);
    out[3] = _mm_unpackhi_epi32(upper_far, lower_far);
}

INLINE void load_taps(__m128i *taps, const Sample *edge, ptrdiff_t stride, int is_vertical) {
    if (is_vertical) {
        const __m128i outward = _mm_setr_epi8(6, 7, 8, 9, 4, 5, 10, 11, 2, 3, 12, 13, 0, 1, 14, 15);
        __m128i lines[4];
        UNROLLED
        for (int line = 0; line < 4; line++)
            lines[line] = _mm_shuffle_epi8(load_lane(edge + line * stride - 4, 16), outward);
        transpose(taps, lines);
    } else {
        UNROLLED
        for (int tap = 0; tap < 4; tap++)
            taps[tap] = _mm_unpacklo_epi64(load_lane(edge - (tap + 1) * stride, 8),
                                           load_lane(edge + tap * stride, 8));
    }
}

INLINE void store_taps(Sample *edge, ptrdiff_t stride, const __m128i *taps, int is_vertical) {
    if (is_vertical) {
        __m128i halves[4]; /* p0 to p3 of lines 0 and 1, of lines 2 and 3, and then the same of q */
        transpose(halves, taps);
        UNROLLED
        for (int pair = 0; pair < 2; pair++) {
            __m128i p = halves[pair], q = halves[2 + pair];
            Sample *line = edge + 2 * pair * stride - 4;
            store_lane(line, _mm_shufflelo_epi16(_mm_unpacklo_epi64(p, q), 0x1B), 16);
            store_lane(line + stride, _mm_shufflelo_epi16(_mm_unpackhi_epi64(p, q), 0x1B), 16);
        }
    } else {
        UNROLLED
        for (int tap = 0; tap < 3; tap++) {
            store_lane(edge - (tap + 1) * stride, taps[tap], 8);
            store_high_qword(edge + tap * stride, taps[tap]);
        }
    }
}

/* dSam of the first and last lines. */
INLINE int is_flat(const __m128i *taps, __m128i curvatures, int beta, int tc) {
    const int outer_lines = 0xC3;
    __m128i flat = is_below(_mm_slli_epi16(add_sides(curvatures), 1), beta >> 2);
    flat = _mm_and_si128(flat, is_below(add_sides(distance(taps[3], taps[0])), beta >> 3));
    flat = _mm_and_si128(flat, is_below(distance(taps[0], other_side(taps[0])), (5 * tc + 1) >> 1));
    return (_mm_movemask_epi8(flat) & outer_lines) == outer_lines;
}

INLINE __m128i round_lane(__m128i v, int shift) {
    return _mm_mulhrs_epi16(v, _mm_set1_epi16(1 << (15 - shift)));
}

/* The names are those of the P side. */
INLINE void strong_changes(__m128i *changes, const __m128i *taps, int tc) {
    __m128i inner = _mm_add_epi16(taps[1], add_sides(taps[0])); /* p1 + p0 + q0 */
    __m128i with_p2 = _mm_add_epi16(inner, taps[2]);
    __m128i filtered[3] = {
        round_lane(_mm_add_epi16(_mm_add_epi16(with_p2, inner), other_side(taps[1])), 3),
        round_lane(with_p2, 2),
        round_lane(_mm_add_epi16(with_p2, _mm_slli_epi16(_mm_add_epi16(taps[3], taps[2]), 1)), 3),
    };
    UNROLLED
    for (int tap = 0; tap < 3; tap++)
        changes[tap] = limit_size(_mm_sub_epi16(filtered[tap], taps[tap]), 2 * tc);
}

INLINE void weak_changes(__m128i *changes, const __m128i *taps, __m128i is_smooth, int tc) {
    __m128i weighted = _mm_sub_epi16(_mm_mullo_epi16(taps[0], _mm_set1_epi16(9)),
                                     _mm_mullo_epi16(taps[1], _mm_set1_epi16(3)));
    __m128i delta = round_lane(_mm_sub_epi16(other_side(weighted), weighted), 4);
    delta = _mm_unpacklo_epi64(delta, _mm_sub_epi16(_mm_setzero_si128(), delta));
    __m128i applies = is_below(_mm_abs_epi16(delta), 10 * tc);
    delta = limit_size(delta, tc);
    __m128i bend = _mm_sub_epi16(_mm_avg_epu16(taps[2], taps[0]), taps[1]);
    __m128i second_delta = limit_size(_mm_srai_epi16(_mm_add_epi16(bend, delta), 1), tc >> 1);
    changes[0] = _mm_and_si128(delta, applies);
    changes[1] = _mm_and_si128(second_delta, _mm_and_si128(applies, is_smooth));
    changes[2] = _mm_setzero_si128();
}

KERNEL void deblock_luma(Sample *edge, ptrdiff_t stride, int is_vertical, int beta, int tc,
                         int keep_p, int keep_q, int bit_depth) {
    __m128i taps[4], changes[3];
    load_taps(taps, edge, stride, is_vertical);
    __m128i curvatures = distance(_mm_add_epi16(taps[0], taps[2]), _mm_slli_epi16(taps[1], 1));
    __m128i side_curvatures = add_outer_lines(curvatures);
    if (_mm_extract_epi16(add_sides(side_curvatures), 0) >= beta)
        return;
    if (is_flat(taps, curvatures, beta, tc))
        strong_changes(changes, taps, tc);
    else
        weak_changes(changes, taps, is_below(side_curvatures, (beta + (beta >> 1)) >> 3), tc);

    const __m128i may_change = _mm_set_epi64x(keep_q ? 0 : -1, keep_p ? 0 : -1);
    const __m128i largest = _mm_set1_epi16((1 << bit_depth) - 1);
    UNROLLED
    for (int tap = 0; tap < 3; tap++) {
        __m128i changed = _mm_add_epi16(taps[tap], _mm_and_si128(changes[tap], may_change));
        taps[tap] = _mm_min_epi16(_mm_max_epi16(changed, _mm_setzero_si128()), largest);
    }
    store_taps(edge, stride, taps, is_vertical);
}

void install_deblock_avx2(Dsp *table) { table->deblock_luma = deblock_luma; }
#endif
