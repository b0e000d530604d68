"""The shortcuts of the tree search: in which order a node tries its splits, and which it spares."""


cdef struct NodeSearch:
    const Node* node
    const NodeSearch* parent  # NULL at the root
    int level  # of the recursion
    int qp
    int allowed  # a bit for each split
    bint must_split
    int smallest_side  # that the partition guide allows
    int trying  # the split in hand
    Cost ceiling  # at this cost, the split that led here has lost
    Cost best
    int best_split
    Cost costs[6]  # by split. Of one that was given up, as it was heading; NO_COST if untried.
    Visit* visit
    # Of the unsplit CU.
    Cost promise
    Cost rate
    bint is_intra
    int mode  # as `inspect` counts them
    bint has_residual
    int visits  # before this one
    int earlier_split


cdef int[5] SPLIT_ORDER = [QUAD_SPLIT, HALF_ROWS, HALF_COLUMNS, THREE_ROWS, THREE_COLUMNS]


cdef bint _cuts_across_texture(Search* search, Block block, bint is_vertical) noexcept nogil:
    """Whether the source changes far less from one part of a split to the next than along them."""
    cdef int64_t[2] changes = [0, 0]
    cdef const Slopes* slopes
    cdef int x, y
    for y in range(block.y, block.y + block.height, 4):
        for x in range(block.x, block.x + block.width, 4):
            slopes = slopes_at(search, x, y)
            changes[0] += slopes.down_squared
            changes[1] += slopes.across_squared
    return 100 * changes[is_vertical] < search.effort.texture_ratio * changes[not is_vertical]


cdef bint is_worth_splitting(Search* search, const NodeSearch* here, int split) noexcept nogil:
    cdef const Effort* effort = search.effort
    cdef Block block = here.node.site.block
    cdef Cost unsplit = here.costs[NO_SPLIT]
    cdef bint is_chroma = here.node.tree == CHROMA_TREE
    # Chroma's trees take little time, and its CUs few bits.
    cdef Cost promise = here.promise << 2 * is_chroma
    if unsplit == NO_COST:
        return here.best == NO_COST or overhangs(search.context, block)
    if split == QUAD_SPLIT:
        return promise >= effort.quad_floor * ONE_BIT
    # A larger node takes longer to search, and a dear one is left to the quad split.
    promise = 16 * promise // max(block.width, block.height, 16)
    if max(block.width, block.height) > effort.largest_mtt_size or (
        unsplit > effort.mtt_ceiling * ONE_BIT and here.node.depth == 0 and not is_chroma
        and is_allowed(here.allowed, QUAD_SPLIT)
    ):
        return False
    if promise < (effort.binary_floor if split < THREE_ROWS else effort.ternary_floor) * ONE_BIT:
        return False
    if split >= THREE_ROWS and is_allowed(here.allowed, split - 2) and not is_within(
        here.costs[split - 2], here.best, effort.ternary_margin
    ):
        return False
    return not (
        here.is_intra and not is_chroma and _cuts_across_texture(search, block, split & 1)
    )
