"""The adaptive loop filter: classes, luma, chroma and the correction across them (H.266, 8.8.5)."""


cdef enum:
    ALF_WIDTH = 4 * CLASS_STRIDE
    ALF_PAIRS = (ALF_WIDTH >> 1) + 2


cdef enum:
    # The directions of the Laplacians.
    DOWN
    ACROSS
    FALLING
    RISING


cdef void _add_laplacians(
    int* sums, const Sample* row, ptrdiff_t up, ptrdiff_t down, int count
) noexcept nogil:
    """Adds those of every second sample of a row to ALF_PAIRS sums for each direction."""
    cdef const Sample* at
    cdef int pair
    for pair in range(count):
        at = row + 2 * pair
        sums[DOWN * ALF_PAIRS + pair] += abs(2 * at[0] - at[-up] - at[down])
        sums[ACROSS * ALF_PAIRS + pair] += abs(2 * at[0] - (at - 1)[0] - at[1])
        sums[FALLING * ALF_PAIRS + pair] += abs(2 * at[0] - at[-up - 1] - at[down + 1])
        sums[RISING * ALF_PAIRS + pair] += abs(2 * at[0] - at[-up + 1] - at[down - 1])


cdef inline int _class_of(const int* sums, int activity_scale, int bit_depth) noexcept nogil:
    cdef int64_t high = max(sums[DOWN], sums[ACROSS]), low = min(sums[DOWN], sums[ACROSS])
    cdef int64_t slanted_high = max(sums[FALLING], sums[RISING])
    cdef int64_t slanted_low = min(sums[FALLING], sums[RISING])
    cdef bint is_slanted = slanted_high * low > high * slanted_low
    if is_slanted:
        high, low = slanted_high, slanted_low
    cdef int strength = <int>(high > 2 * low) + <int>(2 * high > 9 * low)
    cdef int activity = (sums[DOWN] + sums[ACROSS]) * activity_scale >> (bit_depth - 1)
    cdef int index = ALF_ACTIVITY_CLASSES[min(activity, 15)]
    if strength:
        index += 5 * (strength + (0 if is_slanted else 2))
    return 4 * index + 2 * (sums[FALLING] <= sums[RISING]) + (sums[DOWN] <= sums[ACROSS])


cdef void alf_classify(
    uint8_t* classes, const Sample* samples, ptrdiff_t stride, int width, int height, int boundary,
    int bit_depth,
) noexcept nogil:
    cdef int[4 * ALF_PAIRS] columns
    cdef int[4] sums
    cdef const int* pairs
    cdef int top, y, block, direction, first, last
    for top in range(0, height, 4):
        first = top if top == boundary else top - 2
        last = top + 4 if top + 4 == boundary else top + 6
        memset(columns, 0, sizeof(columns))
        for y in range(first, last):
            _add_laplacians(
                columns, samples + y * stride - 2 + (y & 1), 0 if y == boundary else stride,
                0 if y + 1 == boundary else stride, width // 2 + 2,
            )
        for block in range(width // 4):
            for direction in range(4):
                pairs = &columns[direction * ALF_PAIRS + 2 * block]
                sums[direction] = pairs[0] + pairs[1] + pairs[2] + pairs[3]
            classes[block] = _class_of(sums, 2 if last - first == 8 else 3, bit_depth)
        classes += CLASS_STRIDE


cdef inline void _filter_run(
    Sample* out, const Sample* samples, ptrdiff_t stride, int count, const AlfFilter* filter,
    const int8_t* places, int tap_count, int reach, int bit_depth,
) noexcept nogil:
    """Filters part of a row with one filter."""
    cdef int[ALF_WIDTH] sums
    cdef int x, tap, limit, shift = ALF_SHIFT if reach else ALF_SHIFT + 3
    cdef ptrdiff_t step
    for x in range(count):
        sums[x] = 0
    for tap in range(tap_count):
        step = places[2 * tap] + min(places[2 * tap + 1], reach) * stride
        limit = filter.limits[tap]
        for x in range(count):
            sums[x] += filter.taps[tap] * <int16_t>(
                clip(samples[x + step] - samples[x], -limit, limit)
                + clip(samples[x - step] - samples[x], -limit, limit)
            )
    for x in range(count):
        out[x] = clip_sample(samples[x] + round_shift(sums[x], shift), bit_depth)


cdef void alf_luma(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
    int height, const uint8_t* classes, const AlfFilterSet* filters, int boundary, int bit_depth,
) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(0, width, 4):
            _filter_run(
                out + y * out_stride + x, samples + y * stride + x, stride, 4,
                &filters.filters[classes[(y >> 2) * CLASS_STRIDE + (x >> 2)]], ALF_LUMA_PLACES[0],
                12, alf_reach(y, boundary), bit_depth,
            )


cdef void alf_chroma(
    Sample* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride, int width,
    int height, const AlfFilter* filter, int boundary, int bit_depth,
) noexcept nogil:
    cdef int y
    for y in range(height):
        _filter_run(
            out + y * out_stride, samples + y * stride, stride, width, filter, ALF_CHROMA_PLACES[0],
            6, alf_reach(y, boundary), bit_depth,
        )


cdef void alf_across(
    Sample* out, ptrdiff_t out_stride, const Sample* luma, ptrdiff_t luma_stride, int width,
    int height, const int16_t* taps, int boundary, int bit_depth,
) noexcept nogil:
    cdef ptrdiff_t[7] steps
    cdef int x, y, tap, reach, total, half = 1 << (bit_depth - 1)
    for y in range(height):
        reach = alf_reach(2 * y, boundary)
        for tap in range(7):
            steps[tap] = clip(ALF_ACROSS_PLACES[tap][1], -reach, reach) * luma_stride
            steps[tap] += ALF_ACROSS_PLACES[tap][0]
        for x in range(width):
            total = 0
            for tap in range(7):
                total += taps[tap] * (luma[2 * x + steps[tap]] - luma[2 * x])
            total = clip(round_shift(total, ALF_SHIFT), -half, half - 1)
            out[x] = clip_sample(out[x] + total, bit_depth)
        out += out_stride
        luma += 2 * luma_stride


cdef void install_vvc_alf(VvcDsp* table) noexcept:
    table.alf_classify = alf_classify
    table.alf_luma = alf_luma
    table.alf_chroma = alf_chroma
    table.alf_across = alf_across
