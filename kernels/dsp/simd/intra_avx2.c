/* Planar, DC and angular intra prediction (8.4.4.2.4 to 8.4.4.2.6) with AVX2.
 *
 * No block is transposed. The angular reference keeps the border's own order, so that ref[i] of
 * the standard is at +i for modes that predict from above and at -i for those from the left.
 * Everything that depends on the mode alone is tabulated as offsets, weights and shuffles.
 */
#include "select.h"

#ifdef COMPILES_AVX2
#include "avx2.h"

enum { MODES = 35, OCTETS = MAX_TRANSFORM_SIZE / 8 };

typedef struct {
    /* By row when predicting from above, and by column when predicting from the left. */
    _Alignas(32) int16_t weights[MAX_TRANSFORM_SIZE];
    int8_t steps[MAX_TRANSFORM_SIZE];
    /* From the left, each eight columns pick their samples from a window of the reference. */
    int16_t picks[MAX_TRANSFORM_SIZE];
    int8_t window_starts[OCTETS];
    /* Negative angles extend the reference from the other side: [its octet][that side's octet]. */
    _Alignas(16) int16_t projections[OCTETS][OCTETS][8];
} Direction;

/* A 4x4 block picks both samples of each blend straight from the two halves of the border. */
typedef struct {
    _Alignas(32) int16_t picks[2][2][16]; /* [near, far sample][lower, upper half] */
    int16_t weights[16];
    int lower_start;
} SmallDirection;

static Direction directions[MODES];
static SmallDirection small_directions[MODES];

static int reference_sign(int mode) { return mode >= INTRA_DIAGONAL ? 1 : -1; }

/* iIdx, except that the steepest angle takes a fraction of 32 so as to stay within the border. */
static int whole_step(int mode, int line) {
    return ((line + 1) * INTRA_ANGLES[mode] - (INTRA_ANGLES[mode] > 0)) >> 5;
}

/* iFact as a rounding multiplier, negated so that 32 fits. */
static int16_t blend_weight(int mode, int line) {
    return -1024 * ((line + 1) * INTRA_ANGLES[mode] - 32 * whole_step(mode, line));
}

/* Where in the border the standard's ref[index] comes from. */
static int border_position(int mode, int index) {
    if (index < 0)
        index = -((128 - index * INTRA_INVERSE_ANGLES[mode]) >> 8);
    return reference_sign(mode) * index;
}

/* The lowest position of the border's samples 8 * octet + 1 to 8 * octet + 8 on one side. */
static inline int octet_start(int sign, int octet) {
    return sign > 0 ? 8 * octet + 1 : -8 * octet - 8;
}

static void tabulate_projections(Direction *direction, int mode) {
    const int sign = reference_sign(mode);
    for (int octet = 0; octet < OCTETS; octet++) {
        for (int word = 0; word < 8; word++) {
            int position = border_position(mode, sign * (octet_start(-sign, octet) + word));
            for (int source = 0; source < OCTETS; source++)
                direction->projections[octet][source][word] =
                    pick_word(position - octet_start(-sign, source));
        }
    }
}

static void tabulate_direction(Direction *direction, int mode) {
    for (int line = 0; line < MAX_TRANSFORM_SIZE; line++) {
        int furthest = whole_step(mode, INTRA_ANGLES[mode] > 0 ? line | 7 : line & ~7);
        direction->weights[line] = blend_weight(mode, line);
        direction->steps[line] = whole_step(mode, line) + 1;
        direction->picks[line] = pick_word(furthest - whole_step(mode, line));
        direction->window_starts[line / 8] = -furthest - 1;
    }
    tabulate_projections(direction, mode);
}

static void tabulate_small_direction(SmallDirection *direction, int mode) {
    /* Only the modes that reach the end of the left column can do without the corner. */
    direction->lower_start = mode < INTRA_HORIZONTAL ? -8 : -7;
    for (int sample = 0; sample < 16; sample++) {
        int line = mode >= INTRA_DIAGONAL ? sample / 4 : sample % 4;
        int along = mode >= INTRA_DIAGONAL ? sample % 4 : sample / 4;
        direction->weights[sample] = blend_weight(mode, line);
        for (int far = 0; far < 2; far++) {
            int position = border_position(mode, along + whole_step(mode, line) + 1 + far);
            direction->picks[far][0][sample] = pick_word(position - direction->lower_start);
            direction->picks[far][1][sample] = pick_word(position - 1);
        }
    }
}

/* ((32 - iFact) * near + iFact * far + 16) >> 5 */
INLINE __m256i blend(__m256i near, __m256i far, __m256i weights) {
    return _mm256_add_epi16(near, _mm256_mulhrs_epi16(_mm256_sub_epi16(near, far), weights));
}

INLINE void predict_angular_4x4(Sample *out, ptrdiff_t stride, const Sample *border, int mode) {
    const SmallDirection *direction = &small_directions[mode];
    __m256i lower = load_repeated(border + direction->lower_start, 16);
    __m256i upper = load_repeated(border + 1, 16), picked[2];
    UNROLLED
    for (int far = 0; far < 2; far++) {
        picked[far] = _mm256_or_si256(_mm256_shuffle_epi8(lower, load(direction->picks[far][0])),
                                      _mm256_shuffle_epi8(upper, load(direction->picks[far][1])));
    }
    store_4x4(out, stride, blend(picked[0], picked[1], load(direction->weights)));
}

INLINE void extend_reference(Sample *reference, const Sample *border, const Direction *direction,
                             int sign, int size) {
    reference[0] = border[0];
    UNROLLED
    for (int octet = 0; octet < size / 8; octet++) {
        __m128i projected = _mm_setzero_si128();
        UNROLLED
        for (int source = octet; source < size / 8; source++) {
            __m128i side = load_lane(border + octet_start(-sign, source), 16);
            __m128i picks = load_lane(direction->projections[octet][source], 16);
            projected = _mm_or_si128(projected, _mm_shuffle_epi8(side, picks));
        }
        store_lane(reference + octet_start(-sign, octet), projected, 16);
        memcpy(reference + octet_start(sign, octet), border + octet_start(sign, octet), 16);
    }
}

INLINE int row_columns(int size) { return size < 16 ? size : 16; }

INLINE void predict_from_above(Sample *out, ptrdiff_t stride, const Sample *reference,
                               const Direction *direction, int size) {
    const int columns = row_columns(size);
    for (int y = 0; y < size; y++, out += stride) {
        const Sample *line = reference + direction->steps[y];
        __m256i weights = _mm256_set1_epi16(direction->weights[y]);
        UNROLLED
        for (int x = 0; x < size; x += columns) {
            __m256i near = load_row(line + x, columns), far = load_row(line + x + 1, columns);
            store_row(out + x, blend(near, far, weights), columns);
        }
    }
}

INLINE __m256i pick_from_windows(const Sample *window, ptrdiff_t to_second, __m256i picks,
                                 int columns) {
    __m256i samples = columns == 16 ? load_strip(window, to_second, 8) : load_row(window, 8);
    return _mm256_shuffle_epi8(samples, picks);
}

/* Each row's far samples are the next row's near ones. */
INLINE void predict_from_left(Sample *out, ptrdiff_t stride, const Sample *reference,
                              const Direction *direction, int size) {
    const int columns = row_columns(size);
    for (int x = 0; x < size; x += columns) {
        const int8_t *starts = &direction->window_starts[x / 8];
        const Sample *window = reference + starts[0];
        const ptrdiff_t to_second = starts[1] - starts[0];
        __m256i picks = load(&direction->picks[x]), weights = load(&direction->weights[x]);
        __m256i near = pick_from_windows(window, to_second, picks, columns);
        for (ptrdiff_t y = 0; y < size; y++) {
            __m256i far = pick_from_windows(window - y - 1, to_second, picks, columns);
            store_row(out + y * stride + x, blend(near, far, weights), columns);
            near = far;
        }
    }
}

INLINE void predict_angular(Sample *out, ptrdiff_t stride, const Sample *border, int mode, int sign,
                            int size) {
    const Direction *direction = &directions[mode];
    Sample storage[2 * MAX_TRANSFORM_SIZE + 8];
    const Sample *reference = border;
    if (INTRA_ANGLES[mode] < 0) {
        extend_reference(storage + MAX_TRANSFORM_SIZE, border, direction, sign, size);
        reference = storage + MAX_TRANSFORM_SIZE;
    }
    if (sign > 0)
        predict_from_above(out, stride, reference, direction, size);
    else
        predict_from_left(out, stride, reference, direction, size);
}

/* The sums reach 64 * 1023 + 32, which fits an unsigned word. */
INLINE void predict_planar(Sample *out, ptrdiff_t stride, const Sample *border, int log2_size) {
    const int size = 1 << log2_size, columns = row_columns(size);
    const __m256i top_right = _mm256_set1_epi16(border[size + 1]);
    const __m256i bottom_left = _mm256_set1_epi16(border[-size - 1]);
    const __m256i ramp = _mm256_setr_epi16(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
    for (int x = 0; x < size; x += columns) {
        __m256i right_weights = _mm256_add_epi16(ramp, _mm256_set1_epi16(x));
        __m256i left_weights = _mm256_sub_epi16(_mm256_set1_epi16(size), right_weights);
        __m256i top = load_row(border + 1 + x, columns);
        __m256i slope = _mm256_sub_epi16(bottom_left, top);
        __m256i sums = _mm256_add_epi16(_mm256_mullo_epi16(top_right, right_weights),
                                        _mm256_slli_epi16(top, log2_size));
        sums = _mm256_add_epi16(sums, _mm256_set1_epi16(size));
        for (ptrdiff_t y = 0; y < size; y++) {
            __m256i left = _mm256_mullo_epi16(_mm256_set1_epi16(border[-1 - y]), left_weights);
            sums = _mm256_add_epi16(sums, slope);
            store_row(out + y * stride + x,
                      _mm256_srli_epi16(_mm256_add_epi16(sums, left), log2_size + 1), columns);
        }
    }
}

INLINE void predict_dc(Sample *restrict out, ptrdiff_t stride, const Sample *restrict border,
                       int log2_size, int filter_edges) {
    const int size = 1 << log2_size, columns = row_columns(size);
    uint16_t total = size;
    for (int x = 0; x < size; x++)
        total += border[1 + x] + border[x - size];
    const int mean = total >> (log2_size + 1);
    for (ptrdiff_t y = 0; y < size; y++) {
        UNROLLED
        for (int x = 0; x < size; x += columns)
            store_row(out + y * stride + x, _mm256_set1_epi16(mean), columns);
    }
    if (!filter_edges)
        return;
    for (int x = 0; x < size; x++)
        out[x] = (Sample)(border[1 + x] + 3 * mean + 2) >> 2;
    for (ptrdiff_t y = 1; y < size; y++)
        out[y * stride] = (border[-1 - y] + 3 * mean + 2) >> 2;
    out[0] = (border[-1] + 2 * mean + border[1] + 2) >> 2;
}

/* The first column of mode 26, or the first row of mode 10; `step` moves along it. */
INLINE void smooth_edge(Sample *restrict out, ptrdiff_t step, const Sample *restrict border,
                        int sign, int size, int bit_depth) {
    const int16_t largest = (1 << bit_depth) - 1;
    for (ptrdiff_t index = 0; index < size; index++) {
        int16_t value = border[sign] + ((int16_t)(border[-sign * (index + 1)] - border[0]) >> 1);
        value = value < 0 ? 0 : value;
        out[index * step] = value > largest ? largest : value;
    }
}

INLINE void predict_block(Sample *out, ptrdiff_t stride, const Sample *border, int log2_size,
                          int mode, int filter_edges, int bit_depth) {
    const int size = 1 << log2_size;
    if (mode == INTRA_PLANAR)
        predict_planar(out, stride, border, log2_size);
    else if (mode == INTRA_DC)
        predict_dc(out, stride, border, log2_size, filter_edges);
    else if (size == 4)
        predict_angular_4x4(out, stride, border, mode);
    else if (mode >= INTRA_DIAGONAL)
        predict_angular(out, stride, border, mode, 1, size);
    else
        predict_angular(out, stride, border, mode, -1, size);

    if (mode == INTRA_VERTICAL && filter_edges)
        smooth_edge(out, stride, border, 1, size, bit_depth);
    else if (mode == INTRA_HORIZONTAL && filter_edges)
        smooth_edge(out, 1, border, -1, size, bit_depth);
}

KERNEL void predict_intra(Sample *out, ptrdiff_t stride, const Sample *border, int log2_size,
                          int mode, int filter_edges, int bit_depth) {
    WITH_CONSTANT_SIZE(
        log2_size, predict_block(out, stride, border, LOG2_SIZE, mode, filter_edges, bit_depth));
}

void install_intra_avx2(Dsp *table) {
    for (int mode = INTRA_DC + 1; mode < MODES; mode++) {
        tabulate_direction(&directions[mode], mode);
        tabulate_small_direction(&small_directions[mode], mode);
    }
    table->predict_intra = predict_intra;
}
#endif
