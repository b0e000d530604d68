/* The error of warped samples with AVX2: eight of a row at a time, each in 32 bits. */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

#define EACH(value) _mm256_set1_epi32(value)

INLINE __m256i depths_at(const Sample *depth) { return _mm256_cvtepu16_epi32(load_lane(depth, 16)); }

INLINE __m256i moves_of(const Warp *warp, __m256i depths) {
    __m256i scaled = _mm256_mullo_epi32(depths, EACH(warp->gain));
    return _mm256_srai_epi32(_mm256_add_epi32(scaled, EACH(warp->bias)), 8);
}

INLINE __m256i next_columns(__m256i positions) {
    return _mm256_srai_epi32(_mm256_add_epi32(positions, EACH(255)), 8);
}

/* Moves each element up by `count` places. Those that are left behind repeat the first. */
INLINE __m256i moved_up(__m256i v, int count) {
    __m256i places = _mm256_sub_epi32(_mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), EACH(count));
    return _mm256_permutevar8x32_epi32(v, _mm256_max_epi32(places, _mm256_setzero_si256()));
}

INLINE __m256i added_errors(const Warp *warp, __m256i met, __m256i values, __m256i depths) {
    __m256i lead = _mm256_sub_epi32(depths, _mm256_srai_epi32(met, 16));
    __m256i behind = _mm256_cmpgt_epi32(EACH(-warp->tolerance), lead);
    __m256i in_front = _mm256_cmpgt_epi32(lead, EACH(warp->tolerance));
    __m256i share = _mm256_max_epi32(_mm256_andnot_si256(behind, EACH(warp->share)),
                                     _mm256_and_si256(in_front, EACH(4)));
    /* From here on the upper halves stay zero. One product of bytes gives 8 * (other - wanted). */
    __m256i other = _mm256_and_si256(_mm256_srli_epi32(met, 8), EACH(0xFF));
    __m256i change = _mm256_mullo_epi16(_mm256_sub_epi16(values, other), share);
    __m256i twice_alone = _mm256_maddubs_epi16(met, EACH(8 << 8 | (256 - 8)));
    return _mm256_madd_epi16(change, _mm256_add_epi16(change, twice_alone));
}

/* The texture at each sample's distance `along` its span. Each lane's 16 values are at hand, so
 * the two before them come from a second load. */
INLINE __m256i values_at(const uint8_t *texture, __m256i along) {
    __m256i own = _mm256_setr_epi32(0, 4, 8, 12, 0, 4, 8, 12);
    __m256i quarters = _mm256_srai_epi32(_mm256_add_epi32(along, EACH(32)), 6);
    __m256i is_early = _mm256_cmpgt_epi32(EACH(2), quarters);
    __m256i index = _mm256_add_epi32(_mm256_add_epi32(own, quarters),
                                     _mm256_blendv_epi8(EACH(-2), EACH(2), is_early));
    index = _mm256_or_si256(index, EACH(~0xFF));
    return _mm256_blendv_epi8(_mm256_shuffle_epi8(load(texture + 2), index),
                              _mm256_shuffle_epi8(load(texture - 2), index), is_early);
}

INLINE __m256i row_errors(const Sample *depth, const uint8_t *texture, const Landing *landings,
                          const Warp *warp, int width) {
    __m256i zero = _mm256_setzero_si256(), sums = zero, covered = EACH(INT32_MIN);
    __m256i origins = _mm256_setr_epi32(0, 256, 512, 768, 1024, 1280, 1536, 1792);
    __m256i last_step = _mm256_sub_epi32(moves_of(warp, EACH(depth[0])),
                                         moves_of(warp, EACH(depth[-1])));
    for (int x = 0; x < width; x += 8) {
        __m256i depths = depths_at(depth + x), moves = moves_of(warp, depths);
        __m256i here = _mm256_add_epi32(origins, moves);
        __m256i step = _mm256_sub_epi32(moves_of(warp, depths_at(depth + x + 1)), moves);
        __m256i step_before = _mm256_blend_epi32(moved_up(step, 1), last_step, 1);
        __m256i starts = _mm256_cmpgt_epi32(_mm256_abs_epi32(step_before), EACH(256));
        __m256i ends = _mm256_cmpgt_epi32(_mm256_abs_epi32(step), EACH(256));
        __m256i length = _mm256_blendv_epi8(_mm256_add_epi32(step, EACH(256)), EACH(128), ends);
        __m256i end = next_columns(_mm256_add_epi32(here, length));

        __m256i reach = _mm256_max_epi32(end, moved_up(end, 1));
        reach = _mm256_max_epi32(reach, moved_up(reach, 2));
        reach = _mm256_max_epi32(_mm256_max_epi32(reach, moved_up(reach, 4)), covered);
        __m256i column = _mm256_max_epi32(
            next_columns(_mm256_sub_epi32(here, _mm256_and_si256(starts, EACH(128)))),
            _mm256_blend_epi32(moved_up(reach, 1), covered, 1));
        covered = _mm256_permutevar8x32_epi32(reach, EACH(7));
        last_step = _mm256_permutevar8x32_epi32(step, EACH(7));
        origins = _mm256_add_epi32(origins, EACH(2048));

        __m256 divisor = _mm256_cvtepi32_ps(
            _mm256_blendv_epi8(_mm256_max_epi32(length, EACH(1)), EACH(256), ends));
        __m256i lands = _mm256_cmpgt_epi32(end, column);
        do {
            __m256i along = _mm256_sub_epi32(_mm256_slli_epi32(column, 8), here);
            /* Single precision divides such small numbers exactly enough to round down. */
            __m256 past = _mm256_cvtepi32_ps(_mm256_slli_epi32(_mm256_max_epi32(along, zero), 8));
            along = _mm256_add_epi32(_mm256_min_epi32(along, zero),
                                     _mm256_cvttps_epi32(_mm256_div_ps(past, divisor)));
            __m256i place = _mm256_min_epi32(column, EACH(warp->last));
            __m256i met = _mm256_i32gather_epi32((const int *)landings,
                                                 _mm256_max_epi32(place, EACH(warp->first)), 4);
            __m256i errors = added_errors(warp, met, values_at(texture + 4 * x, along), depths);
            sums = _mm256_add_epi32(sums, _mm256_and_si256(errors, lands));
            column = _mm256_add_epi32(column, EACH(1));
            lands = _mm256_cmpgt_epi32(end, column);
        } while (!_mm256_testz_si256(lands, lands));
    }
    return sums;
}

KERNEL int64_t warped_sse(const Sample *depth, ptrdiff_t depth_stride, const uint8_t *texture,
                          ptrdiff_t texture_stride, const Landing *landings, ptrdiff_t stride,
                          const Warp *warp, int width, int height) {
    int64_t total = 0;
    Warp own = *warp;
    for (int y = 0; y < height; y++)
        total += (int32_t)sum_dwords(row_errors(depth + y * depth_stride, texture + y * texture_stride,
                                                landings + y * stride, &own, width));
    return total;
}

void install_warp_avx2(Dsp *table) { table->warped_sse = warped_sse; }
#endif
