"""Draws up a short list of the wedgelets that fit a depth block, by weighted squared error."""


cdef enum:
    MOMENT_SHIFT = 32


cdef struct RowSums:
    # Along each row of a block, the running sum of importance, and above MOMENT_SHIFT that of
    # importance times depth.
    int size
    int64_t total
    int64_t running[16][17]


cdef void _sum_rows(
    const Search* search, TreeNode node, Plane source, RowSums* sums
) noexcept nogil:
    """A 32x32 block is summed in squares of 2x2, as its patterns are."""
    cdef int x, y, shift = node.log2_size == 5, side = 1 << node.log2_size
    cdef const uint8_t* importance
    cdef int64_t total = 0
    sums.size = side >> shift
    memset(sums.running, 0, sums.size * sizeof(sums.running[0]))
    for y in range(side):
        importance = importance_at(search, node.x, node.y + y)
        for x in range(side):
            sums.running[y >> shift][1 + (x >> shift)] += importance[x] * (
                1 + (<int64_t>source.samples[y * source.stride + x] << MOMENT_SHIFT)
            )
    for y in range(sums.size):
        for x in range(sums.size):
            sums.running[y][x + 1] += sums.running[y][x]
        total += sums.running[y][sums.size]
    sums.total = total


cdef inline int64_t _marked_sums(const RowSums* sums, const uint16_t* rows) noexcept nogil:
    """In each row, a wedgelet marks a run that starts at one end."""
    cdef int64_t total = 0
    cdef int y, row
    for y in range(sums.size):
        row = rows[y]
        if row & 1:
            total += sums.running[y][floor_log2(row) + 1]
        elif row:
            total += sums.running[y][sums.size] - sums.running[y][floor_log2(row & -row)]
    return total


cdef inline int _corners_of(const uint16_t* rows, int size) noexcept nogil:
    """The three corners of a pattern that decide what its segments are predicted from."""
    return (rows[0] & 1) | (rows[0] >> (size - 1)) << 1 | (rows[size - 1] & 1) << 2


cdef inline void _keep_best(Ranking* ranking, int option, Cost cost, int most) noexcept nogil:
    if ranking.count < most or cost < ranking.costs[most - 1]:
        rank(ranking, option, cost)
        ranking.count = min(ranking.count, most)


cdef void rank_wedgelets(
    const Search* search, TreeNode node, Plane source, const Border* border, Ranking* rankings
) noexcept nogil:
    """Fills two lists: for segments at their means, and for segments as they are predicted."""
    cdef const WedgeletSet* wedgelets = wedgelets_of(node.log2_size)
    cdef int[8][2] predicted
    cdef RowSums sums
    cdef Mask mask
    cdef int index, last = (1 << node.log2_size) - 1, most = search.effort.wedgelet_trials
    cdef int64_t marked, weight, moment, other, lead
    cdef const int* depths
    for index in range(8):
        mask.rows[0] = (index & 1) | <uint64_t>(index >> 1 & 1) << last
        mask.rows[last] = index >> 2
        predict_segment_depths(border, &mask, predicted[index])
    _sum_rows(search, node, source, &sums)
    cdef int64_t all_weight = <uint32_t>sums.total, all_moment = sums.total >> MOMENT_SHIFT
    cdef int64_t mean = (all_moment << 4) // all_weight
    rankings[0].count = rankings[1].count = 0
    for index in range(wedgelets.count):
        marked = _marked_sums(&sums, wedgelets.rows[index])
        weight, moment = <uint32_t>marked, marked >> MOMENT_SHIFT
        other = all_weight - weight
        lead = ((moment << 4) - mean * weight) >> 1
        _keep_best(&rankings[0], index, -(lead * lead // max(weight * other >> 4, 1)), most)
        depths = predicted[_corners_of(wedgelets.rows[index], sums.size)]
        _keep_best(
            &rankings[1], index,
            depths[1] * (depths[1] * weight - 2 * moment)
            + depths[0] * (depths[0] * other - 2 * (all_moment - moment)),
            most,
        )
