# The one place that decides whether a block may look at another (6.4.4).
#
# A slice's part of a tile is a rectangle, and every neighbour lies in the row above a block or the
# column to its left. So what is available follows from the splits alone, and needs no map of what
# has been coded, which a search would have to undo.


cdef enum:
    # The standard's A0, A1, A2, B0, B1, B2 and B3.
    BELOW_LEFT
    LEFT
    LEFT_TOP
    ABOVE_RIGHT
    ABOVE
    ABOVE_LEFT
    ABOVE_START


cdef struct Position:
    int x
    int y


cdef inline Site ctu_site(
    const SliceContext* context, Bounds region, int x, int y
) noexcept nogil:
    """The site of a CTU in a slice's part of a tile. The block may overhang the picture."""
    cdef int size = ctu_size(context)
    cdef Site site
    site.block, site.seen = make_block(x, y, size, size), region
    site.seen.bottom = min(region.bottom, y + size)
    if context.sequence.sps_entropy_coding_sync_enabled_flag:
        site.seen.right = min(region.right, x + size)
    return site


cdef inline Site part_of(const Site* whole, int x, int y, int width, int height) noexcept nogil:
    """One of the rows or columns into which a site is split. x and y count from its corner."""
    cdef Site site
    site.block = make_block(whole.block.x + x, whole.block.y + y, width, height)
    site.seen = whole.seen
    if y:
        site.seen.right = min(site.seen.right, whole.block.x + whole.block.width)
    if x:
        site.seen.bottom = min(site.seen.bottom, whole.block.y + whole.block.height)
    return site


cdef inline bint sees_left(const Site* site) noexcept nogil:
    return site.block.x > site.seen.left


cdef inline bint sees_above(const Site* site) noexcept nogil:
    return site.block.y > site.seen.top


cdef inline int seen_above(const Site* site) noexcept nogil:
    """How many luma samples of the row above are available, from the block's first column on."""
    return site.seen.right - site.block.x if sees_above(site) else 0


cdef inline int seen_left(const Site* site) noexcept nogil:
    return site.seen.bottom - site.block.y if sees_left(site) else 0


cdef inline Position neighbour_position(Block block, int place) noexcept nogil:
    cdef Position at = Position(block.x - 1, block.y - 1)
    if place <= LEFT_TOP:
        at.y = block.y if place == LEFT_TOP else block.y + block.height - (place == LEFT)
    elif place != ABOVE_LEFT:
        at.x = block.x if place == ABOVE_START else block.x + block.width - (place == ABOVE)
    return at


cdef inline int wrapped_column(const SliceContext* context, int x) noexcept nogil:
    """The column to read. With `wraparound_mvp`, one beyond a side is at the other side."""
    cdef int width = context.picture.data.width
    if not is_on(context, TOOL_WRAPAROUND_MVP) or 0 <= x < width:
        return x
    cdef int offset = context.picture.parameters.wraparound_offset
    return clip(x + offset if x < 0 else x - offset, 0, width - 1)


cdef inline const Cell* _across_the_edge(
    const SliceContext* context, const Site* site, Position at
) noexcept nogil:
    """The rule of `wraparound_mvp`: the other side counts where its CTU has been coded."""
    cdef int x = wrapped_column(context, at.x)
    if x == at.x or not site.seen.top <= at.y < site.seen.bottom:
        return NULL
    cdef const Ctu* own = ctu_at(context.picture, site.block.x, site.block.y)
    cdef const Ctu* other = ctu_at(context.picture, x, at.y)
    if other < own and other.slice == context and other.tile == own.tile:
        return luma_cell(context.picture, x, at.y)
    return NULL


cdef inline const Cell* neighbour(
    const SliceContext* context, const Site* site, int place, bint is_chroma
) noexcept nogil:
    """The cell at one of the places round a block, or NULL if that is not available."""
    cdef Position at = neighbour_position(site.block, place)
    if site.seen.left <= at.x < site.seen.right and site.seen.top <= at.y < site.seen.bottom:
        return &context.picture.cells[is_chroma][cell_index(context.picture, at.x, at.y)]
    return NULL


cdef inline const Motion* neighbour_motion(
    const SliceContext* context, const Site* site, int place, int mode
) noexcept nogil:
    """The motion of a neighbour, or NULL unless it is available and of this mode."""
    cdef const Cell* cell = neighbour(context, site, place, False)
    if cell == NULL and is_on(context, TOOL_WRAPAROUND_MVP):
        cell = _across_the_edge(context, site, neighbour_position(site.block, place))
    if cell == NULL or cell.mode != mode:
        return NULL
    return &context.picture.motion[cell - context.picture.cells[0]]


cdef inline const Cell* cell_with(const SliceContext* context, const Motion* motion) noexcept nogil:
    """The cell to which a neighbour's motion belongs."""
    return &context.picture.cells[0][motion - context.picture.motion]


cdef inline const Motion* mergeable_motion(
    const SliceContext* context, const Site* site, int place
) noexcept nogil:
    """As `neighbour_motion`, but NULL too within the block's own merge estimation region."""
    cdef Position at = neighbour_position(site.block, place)
    if ((at.x ^ site.block.x) | (at.y ^ site.block.y)) >> (
        context.sequence.log2_parallel_merge_level
    ) == 0:
        return NULL
    return neighbour_motion(context, site, place, MODE_INTER)


cdef inline int count_flagged(
    const SliceContext* context, const Site* site, int flag
) noexcept nogil:
    """How many of the two neighbours at the block's corner have a flag (9.3.4.2.2)."""
    cdef const Cell* left = neighbour(context, site, LEFT_TOP, False)
    cdef const Cell* above = neighbour(context, site, ABOVE_START, False)
    return (
        <int>(left != NULL and left.flags & flag != 0)
        + <int>(above != NULL and above.flags & flag != 0)
    )


cdef inline bint has_mode(const Cell* cell, int mode) noexcept nogil:
    return cell != NULL and cell.mode == mode


cdef inline int count_in_mode(
    const SliceContext* context, const Site* site, int mode
) noexcept nogil:
    return (
        <int>has_mode(neighbour(context, site, LEFT_TOP, False), mode)
        + <int>has_mode(neighbour(context, site, ABOVE_START, False), mode)
    )


cdef inline bint filters_across(
    const PictureContext* picture, const Ctu* own, int x, int y
) noexcept nogil:
    """Whether the loop filters of a CTU may read the luma position, which has been coded.

    Between subpictures, only the CTU's own one has a say.
    """
    if not (0 <= x < picture.data.width and 0 <= y < picture.data.height):
        return False
    cdef const Ctu* other = ctu_at(picture, x, y)
    if other.tile != own.tile and not picture.parameters.pps_loop_filter_across_tiles_enabled_flag:
        return False
    if other.slice == own.slice:
        return True
    return picture.parameters.pps_loop_filter_across_slices_enabled_flag and (
        other.slice.parameters.subpicture == own.slice.parameters.subpicture
        or own.slice.parameters.filters_across_subpicture
    )


cdef inline bint deblocks_across(
    const PictureContext* picture, Block block, int x, int y
) noexcept nogil:
    """Deblocking changes both the block and the luma position's CTU, so both must allow it."""
    return filters_across(picture, ctu_at(picture, block.x, block.y), x, y) and filters_across(
        picture, ctu_at(picture, x, y), block.x, block.y
    )


cdef inline bint is_virtual_boundary(
    const PictureContext* picture, bint is_vertical, int position
) noexcept nogil:
    cdef const int* boundaries = picture.parameters.virtual_boundaries[is_vertical]
    return position == boundaries[0] or position == boundaries[1] or position == boundaries[2]
