"""Intra block copy: its vector candidates (8.6.2) and its prediction (8.6.3)."""


cdef enum:
    COPY_BUFFER_AREA = 256 * 128


cdef void build_copy_list(
    MergeList* merge, const SliceContext* context, const Site* site, const History* history,
    int wanted,
) noexcept nogil:
    cdef Motion zero = no_motion()
    cdef int age
    merge.count, merge.wanted, merge.origin, merge.left, merge.above = 0, wanted, 0, NULL, NULL
    if site.block.width * site.block.height > 16:
        merge.left = neighbour_motion(context, site, LEFT, MODE_COPY)
        merge.above = neighbour_motion(context, site, ABOVE, MODE_COPY)
    _add_unless_like(merge, merge.left, NULL, NULL)
    _add_unless_like(merge, merge.above, merge.left, NULL)
    if history.count:
        _add_unless_like(merge, &history.entries[history.count - 1], merge.left, merge.above)
    for age in range(1, history.count):
        add_candidate(merge, &history.entries[history.count - 1 - age])
    while not is_full(merge):
        add_candidate(merge, &zero)


cdef inline Position copy_source(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Where the copied block lies. The standard's buffer holds the row's last CTUs in a ring."""
    cdef Block block = cu.site.block
    cdef int size = ctu_size(context), ring = COPY_BUFFER_AREA // size
    cdef int end = (block.x & -size) + size
    return Position(
        end - ring + ((block.x + (cu.motion.vectors[0].x >> 4) - end) & (ring - 1)),
        (block.y & -size) + ((block.y + (cu.motion.vectors[0].y >> 4)) & (size - 1)),
    )


cdef bint can_copy(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether the copied block lies in the tile and the row of CTUs, and not over the CU."""
    cdef Block block = cu.site.block
    cdef Position source = copy_source(context, cu)
    cdef const PictureData* picture = context.picture.data
    cdef int size = ctu_size(context)
    return (
        source.x >= cu.site.seen.left
        and source.x + block.width <= min((block.x & -size) + size, picture.width)
        and source.y + block.height <= min((block.y & -size) + size, picture.height)
        and (source.x + block.width <= block.x or source.y + block.height <= block.y)
    )


cdef void predict_by_copy(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    cdef Position source = copy_source(context, cu)
    cdef Block area
    cdef int component
    for component in range(3 if has_chroma(context, cu) else 1):
        area = in_component(cu.site.block, component)
        copy_block(
            out.planes[component],
            component_at(&context.picture.data.samples, component, source.x, source.y),
            area.width, area.height,
        )
