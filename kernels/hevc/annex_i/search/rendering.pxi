"""View-synthesis optimisation: judges a depth CU by the error of the views rendered from it."""


cdef inline bint renders_views(const Search* search) noexcept nogil:
    return search.picture.rendering != NULL and search.picture.rendering.count > 0


cdef void open_rendering(const Search* search, CuSearch* node) noexcept nogil:
    node.least_own_cost = NO_COST
    open_patch(
        search.picture.rendering, &node.patch, search.context.picture.data.samples.planes[0],
        node.blank.x, node.blank.y, 1 << node.blank.log2_size,
    )


cdef Cost rendered_cost(
    const Search* search, CuSearch* node, Plane depth, Cost distortion, Cost rate
) noexcept nogil:
    """The cost of depth whose own weighted error is `distortion`, or NO_COST if it is hopeless.

    It is negative where the views come out better than from the source's depth.
    """
    if not is_within(distortion + rate, node.least_own_cost, search.effort.render_margin):
        return NO_COST
    cdef Cost rendered = rendered_error(search.picture.rendering, &node.patch, depth) * (
        RENDERED_WEIGHT << (BIT_SHIFT - ERROR_SHIFT)
    )
    # The depth's own error keeps it true for later pictures, and for other renderers.
    return rate + ((distortion + 3 * rendered) >> 2)
