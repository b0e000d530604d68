/* The Viterbi search over one group of levels, with AVX2. vvc_levels.h explains the terms.
 *
 * Each dword belongs to a state. Paths are the same in both lanes, while candidates are
 * [even | odd]. A rate is looked up into the second byte of a dword, which scales it to a cost.
 */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

typedef struct {
    __m256i costs;
    __m256i near, far; /* the tallies of the next four places, and of the four after them */
    __m256i residues;  /* of the indices modulo 4: two bits for each rank, the latest lowest */
    /* The bins in the low word, then a byte that counts steps. The top byte is 128 + the state in
     * which the path came, or 0 if it started here. */
    __m256i ledger;
} Paths;

/* What is known of the coefficients before any path reaches them. */
typedef struct {
    _Alignas(32) int32_t factors[16]; /* of an index and its square, as two words */
    int32_t offsets[16];              /* of the candidates, in bytes */
    int32_t outer_tallies[8 + 16];    /* from the ninth on */
    uint8_t zones[16];
} Places;

INLINE __m256i dwords(int32_t value) { return _mm256_set1_epi32(value); }

INLINE __m256i both_lanes(uint32_t a, uint32_t b, uint32_t c, uint32_t d) {
    return _mm256_setr_epi32(a, b, c, d, a, b, c, d);
}

INLINE __m256i pick(__m256i table, __m256i control) { return _mm256_shuffle_epi8(table, control); }

INLINE __m256i look_up(const uint8_t *table, __m256i control) {
    return pick(load_repeated(table, 16), control);
}

/* Returns the brackets of eight values. */
INLINE __m256i measure(Places *places, const int16_t *values, int first, const Gauge *gauge) {
    __m256i sizes = _mm256_cvtepu16_epi32(_mm_abs_epi16(load_lane(values + first, 16)));
    sizes = add_products(dwords(1 << gauge->inverse_shift >> 1), sizes, dwords(gauge->inverse));
    sizes = _mm256_min_epi32(_mm256_srav_epi32(sizes, dwords(gauge->inverse_shift)),
                             dwords(LAST_BRACKET << UNIT_SHIFT));
    const __m256i brackets =
        _mm256_srli_epi32(_mm256_add_epi32(sizes, dwords(BRACKET_BIAS)), UNIT_SHIFT);
    const __m256i folded =
        _mm256_and_si256(_mm256_subs_epu16(brackets, dwords(BRACKETS - 4)), dwords(-4));
    sizes = _mm256_sub_epi32(_mm256_slli_epi32(folded, UNIT_SHIFT), sizes);
    store(places->factors + first,
          _mm256_blend_epi16(_mm256_add_epi32(sizes, sizes), dwords(65536 << UNIT_SHIFT), 0xAA));
    store(places->offsets + first,
          _mm256_mullo_epi16(_mm256_sub_epi32(brackets, folded), dwords(sizeof(Candidates))));
    return brackets;
}

INLINE void look_around(Places *places, const Trellis *trellis, const GroupShape *shape) {
    __m128i tallies = _mm_setzero_si128();
    UNROLLED
    for (int source = 0; source < 7; source++)
        tallies = _mm_add_epi8(tallies,
                               _mm_shuffle_epi8(load_lane(trellis->neighbours[source / 3], 16),
                                                load_lane(shape->sources[source], 16)));
    places->outer_tallies[7] = 0;
    store(places->outer_tallies + 8, _mm256_cvtepu8_epi32(tallies));
    store(places->outer_tallies + 16, _mm256_cvtepu8_epi32(_mm_srli_si128(tallies, 8)));
    __m128i diagonals = _mm_add_epi8(load_lane(shape->xs, 16), load_lane(shape->ys, 16));
    diagonals = _mm_add_epi8(diagonals, _mm_set1_epi8(trellis->diagonal));
    diagonals = _mm_min_epu8(diagonals, _mm_set1_epi8(15));
    store_lane(places->zones, _mm_shuffle_epi8(load_lane(ZONE_BY_DIAGONAL, 16), diagonals), 16);
}

INLINE __m256i greater_costs(const uint8_t (*greater)[16], __m256i entries) {
    const __m256i halves = pick(load(greater), entries);
    return _mm256_add_epi32(halves, halves);
}

/* Keeps GCC from reordering a sum so that its latest term has to wait for the others. */
INLINE __m256i settled(__m256i v) {
    __asm__("" : "+x"(v));
    return v;
}

INLINE __m256i bypassed_costs(const Candidates *candidates, __m256i tallies, __m256i states) {
    UNROLLED
    for (int step = 0; step < 3; step++) {
        const __m256i is_above = _mm256_cmpgt_epi32(tallies, dwords(RICE_TALLIES[step] << 8));
        states = _mm256_sub_epi8(states, _mm256_and_si256(is_above, dwords(0xFF00)));
    }
    return _mm256_add_epi32(load(candidates->bypassed_costs),
                            pick(load(candidates->bypassed_rates), states));
}

/* Adds what the bins of each candidate cost, and its tag. */
INLINE __m256i add_rates(__m256i costs, const Paths *paths, const Candidates *candidates,
                         const ZoneRates *rates, __m256i spent) {
    const __m256i states = both_lanes(0x80800080, 0x80800480, 0x80800880, 0x80800C80);
    const __m256i tallies = pick(paths->near, states);
    const __m256i significance =
        look_up(SIGNIFICANCE_BY_TALLY, _mm256_min_epu8(tallies, _mm256_set1_epi8(15)));
    const __m256i excess = look_up(
        EXCESS_BY_TALLY_LESS_6,
        _mm256_sub_epi8(_mm256_min_epu8(tallies, _mm256_set1_epi8(21)), _mm256_set1_epi8(6)));
    __m256i sums = _mm256_add_epi32(
        settled(_mm256_add_epi32(costs, load(candidates->plain_costs))),
        pick(load(rates->significance[candidates->zeros]), _mm256_add_epi8(significance, states)));
    sums = _mm256_add_epi32(
        settled(sums),
        greater_costs(rates->greater, _mm256_add_epi8(excess, load(candidates->rows))));
    const __m256i is_bypassed = _mm256_cmpgt_epi32(_mm256_slli_epi32(paths->ledger, 16), spent);
    if (!_mm256_movemask_epi8(is_bypassed))
        return sums;
    return _mm256_blendv_epi8(
        sums, _mm256_add_epi32(costs, bypassed_costs(candidates, tallies, states)), is_bypassed);
}

/* The cheaper of the two candidates that lead into each state (7.4.12.11). */
INLINE __m256i winners_of(__m256i costs) {
    const __m256i sources = _mm256_setr_epi8(0, 1, 2, 3, 8, 9, 10, 11, 4, 5, 6, 7, 12, 13, 14, 15,
                                             4, 5, 6, 7, 12, 13, 14, 15, 0, 1, 2, 3, 8, 9, 10, 11);
    costs = pick(costs, sources);
    return _mm256_min_epi32(costs, _mm256_permute2x128_si256(costs, costs, 1));
}

INLINE void extend(Paths *paths, __m256i winners, const Candidates *candidates,
                   const uint8_t *reaches, int next_outer_tally, __m256i residue_by_tag) {
    const __m256i source_by_tag = both_lanes(0x80800000, 0x0404, 0x0808, 0x0C0C);
    const __m256i tag = _mm256_or_si256(winners, dwords(-256));
    const __m256i tags = pick(winners, both_lanes(0, 0x04040404, 0x08080808, 0x0C0C0C0C));
    const __m256i sources = _mm256_or_si256(pick(source_by_tag, tags), dwords(0x03020100));
    const __m256i tallies = look_up(candidates->tallies, tags);
    const __m256i outer =
        _mm256_and_si256(dwords(next_outer_tally), _mm256_srai_epi32(paths->ledger, 31));
    const __m256i near = _mm256_add_epi8(
        _mm256_or_si256(_mm256_srli_epi32(paths->near, 8), _mm256_slli_epi32(paths->far, 24)),
        outer);
    paths->costs = _mm256_and_si256(winners, dwords(-256));
    paths->near =
        _mm256_add_epi8(pick(near, sources), _mm256_and_si256(tallies, load_repeated(reaches, 4)));
    paths->far = _mm256_add_epi8(pick(_mm256_srli_epi32(paths->far, 8), sources),
                                 _mm256_and_si256(tallies, load_repeated(reaches + 4, 4)));
    paths->residues = _mm256_or_si256(pick(_mm256_slli_epi32(paths->residues, 2), sources),
                                      pick(residue_by_tag, tag));
    const __m256i entry = _mm256_or_si256(look_up(candidates->bins, tag), dwords(65536));
    paths->ledger = _mm256_add_epi32(pick(paths->ledger, sources), entry);
}

/* `candidate_index` at every rank that one path has passed. */
INLINE __m256i indices_of(const Paths *paths, int state, __m256i brackets) {
    const __m256i halves = join_lanes(_mm_set1_epi16(pick_word(2 * state)),
                                      _mm_set1_epi16(pick_word(2 * state + 1)));
    const __m256i to_top = _mm256_setr_epi16(16384, 4096, 1024, 256, 64, 16, 4, 1,
                                             16384, 4096, 1024, 256, 64, 16, 4, 1);
    const __m256i ranks = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const __m256i two = _mm256_set1_epi16(2), three = _mm256_set1_epi16(3);
    const __m256i residues =
        _mm256_srli_epi16(_mm256_mullo_epi16(pick(paths->residues, halves), to_top), 14);
    const __m256i steps = pick(paths->ledger, _mm256_set1_epi16(-256 + 4 * state + 2));
    const __m256i is_zero =
        _mm256_and_si256(_mm256_cmpeq_epi16(residues, three), _mm256_cmpgt_epi16(two, brackets));
    const __m256i indices = _mm256_add_epi16(
        _mm256_andnot_si256(three, _mm256_sub_epi16(_mm256_add_epi16(brackets, two), residues)),
        residues);
    const __m256i is_passed = _mm256_cmpgt_epi16(steps, ranks);
    return _mm256_and_si256(indices, _mm256_andnot_si256(is_zero, is_passed));
}

INLINE void tell_tallies(GroupPaths *out, __m128i costs) {
    costs = _mm_or_si128(costs, _mm_setr_epi32(0, 1, 2, 3));
    costs = _mm_min_epi32(costs, _mm_shuffle_epi32(costs, _MM_SHUFFLE(1, 0, 3, 2)));
    costs = _mm_min_epi32(costs, _mm_shuffle_epi32(costs, _MM_SHUFFLE(2, 3, 0, 1)));
    __m256i levels =
        _mm256_avg_epu16(load(out->indices[_mm_cvtsi128_si32(costs) & 3]), _mm256_setzero_si256());
    levels = _mm256_min_epu16(levels, _mm256_set1_epi16(TALLIED_LEVEL));
    const __m128i table = _mm_setr_epi8(0, 1, 6, 11, 16, 21, 26, 31, 36, 41, 0, 0, 0, 0, 0, 0);
    store_lane(out->tallies,
               _mm_shuffle_epi8(table, _mm_packus_epi16(low_lane(levels), high_lane(levels))), 16);
}

INLINE void report(Trellis *trellis, GroupPaths *out, const Paths *paths, __m256i brackets) {
    const __m128i ledger = low_lane(paths->ledger), word = _mm_set1_epi32(0xFFFF);
    const __m128i came = _mm_and_si128(_mm_srli_epi32(ledger, 24), _mm_set1_epi32(3));
    const __m128i started =
        _mm_add_epi32(_mm_srli_epi32(ledger, 16), _mm_set1_epi32(STARTS_HERE - 1));
    store_lane(trellis->costs, low_lane(paths->costs), 16);
    store_lane(trellis->bins, _mm_and_si128(ledger, word), 16);
    store_lane(out->origins, _mm_blendv_epi8(started, came, _mm_srai_epi32(ledger, 31)), 16);
    UNROLLED
    for (int state = 0; state < 4; state++)
        store(out->indices[state], indices_of(paths, state, brackets));
    tell_tallies(out, low_lane(paths->costs));
}

KERNEL void advance_trellis(Trellis *trellis, GroupPaths *out, const int16_t *values, int first,
                            const Candidates *by_bracket, const LevelRates *rates,
                            const GroupShape *shape, const int32_t *last_x_costs,
                            const int32_t *last_y_costs) {
    Places places;
    const __m256i brackets = _mm256_permute4x64_epi64(
        _mm256_packus_epi32(measure(&places, values, 0, &trellis->gauge),
                            measure(&places, values, 8, &trellis->gauge)),
        _MM_SHUFFLE(3, 1, 2, 0));
    look_around(&places, trellis, shape);
    const __m256i residue_by_tag = trellis->gauge.is_dependent
                                       ? both_lanes(0x02000200, 0x0200, 0x0103, 0x0103)
                                       : dwords(0x02000200);
    const __m256i spent = dwords((trellis->budget - 4) * 65536), weight = dwords(trellis->weight);
    const __m256i came = both_lanes(0x80000000, 0x81000000, 0x82000000, 0x83000000);
    const int32_t *outer_tallies = places.outer_tallies + 8, start_cost = trellis->start_cost;
    Paths paths = {.costs = load_repeated(trellis->costs, 16),
                   .near = dwords(outer_tallies[first]),
                   .ledger = _mm256_or_si256(load_repeated(trellis->bins, 16), came)};
    for (ptrdiff_t rank = first; rank >= 0; rank--) {
        const Candidates *candidates =
            (const Candidates *)((const char *)by_bracket + places.offsets[rank]);
        __m256i errors = _mm256_madd_epi16(load(candidates->powers), dwords(places.factors[rank]));
        errors = _mm256_and_si256(_mm256_mullo_epi32(errors, weight), dwords(-256));
        __m256i costs = add_rates(_mm256_add_epi32(paths.costs, errors), &paths, candidates,
                                  &rates->zones[places.zones[rank]], spent);
        if (start_cost < NO_PATH / 2) {
            const int last = last_x_costs[shape->xs[rank]] + last_y_costs[shape->ys[rank]];
            const __m256i greater = greater_costs(rates->greater_of_last, load(candidates->rows));
            const __m256i starts = _mm256_add_epi32(
                _mm256_add_epi32(dwords(start_cost + last), load(candidates->last_costs)),
                _mm256_add_epi32(errors, greater));
            costs = _mm256_min_epi32(costs, starts);
        }
        extend(&paths, winners_of(costs), candidates, shape->reaches[rank], outer_tallies[rank - 1],
               residue_by_tag);
    }
    report(trellis, out, &paths, brackets);
}

void install_vvc_trellis_avx2(VvcDsp *table) { table->advance_trellis = advance_trellis; }
#endif
