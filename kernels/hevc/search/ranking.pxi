"""A short list of options, kept in order of their cost."""


cdef inline void rank(Ranking* ranking, int option, Cost cost) noexcept nogil:
    """Enters an option by its cost. On a tie the earlier option stays ahead."""
    cdef int place = ranking.count
    while place and ranking.costs[place - 1] > cost:
        ranking.options[place] = ranking.options[place - 1]
        ranking.costs[place] = ranking.costs[place - 1]
        place -= 1
    ranking.options[place], ranking.costs[place] = option, cost
    ranking.count += 1
