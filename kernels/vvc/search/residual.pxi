"""Takes one transform block from its residual to its levels.

Distortion is reckoned on the coefficients, so that only a CU's winner is ever rebuilt.
"""


cdef inline void find_spectrum(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const int16_t* residual, Spectrum* out,
) noexcept nogil:
    """The coefficients under the transforms that the CU has chosen."""
    cdef Spectrum primary
    if uses_secondary(cu, component):
        transform_block(context, cu, index, component, residual, &primary)
        transform_again(context, cu, index, component, &primary, out)
    else:
        transform_block(context, cu, index, component, residual, out)


cdef inline bint tries_skipping(
    const Search* search, const CodingUnit* cu, int index, int component
) noexcept nogil:
    cdef Block area = transform_area(cu, index, component)
    return (
        not cu.secondary
        and may_skip_transform(search.context, cu, area, component > 0)
        and max(area.width, area.height) << subsampling(component) <= search.effort.skipped_size
    )


cdef Cost choose_spectrum(
    const Search* search, CodingUnit* cu, int index, int component, const int16_t* residual,
    int64_t worth, Spectrum* out,
) noexcept nogil:
    """Transforms a residual, or skips that if it seems cheaper. Returns the guess at its cost."""
    cdef const SliceContext* context = search.context
    cdef TransformBlock* block = &cu.units[index].blocks[component]
    cdef Spectrum skipped
    block.skips_transform = cu.intra.is_differential[component > 0]
    find_spectrum(context, cu, index, component, residual, out)
    cdef Cost guess = estimate_block(context, cu, index, component, out, worth), other
    if block.skips_transform or not tries_skipping(search, cu, index, component):
        return guess
    block.skips_transform = True
    transform_block(context, cu, index, component, residual, &skipped)
    other = estimate_block(context, cu, index, component, &skipped, worth)
    other += max(flag_rate(search, TRANSFORM_SKIP_FLAG + (component > 0)), ONE_BIT)
    block.skips_transform = other < guess
    if block.skips_transform:
        out[0] = skipped
    return min(guess, other)


cdef inline int _coded_flag_model(const CodingUnit* cu, int index, int component) noexcept nogil:
    if component == 0:
        return TU_Y_CODED_FLAG + (2 if cu.intra.cut != UNCUT else 0)
    if component == 1:
        return TU_CB_CODED_FLAG
    return TU_CR_CODED_FLAG + cu.units[index].blocks[1].is_coded


cdef Cost code_spectrum(
    Search* search, CodingUnit* cu, int index, int component, const Spectrum* spectrum,
    int64_t worth,
) noexcept nogil:
    """Sets a block's levels, and returns the cost of the distortion that they leave."""
    cdef TransformBlock* block = &cu.units[index].blocks[component]
    cdef Block area = transform_area(cu, index, component)
    block.levels = search.free_levels
    cdef Cost cost = quantise_block(
        search.context, &search.statistics.rates, cu, index, component, spectrum, worth,
        flag_rate(search, _coded_flag_model(cu, index, component)),
    )
    if not block.is_coded:
        block.skips_transform, block.bits = False, 0
        return cost
    search.free_levels += level_stride(area.width) * min(area.height, MAX_CODED_SIZE)
    return cost - block.bits


cdef inline void find_residual(
    const Search* search, const CodingUnit* cu, int index, int component, const Window* prediction,
    int16_t* out,
) noexcept nogil:
    """`prediction` starts at the CU's corner."""
    cdef Block area = transform_area(cu, index, component)
    cdef Block whole = in_component(cu.site.block, component)
    cdef int x = area.x - whole.x, y = area.y - whole.y
    subtract_blocks(
        out, plane_at(search.source.planes[component], x, y),
        plane_at(prediction.planes[component], x, y), area,
    )
