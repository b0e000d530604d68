/* The sums of products behind the encoder's least-squares fits, with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

/* Each dword gains two products for every 16 values, so it holds those of this many. */
enum { LONGEST_RUN = 1024 };

INLINE int64_t sum_signed_dwords(__m256i dwords) {
    __m256i wide = _mm256_add_epi64(_mm256_cvtepi32_epi64(low_lane(dwords)),
                                    _mm256_cvtepi32_epi64(high_lane(dwords)));
    __m128i sums = _mm_add_epi64(low_lane(wide), high_lane(wide));
    return _mm_cvtsi128_si64(_mm_add_epi64(sums, _mm_unpackhi_epi64(sums, sums)));
}

INLINE void correlate_with(int64_t *sums, const int16_t *own, const int16_t *others,
                           ptrdiff_t stride, int count, int length) {
    __m256i parts[4] = {0};
    for (int at = 0; at < length; at += 16) {
        UNROLLED
        for (int j = 0; j < count; j++)
            parts[j] = add_products(parts[j], load(own + at), load(others + j * stride + at));
    }
    UNROLLED
    for (int j = 0; j < count; j++)
        sums[j] += sum_signed_dwords(parts[j]);
}

KERNEL void correlate(int64_t *sums, const int16_t *rows, ptrdiff_t stride, int count, int length) {
    for (; length > 0; length -= LONGEST_RUN, rows += LONGEST_RUN) {
        const int run = length < LONGEST_RUN ? length : LONGEST_RUN;
        for (int i = 0; i < count; i++) {
            const int16_t *own = rows + i * stride;
            int j = i;
            for (; j + 4 <= count; j += 4)
                correlate_with(sums + i * count + j, own, rows + j * stride, stride, 4, run);
            for (; j < count; j++)
                correlate_with(sums + i * count + j, own, rows + j * stride, stride, 1, run);
        }
    }
}

void install_vvc_fitting_avx2(VvcDsp *table) { table->correlate = correlate; }
#endif
