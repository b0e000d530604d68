"""How a CU is cut into transform units (7.3.11.9)."""


cdef inline void _add_unit(CodingUnit* cu, Site site) noexcept nogil:
    cdef TransformUnit* unit = &cu.units[cu.unit_count]
    cdef int component
    unit.site, unit.is_joint = site, False
    for component in range(3):
        unit.blocks[component].is_coded = unit.blocks[component].skips_transform = False
    cu.unit_count += 1


cdef void _add_units_within(CodingUnit* cu, Site site, int largest) noexcept nogil:
    cdef int width = site.block.width, height = site.block.height, half
    if max(width, height) <= largest:
        _add_unit(cu, site)
        return
    for half in range(2):
        if width > height:
            _add_units_within(cu, part_of(&site, half * width // 2, 0, width // 2, height), largest)
        else:
            _add_units_within(
                cu, part_of(&site, 0, half * height // 2, width, height // 2), largest
            )


cdef void _add_strip(CodingUnit* cu, int cut, int start, int quarters) noexcept nogil:
    cdef int width = cu.site.block.width, height = cu.site.block.height
    if cut == INTO_ROWS:
        _add_unit(cu, part_of(&cu.site, 0, start * height // 4, width, quarters * height // 4))
    else:
        _add_unit(cu, part_of(&cu.site, start * width // 4, 0, quarters * width // 4, height))


cdef void lay_out_units(const SliceContext* context, CodingUnit* cu) noexcept nogil:
    """Sets a CU's transform units, with nothing coded in them."""
    cdef int quarters, part
    cu.unit_count = 0
    if cu.intra.cut != UNCUT:
        quarters = 2 if cu.site.block.width * cu.site.block.height == 32 else 1
        for part in range(4 // quarters):
            _add_strip(cu, cu.intra.cut, part * quarters, quarters)
    elif cu.residual_cut != UNCUT:
        quarters = 4 - cu.residual_quarters if cu.is_residual_second else cu.residual_quarters
        _add_strip(cu, cu.residual_cut, 0, quarters)
        _add_strip(cu, cu.residual_cut, quarters, 4 - quarters)
    else:
        _add_units_within(cu, cu.site, context.sequence.max_tb_size)


cdef inline Block transform_area(const CodingUnit* cu, int unit, int component) noexcept nogil:
    """A transform block, in its component's own samples."""
    if component == 0:
        return cu.units[unit].site.block
    return in_component(chroma_site(cu, unit).block, component)


cdef inline bint has_levels(const TransformUnit* unit, int component) noexcept nogil:
    """Whether a block has levels of its own. A joint residual is Cb's, if both are coded."""
    return unit.blocks[component].is_coded and not (
        component == 2 and unit.is_joint and unit.blocks[1].is_coded
    )


cdef inline bint may_skip_transform(
    const SliceContext* context, const CodingUnit* cu, Block area, bint is_chroma
) noexcept nogil:
    return (
        max(area.width, area.height) <= context.sequence.max_skipped_size
        and cu.residual_cut == UNCUT
        and (is_chroma or cu.intra.cut == UNCUT)
    )


cdef inline int coded_side(
    const SliceContext* context, const CodingUnit* cu, Block area, bint is_chroma
) noexcept nogil:
    """The side of the corner in which the syntax lets a transformed block have levels."""
    if cu.residual_cut == UNCUT or is_chroma or not context.sequence.sps_mts_enabled_flag:
        return MAX_CODED_SIZE
    return 16 if max(area.width, area.height) <= 32 else MAX_CODED_SIZE
