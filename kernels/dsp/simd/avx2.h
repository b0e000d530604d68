/* Loads, stores and loops that the AVX2 kernels share.
 *
 * A "lane" is one 128-bit half of a vector; comments write a vector as [low lane | high lane].
 * Kernels specialise by passing constants to INLINE functions.
 */
#ifndef VIEWLAB_DSP_SIMD_AVX2_H
#define VIEWLAB_DSP_SIMD_AVX2_H

#include <immintrin.h>
#include <string.h>

#include "constants.h"
#include "table.h"

#define KERNEL static __attribute__((noinline, target("avx2")))
/* Instrumenting every specialised copy for a sanitizer would take GCC many minutes. */
#ifdef __SANITIZE_ADDRESS__
#define INLINE static __attribute__((unused, noinline, target("avx2")))
#else
#define INLINE static inline __attribute__((always_inline, target("avx2")))
#endif
/* For a loop of constant length over an array of vectors, which must end up in registers.
 * Clang needs no telling. */
#if defined(__clang__) || defined(__SANITIZE_ADDRESS__)
#define UNROLLED
#else
#define UNROLLED _Pragma("GCC unroll 16")
#endif

/* Cuts a width into strips whose widths are powers of two, and runs `statement` for each, with
 * `x` at its left edge and its width in the constant `columns`. */
#define FOR_EACH_STRIP(width, widest, narrowest, statement) \
    do { \
        ptrdiff_t x = 0; \
        for (; x + (widest) <= (width); x += (widest)) { \
            enum { columns = (widest) }; \
            statement; \
        } \
        if (x == (width)) \
            break; \
        NARROW_STRIP(16, width, widest, narrowest, statement) \
        NARROW_STRIP(8, width, widest, narrowest, statement) \
        NARROW_STRIP(4, width, widest, narrowest, statement) \
        NARROW_STRIP(2, width, widest, narrowest, statement) \
        NARROW_STRIP(1, width, widest, narrowest, statement) \
    } while (0)

#define NARROW_STRIP(size, width, widest, narrowest, statement) \
    if (size < (widest) && size >= (narrowest) && (size & (width))) { \
        enum { columns = size }; \
        statement; \
        x += size; \
    }

/* Runs `statement` with the size of a 4x4 to 32x32 block in the constant LOG2_SIZE. */
#define WITH_CONSTANT_SIZE(log2_size, statement) \
    do { \
        SIZE_CASE(2, log2_size, statement) \
        SIZE_CASE(3, log2_size, statement) \
        SIZE_CASE(4, log2_size, statement) \
        SIZE_CASE(5, log2_size, statement) \
    } while (0)

#define SIZE_CASE(value, log2_size, statement) \
    if ((log2_size) == value) { \
        enum { LOG2_SIZE = value }; \
        statement; \
        break; \
    }

INLINE __m128i low_lane(__m256i v) { return _mm256_castsi256_si128(v); }

INLINE __m128i high_lane(__m256i v) { return _mm256_extracti128_si256(v, 1); }

INLINE __m256i join_lanes(__m128i low, __m128i high) {
    return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}

INLINE __m256i load(const void *in) { return _mm256_loadu_si256((const __m256i *)in); }

INLINE void store(void *out, __m256i v) { _mm256_storeu_si256((__m256i *)out, v); }

/* Loads 16, 8 or 4 bytes, and clears the rest of the lane. */
INLINE __m128i load_lane(const void *in, int bytes) {
    int32_t dword;
    if (bytes == 16)
        return _mm_loadu_si128((const __m128i *)in);
    if (bytes == 8)
        return _mm_loadl_epi64((const __m128i *)in);
    memcpy(&dword, in, sizeof dword);
    return _mm_cvtsi32_si128(dword);
}

/* Stores the first 16, 8, 4, 2 or 1 bytes. */
INLINE void store_lane(void *out, __m128i v, int bytes) {
    int64_t qword = _mm_cvtsi128_si64(v);
    if (bytes == 16)
        _mm_storeu_si128((__m128i *)out, v);
    else
        memcpy(out, &qword, bytes);
}

INLINE void store_high_qword(void *out, __m128i v) {
    _mm_storeh_pi((__m64 *)out, _mm_castsi128_ps(v));
}

/* Fills a vector with copies of 16, 8 or 4 bytes. This takes a load but no shuffle. */
INLINE __m256i load_repeated(const void *in, int bytes) {
    if (bytes == 16)
        return _mm256_broadcastsi128_si256(load_lane(in, 16));
    if (bytes == 8)
        return _mm256_broadcastq_epi64(load_lane(in, 8));
    return _mm256_broadcastd_epi32(load_lane(in, 4));
}

/* One row of up to 16 words. */
INLINE __m256i load_row(const void *in, int columns) {
    return columns == 16 ? load(in) : _mm256_castsi128_si256(load_lane(in, 2 * columns));
}

INLINE void store_row(void *out, __m256i v, int columns) {
    if (columns == 16)
        store(out, v);
    else
        store_lane(out, low_lane(v), 2 * columns);
}

/* A vector holds one row of a strip of 16 words, or two rows of a narrower one, one to a lane. */
INLINE int strip_rows(int columns) { return columns == 16 ? 1 : 2; }

INLINE __m256i load_strip(const void *in, ptrdiff_t stride, int columns) {
    if (columns == 16)
        return load(in);
    return join_lanes(load_lane(in, 2 * columns),
                      load_lane((const int16_t *)in + stride, 2 * columns));
}

INLINE void store_strip(void *out, ptrdiff_t stride, __m256i v, int columns) {
    store_row(out, v, columns);
    if (columns < 16)
        store_lane((int16_t *)out + stride, high_lane(v), 2 * columns);
}

/* Four rows of 8 bytes as [row 0, row 1 | row 2, row 3]. */
INLINE __m256i load_qwords(const void *in, ptrdiff_t byte_stride) {
    const uint8_t *upper = in, *lower = upper + 2 * byte_stride;
    return _mm256_blend_epi32(
        _mm256_blend_epi32(load_repeated(upper, 8), load_repeated(upper + byte_stride, 8), 0xCC),
        _mm256_blend_epi32(load_repeated(lower, 8), load_repeated(lower + byte_stride, 8), 0xCC),
        0xF0);
}

INLINE void store_qwords(void *out, ptrdiff_t byte_stride, __m256i v) {
    uint8_t *upper = out, *lower = upper + 2 * byte_stride;
    store_lane(upper, low_lane(v), 8);
    store_high_qword(upper + byte_stride, low_lane(v));
    store_lane(lower, high_lane(v), 8);
    store_high_qword(lower + byte_stride, high_lane(v));
}

INLINE __m256i load_4x4(const Sample *in, ptrdiff_t stride) { return load_qwords(in, 2 * stride); }

INLINE void store_4x4(Sample *out, ptrdiff_t stride, __m256i v) {
    store_qwords(out, 2 * stride, v);
}

/* Strips of bytes take 1, 2 or 4 rows to a vector. Rows of 4 bytes are padded to 8. */
INLINE int byte_strip_rows(int columns) { return columns == 4 ? 4 : 32 / columns; }

INLINE __m256i load_byte_strip(const uint8_t *in, ptrdiff_t stride, int columns) {
    if (columns == 32)
        return load(in);
    if (columns == 16)
        return join_lanes(load_lane(in, 16), load_lane(in + stride, 16));
    if (columns == 8)
        return load_qwords(in, stride);
    return _mm256_blend_epi32(load_qwords(in, stride), _mm256_setzero_si256(), 0xAA);
}

INLINE __m256i reverse_words_in_lanes(__m256i v) {
    __m128i control = _mm_setr_epi8(14, 15, 12, 13, 10, 11, 8, 9, 6, 7, 4, 5, 2, 3, 0, 1);
    return _mm256_shuffle_epi8(v, _mm256_broadcastsi128_si256(control));
}

/* In each lane, the eight pairs of neighbouring bytes that start at byte `first` and after it. */
INLINE __m256i pair_bytes_along(__m256i v, int first) {
    __m128i from_zero = _mm_setr_epi8(0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8);
    return _mm256_shuffle_epi8(
        v, _mm256_add_epi8(_mm256_broadcastsi128_si256(from_zero), _mm256_set1_epi8(first)));
}

INLINE __m256i clip_samples(__m256i v, int bit_depth) {
    return _mm256_min_epi16(_mm256_max_epi16(v, _mm256_setzero_si256()),
                            _mm256_set1_epi16((1 << bit_depth) - 1));
}

/* (v + half) >> shift for words, with no overflow; the shift is at least 1. */
INLINE __m256i round_words(__m256i v, int shift) {
    return _mm256_mulhrs_epi16(v, _mm256_set1_epi16(1 << (15 - shift)));
}

/* Adds to each dword the dot product of a pair of words and a pair of weights. */
INLINE __m256i add_products(__m256i sums, __m256i pairs, __m256i weights) {
    return _mm256_add_epi32(sums, _mm256_madd_epi16(pairs, weights));
}

/* Shifts two vectors of dwords down and packs them into words, lane by lane, saturating. */
INLINE __m256i shift_and_pack(__m256i first, __m256i second, int shift) {
    __m256i count = _mm256_set1_epi32(shift);
    return _mm256_packs_epi32(_mm256_srav_epi32(first, count), _mm256_srav_epi32(second, count));
}

INLINE __m128i add_lanes(__m256i dwords) {
    return _mm_add_epi32(low_lane(dwords), high_lane(dwords));
}

INLINE uint32_t sum_dwords(__m256i dwords) {
    __m128i sums = add_lanes(dwords);
    sums = _mm_add_epi32(sums, _mm_unpackhi_epi64(sums, sums));
    return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_srli_epi64(sums, 32)));
}

/* The shuffle control that picks one word of a lane; a word outside the lane reads as zero. */
static inline int16_t pick_word(int word) {
    return word >= 0 && word < 8 ? 0x0100 + 0x0202 * word : -1;
}

#endif
