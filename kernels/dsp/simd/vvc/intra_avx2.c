/* Planar, angular and matrix-based prediction, and the blend with the border, with AVX2. */
#include "../select.h"

#ifdef COMPILES_AVX2
#include "../avx2.h"

INLINE __m256i ramp_from(int first) {
    return _mm256_add_epi16(_mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
                            _mm256_set1_epi16(first));
}

/* Each of the two interpolations fits an unsigned word, and is held less 32768 to be signed. */
INLINE void planar_strip(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                         int x, int columns, int width, int height) {
    const int shift = __builtin_ctz(width * height) + 1;
    const __m256i sizes = _mm256_set1_epi32(height << 16 | width), sign = _mm256_set1_epi16(-32768);
    const __m256i offset = _mm256_set1_epi32(32768 * (width + height) + width * height);
    const __m256i top = load_row(above + 1 + x, columns), places = ramp_from(x + 1);
    const __m256i fall = _mm256_sub_epi16(_mm256_set1_epi16(left[1 + height]), top);
    const __m256i left_shares = _mm256_sub_epi16(_mm256_set1_epi16(width), places);
    const __m256i right =
        _mm256_add_epi16(_mm256_mullo_epi16(places, _mm256_set1_epi16(above[1 + width])), sign);
    __m256i down = _mm256_add_epi16(_mm256_mullo_epi16(top, _mm256_set1_epi16(height)), sign);
    for (int y = 0; y < height; y++, out += stride) {
        __m256i across = _mm256_add_epi16(
            _mm256_mullo_epi16(left_shares, _mm256_set1_epi16(left[1 + y])), right);
        down = _mm256_add_epi16(down, fall);
        __m256i low = add_products(offset, _mm256_unpacklo_epi16(down, across), sizes);
        __m256i high = add_products(offset, _mm256_unpackhi_epi16(down, across), sizes);
        store_row(out + x, shift_and_pack(low, columns > 4 ? high : low, shift), columns);
    }
}

KERNEL void predict_planar(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                           int width, int height) {
    FOR_EACH_STRIP(width, 16, 4, planar_strip(out, stride, above, left, x, columns, width, height));
}

/* PDPC's weights of a border sample in 64ths, by nScale and distance. */
static const int16_t BORDER_SHARES[3][16] = {
    {32, 8, 2}, {32, 16, 8, 4, 2, 1}, {32, 32, 16, 16, 8, 8, 4, 4, 2, 2, 1, 1}};

INLINE void blend_strip(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                        int x, int columns, int height, int scale) {
    const __m256i top = load_row(above + 1 + x, columns), half = _mm256_set1_epi32(32);
    const __m256i left_shares = x ? _mm256_setzero_si256() : load(BORDER_SHARES[scale]);
    const int rows = x && height > 3 << scale ? 3 << scale : height;
    for (int y = 0; y < rows; y++, out += stride) {
        const __m256i top_share = _mm256_set1_epi16(BORDER_SHARES[scale][y < 15 ? y : 15]);
        __m256i row = load_row(out + x, columns), to_top = _mm256_sub_epi16(top, row);
        __m256i to_left = _mm256_sub_epi16(_mm256_set1_epi16(left[1 + y]), row);
        __m256i low = add_products(half, _mm256_unpacklo_epi16(to_left, to_top),
                                   _mm256_unpacklo_epi16(left_shares, top_share));
        __m256i high = add_products(half, _mm256_unpackhi_epi16(to_left, to_top),
                                    _mm256_unpackhi_epi16(left_shares, top_share));
        row = _mm256_add_epi16(row, shift_and_pack(low, columns > 4 ? high : low, 6));
        store_row(out + x, row, columns);
    }
}

KERNEL void blend_borders(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                          int width, int height) {
    const int scale = (__builtin_ctz(width * height) - 2) >> 2;
    FOR_EACH_STRIP(width, 16, 4, blend_strip(out, stride, above, left, x, columns, height, scale));
}

/* `position` is the first row's, in 32nds of a sample of `main`. */
INLINE void project_strip(Sample *out, ptrdiff_t stride, const Sample *main, int columns,
                          int height, int position, int angle, const int16_t *taps, int bit_depth) {
    const int rows = strip_rows(columns), loaded = columns < 4 ? 4 : columns;
    const __m256i half = _mm256_set1_epi32(32);
    for (int y = 0; y < height; y += rows, position += rows * angle, out += rows * stride) {
        const int next = rows == 2 && height > 1 ? position + angle : position;
        const Sample *at = main + (position >> 5);
        const __m256i filters = _mm256_blend_epi32(load_repeated(taps + 4 * (position & 31), 8),
                                                   load_repeated(taps + 4 * (next & 31), 8), 0xF0);
        __m256i low = half, high = half;
        UNROLLED
        for (int tap = 0; tap < 4; tap += 2) {
            __m256i first = load_strip(at + tap, (next >> 5) - (position >> 5), loaded);
            __m256i second = load_strip(at + tap + 1, (next >> 5) - (position >> 5), loaded);
            __m256i pair =
                tap ? _mm256_shuffle_epi32(filters, 0x55) : _mm256_shuffle_epi32(filters, 0x00);
            low = add_products(low, _mm256_unpacklo_epi16(first, second), pair);
            high = add_products(high, _mm256_unpackhi_epi16(first, second), pair);
        }
        __m256i samples = clip_samples(shift_and_pack(low, columns > 4 ? high : low, 6), bit_depth);
        if (height > 1)
            store_strip(out, stride, samples, columns);
        else
            store_row(out, samples, columns);
    }
}

INLINE __m256i transposed_4x4(__m256i block) {
    const __m128i order = _mm_setr_epi8(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15);
    return _mm256_permutevar8x32_epi32(
        _mm256_shuffle_epi8(block, _mm256_broadcastsi128_si256(order)),
        _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
}

INLINE void transpose_block(Sample *out, ptrdiff_t stride, const Sample *in, int width,
                            int height) {
    if (height < 4) {
        for (ptrdiff_t y = 0; y < height; y++)
            for (ptrdiff_t x = 0; x < width; x++)
                out[y * stride + x] = in[x * height + y];
        return;
    }
    for (ptrdiff_t y = 0; y < height; y += 4)
        for (ptrdiff_t x = 0; x < width; x += 4)
            store_4x4(out + y * stride + x, stride,
                      transposed_4x4(load_4x4(in + x * height + y, height)));
}

/* PDPC of the four lines from `first` on that run beside the side border, in tiles of 4x4. */
INLINE void blend_side(Sample *out, ptrdiff_t stride, const Sample *side, int first, int depth,
                       const IntraAngle *direction, int is_transposed, int bit_depth) {
    const int last = (3 << direction->blend_scale) - 1;
    const Sample *sources[4];
    UNROLLED
    for (int i = 0; i < 4; i++) {
        const int distance = (first + i < last ? first + i : last) + 1;
        sources[i] = side + 1 + ((distance * direction->inverse_angle + 256) >> 9);
    }
    __m256i shares = load_repeated(BORDER_SHARES[direction->blend_scale] + first, 8);
    shares = _mm256_slli_epi16(is_transposed ? transposed_4x4(shares) : shares, 9);
    for (ptrdiff_t at = 0; at < depth; at += 4) {
        Sample *tile = is_transposed ? out + first * stride + at : out + at * stride + first;
        __m256i targets = join_lanes(
            _mm_unpacklo_epi64(load_lane(sources[0] + at, 8), load_lane(sources[1] + at, 8)),
            _mm_unpacklo_epi64(load_lane(sources[2] + at, 8), load_lane(sources[3] + at, 8)));
        __m256i samples = load_4x4(tile, stride);
        __m256i pull = _mm256_sub_epi16(is_transposed ? targets : transposed_4x4(targets),
                                        direction->angle ? samples : _mm256_set1_epi16(side[0]));
        samples = _mm256_add_epi16(samples, _mm256_mulhrs_epi16(pull, shares));
        store_4x4(tile, stride, clip_samples(samples, bit_depth));
    }
}

KERNEL void predict_angular(Sample *out, ptrdiff_t stride, const Sample *main, const Sample *side,
                            int width, int height, const IntraAngle *direction, const int16_t *taps,
                            int bit_depth) {
    _Alignas(32) Sample turned[MAX_BLOCK_SIZE * MAX_BLOCK_SIZE];
    const int is_transposed = direction->is_transposed, angle = direction->angle;
    const int length = is_transposed ? height : width, depth = is_transposed ? width : height;
    const int position = (1 + direction->line) * angle + 32 * direction->line;
    Sample *const upright = is_transposed ? turned : out;
    FOR_EACH_STRIP(length, 16, 1,
                   project_strip(upright + x, is_transposed ? length : stride, main + x, columns,
                                 depth, position, angle, taps, bit_depth));
    if (is_transposed)
        transpose_block(out, stride, turned, width, height);
    if (direction->blend_scale < 0)
        return;
    for (int first = 0; first < length && first < 3 << direction->blend_scale; first += 4) {
        if (is_transposed)
            blend_side(out, stride, side, first, depth, direction, 1, bit_depth);
        else
            blend_side(out, stride, side, first, depth, direction, 0, bit_depth);
    }
}

INLINE void shrink_border(int16_t *out, int count, const Sample *samples, int length) {
    const int shift = __builtin_ctz(length / count);
    for (int i = 0; i < count; i++) {
        int total = 1 << shift >> 1;
        for (int j = 0; j < 1 << shift; j++)
            total += *samples++;
        out[i] = total >> shift;
    }
}

/* The dot products of 32 weights less 32 with the inputs, in sums of four. */
INLINE __m256i weigh_inputs(__m256i weights, __m256i inputs) {
    const __m256i zero = _mm256_setzero_si256(), bias = _mm256_set1_epi16(32);
    __m256i low = _mm256_sub_epi16(_mm256_unpacklo_epi8(weights, zero), bias);
    __m256i high = _mm256_sub_epi16(_mm256_unpackhi_epi8(weights, zero), bias);
    return _mm256_hadd_epi32(_mm256_madd_epi16(low, inputs), _mm256_madd_epi16(high, inputs));
}

/* Four rows of a matrix. A row of 7 gets a weight before it, which meets an input of zero. */
INLINE __m256i four_rows(const uint8_t *matrix, int first, int size_class) {
    if (size_class == 1)
        return load(matrix + 8 * first);
    return first ? load_qwords(matrix + 7 * first - 1, 7)
                 : _mm256_slli_epi64(load_qwords(matrix, 7), 8);
}

INLINE __m256i eight_sums(const uint8_t *matrix, int first, __m256i inputs, int size_class) {
    if (size_class == 0)
        return weigh_inputs(load(matrix + 4 * first), inputs);
    __m256i upper = weigh_inputs(four_rows(matrix, first, size_class), inputs);
    __m256i lower = weigh_inputs(four_rows(matrix, first + 4, size_class), inputs);
    return _mm256_permute4x64_epi64(_mm256_hadd_epi32(upper, lower), 0xD8);
}

INLINE void apply_matrix(Sample *out, const uint8_t *matrix, const int16_t *border, int size_class,
                         int bit_depth) {
    const __m256i base = _mm256_set1_epi16(border[0]), half = _mm256_set1_epi32(32);
    const __m256i first = size_class == 2 ? base : _mm256_set1_epi16(1 << (bit_depth - 1));
    __m256i inputs = size_class ? _mm256_blend_epi16(load_repeated(border, 16), first, 0x01)
                                : _mm256_blend_epi16(load_repeated(border, 8), first, 0x11);
    inputs = _mm256_sub_epi16(inputs, base);
    for (int i = 0; i < (size_class == 2 ? 64 : 16); i += 16) {
        __m256i upper = _mm256_add_epi32(eight_sums(matrix, i, inputs, size_class), half);
        __m256i lower = _mm256_add_epi32(eight_sums(matrix, i + 8, inputs, size_class), half);
        __m256i values = _mm256_permute4x64_epi64(shift_and_pack(upper, lower, 6), 0xD8);
        store(out + i, clip_samples(_mm256_adds_epi16(values, base), bit_depth));
    }
}

INLINE void enlarge_strip(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                          const Sample *small, int size, int x, int columns, int shift_x,
                          int shift_y) {
    const __m256i places = ramp_from(x);
    const __m128i across = _mm_cvtsi32_si128(shift_x), down = _mm_cvtsi32_si128(shift_y);
    const __m256i picks = _mm256_add_epi16(
        _mm256_mullo_epi16(_mm256_srl_epi16(places, across), _mm256_set1_epi16(0x0202)),
        _mm256_set1_epi16(0x0100));
    const __m256i shares = _mm256_add_epi16(
        _mm256_and_si256(places, _mm256_set1_epi16((1 << shift_x) - 1)), _mm256_set1_epi16(1));
    __m256i upper = load_row(above + 1 + x, columns);
    for (int y = 0; y < size; y++, small += size) {
        const __m256i own = load_repeated(small, 2 * size);
        const __m256i before = _mm256_shuffle_epi8(
            _mm256_alignr_epi8(own, _mm256_set1_epi16(left[(y + 1) << shift_y]), 14), picks);
        __m256i rise = _mm256_mullo_epi16(
            _mm256_sub_epi16(_mm256_shuffle_epi8(own, picks), before), shares);
        rise = _mm256_add_epi16(rise, _mm256_set1_epi16(1 << shift_x >> 1));
        const __m256i lower = _mm256_add_epi16(before, _mm256_sra_epi16(rise, across));
        const __m256i fall = _mm256_sub_epi16(lower, upper);
        __m256i sum =
            _mm256_add_epi16(_mm256_sll_epi16(upper, down), _mm256_set1_epi16(1 << shift_y >> 1));
        for (int step = 0; step < 1 << shift_y; step++, out += stride) {
            sum = _mm256_add_epi16(sum, fall);
            store_row(out + x, _mm256_srl_epi16(sum, down), columns);
        }
        upper = lower;
    }
}

INLINE void predict_in_class(Sample *out, ptrdiff_t stride, const Sample *above, const Sample *left,
                             int width, int height, const uint8_t *matrix, int size_class,
                             int is_transposed, int bit_depth) {
    const int half = size_class ? 4 : 2, size = size_class == 2 ? 8 : 4;
    const int shift_x = __builtin_ctz(width / size), shift_y = __builtin_ctz(height / size);
    int16_t border[8];
    Sample small[2][64];
    shrink_border(border + half * is_transposed, half, above + 1, width);
    shrink_border(border + half * !is_transposed, half, left + 1, height);
    apply_matrix(small[0], matrix, border, size_class, bit_depth);
    if (is_transposed)
        transpose_block(small[1], size, small[0], size, size);
    FOR_EACH_STRIP(width, 16, 4,
                   enlarge_strip(out, stride, above, left, small[is_transposed], size, x, columns,
                                 shift_x, shift_y));
}

KERNEL void predict_by_matrix(Sample *out, ptrdiff_t stride, const Sample *above,
                              const Sample *left, int width, int height, const uint8_t *matrix,
                              int size_class, int is_transposed, int bit_depth) {
    if (size_class == 0)
        predict_in_class(out, stride, above, left, 4, 4, matrix, 0, is_transposed, bit_depth);
    else if (size_class == 1)
        predict_in_class(out, stride, above, left, width, height, matrix, 1, is_transposed,
                         bit_depth);
    else
        predict_in_class(out, stride, above, left, width, height, matrix, 2, is_transposed,
                         bit_depth);
}

void install_vvc_intra_avx2(VvcDsp *table) {
    table->predict_planar = predict_planar;
    table->blend_borders = blend_borders;
    table->predict_angular = predict_angular;
    table->predict_by_matrix = predict_by_matrix;
}
#endif
