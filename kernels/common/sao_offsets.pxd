"""The best sample adaptive offsets for a block's errors. HEVC and VVC code them alike."""

from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t

from viewlab.kernels.common.arithmetic cimport clip


cdef enum:
    BANDS = 4  # the grouping by bands follows the four edge classes
    GROUPINGS = 5
    BAND_COUNT = 32
    GROUP_COUNT = 4 * BANDS + BAND_COUNT


cdef struct OffsetErrors:
    # Of one component: the errors in each category of each edge class, and then in each band.
    int32_t sums[GROUP_COUNT]
    int32_t counts[GROUP_COUNT]


cdef struct OffsetPrices:
    int64_t error  # of one squared error
    int64_t bit
    int largest  # offset


cdef inline int group_of(int grouping, int index) noexcept nogil:
    return 4 * grouping + (index & (BAND_COUNT - 1))


cdef inline int64_t offset_error_change(
    const OffsetErrors* errors, int group, int64_t offset
) noexcept nogil:
    return offset * (offset * errors.counts[group] - 2 * <int64_t>errors.sums[group])


cdef inline int64_t error_change_by_offsets(
    const OffsetErrors* errors, bint are_bands, int position, const int16_t* offsets
) noexcept nogil:
    """`position` is the first band, or the edge class."""
    cdef int64_t total = 0
    cdef int i, group
    for i in range(4):
        group = group_of(BANDS, position + i) if are_bands else group_of(position, i)
        total += offset_error_change(errors, group, offsets[i])
    return total


cdef inline int64_t best_offset(
    const OffsetErrors* errors, const OffsetPrices* prices, int grouping, int index, int16_t* chosen
) noexcept nogil:
    """Chooses the offset of one category or band, and returns the change in cost."""
    cdef int group = group_of(grouping, index), size, bits
    cdef int64_t total = errors.sums[group], count = errors.counts[group], cost, best = INT64_MAX
    cdef int sign = (1 if total > 0 else -1) if grouping == BANDS else (1 if index < 2 else -1)
    cdef int mean = (2 * sign * total + count) // (2 * count) if count else 0
    for size in range(clip(mean, 0, prices.largest) + 1):
        bits = size + (size < prices.largest) + (grouping == BANDS and size > 0)
        cost = prices.error * offset_error_change(errors, group, sign * size) + prices.bit * bits
        if cost < best:
            best, chosen[0] = cost, sign * size
    return best


cdef inline int64_t best_edge_offsets(
    const OffsetErrors* errors, const OffsetPrices* prices, int edge_class, int16_t* offsets
) noexcept nogil:
    """The cost leaves out the bits of the class, which Cb and Cr share."""
    cdef int64_t total = 0
    cdef int category
    for category in range(4):
        total += best_offset(errors, prices, edge_class, category, &offsets[category])
    return total


cdef inline int64_t best_band_offsets(
    const OffsetErrors* errors, const OffsetPrices* prices, int* first_band, int16_t* offsets
) noexcept nogil:
    cdef int64_t[BAND_COUNT] costs
    cdef int16_t[BAND_COUNT] by_band
    cdef int64_t cost, best = INT64_MAX
    cdef int band, i
    for band in range(BAND_COUNT):
        costs[band] = best_offset(errors, prices, BANDS, band, &by_band[band])
    for band in range(BAND_COUNT):
        cost = 0
        for i in range(4):
            cost += costs[(band + i) % BAND_COUNT]
        if cost < best:
            best, first_band[0] = cost, band
    for i in range(4):
        offsets[i] = by_band[(first_band[0] + i) % BAND_COUNT]
    return best + 5 * prices.bit
