"""Short lists: the cheapest few of some alternatives, each known by a number."""


cdef extern from * nogil:
    const Cost NO_COST "((int64_t)1 << 56)"  # above any cost, with room to add and scale


cdef enum:
    MAX_RANKED = 16


cdef struct Ranking:
    int count
    int limit
    Cost costs[MAX_RANKED]  # the cheapest first
    int entries[MAX_RANKED]


cdef inline void start_ranking(Ranking* ranking, int limit) noexcept nogil:
    ranking.count, ranking.limit, ranking.costs[0] = 0, limit, NO_COST


cdef inline bint would_rank(const Ranking* ranking, Cost cost) noexcept nogil:
    return ranking.count < ranking.limit or (
        ranking.count > 0 and cost < ranking.costs[ranking.count - 1]
    )


cdef inline int next_slot(const Ranking* ranking) noexcept nogil:
    """Where entries index an array of `limit` things: the index that the next to rank may take."""
    return ranking.count if ranking.count < ranking.limit else ranking.entries[ranking.count - 1]


cdef inline void rank(Ranking* ranking, Cost cost, int entry) noexcept nogil:
    if not would_rank(ranking, cost):
        return
    cdef int place = min(ranking.count, ranking.limit - 1)
    ranking.count = place + 1
    while place and cost < ranking.costs[place - 1]:
        ranking.costs[place] = ranking.costs[place - 1]
        ranking.entries[place] = ranking.entries[place - 1]
        place -= 1
    ranking.costs[place], ranking.entries[place] = cost, entry


cdef inline bint is_within(Cost cost, Cost best, int percent) noexcept nogil:
    """Whether a cost exceeds the best by no more than a margin."""
    return best >= NO_COST or cost < NO_COST and 100 * cost <= (100 + percent) * best


cdef inline int count_within(const Ranking* ranking, Cost best, int percent) noexcept nogil:
    cdef int count = 0
    while count < ranking.count and is_within(ranking.costs[count], best, percent):
        count += 1
    return count
