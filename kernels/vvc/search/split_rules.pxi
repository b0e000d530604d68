"""The shortcuts of the tree search: in which order a node tries its splits, and which it spares."""


cdef struct NodeSearch:
    const Node* node
    int level  # of the recursion
    int qp
    int allowed  # a bit for each split
    Cost ceiling  # at this cost, the split that led here has lost
    Cost best
    int best_split
    Cost costs[6]  # by split. Of one that was given up, as it was heading; NO_COST if untried.
    Cost distortion  # of the unsplit CU, as are the next two
    const Visit* visit
    bint is_skipped
    bint is_intra
    bint has_levels


cdef int[5] SPLIT_ORDER = [QUAD_SPLIT, HALF_ROWS, HALF_COLUMNS, THREE_ROWS, THREE_COLUMNS]


cdef bint is_worth_splitting(Search* search, const NodeSearch* here, int split) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef int floor = effort.split_floor
    if here.best >= NO_COST:
        return True
    if here.is_skipped:
        floor = floor * effort.skip_floor_gain // 10
    if min(here.best, here.ceiling) < floor * ONE_BIT:
        return False
    if split >= THREE_ROWS and is_allowed(here.allowed, split - 2):
        return is_within(here.costs[split - 2], here.best, effort.ternary_margin)
    return True
