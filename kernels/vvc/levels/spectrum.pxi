"""The forward transforms: the inverses of 8.7.4."""


cdef enum:
    MAX_EXPONENT = 5


cdef inline int _exponent_for(int64_t energy) noexcept nogil:
    """As many fractional bits as leave the coefficients' energy safely below 2^29."""
    return min((20 - floor_log2((energy + (energy >> 6)) >> 8 | 1)) >> 1, MAX_EXPONENT)


cdef inline void _scan_into(
    Spectrum* out, const int16_t* values, int stride, int columns, int rows
) noexcept nogil:
    out.log2_width, out.log2_height = floor_log2(columns), floor_log2(rows)
    cdef const Order* order = &ORDERS[out.log2_width][out.log2_height]
    out.kept_energy = dsp.vvc.scan_values(
        out.values, values, stride, order.places, order.count, order.is_square
    )


cdef void transform_block(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const int16_t* residual, Spectrum* out,
) noexcept nogil:
    cdef Block area = transform_area(cu, index, component)
    out.energy = dsp.vvc.energy(residual, area.width * area.height)
    if cu.units[index].blocks[component].skips_transform:
        _scan_into(out, residual, area.width, area.width, area.height)
        out.kept_energy, out.is_whole, out.exponent = out.energy, True, 0
        return

    cdef int16_t[MAX_CODED_SIZE * COEFFICIENT_STRIDE] coefficients
    cdef int across = transform_of(context, cu, component, area, False)
    cdef int down = transform_of(context, cu, component, area, True)
    cdef int columns = kept_side(across, area.width), rows = kept_side(down, area.height)
    cdef const int16_t* basis_x = FORWARD_BASES[across][floor_log2(area.width)]
    cdef const int16_t* basis_y = FORWARD_BASES[down][floor_log2(area.height)]
    out.is_whole = columns == area.width and rows == area.height
    out.exponent = _exponent_for(out.energy)
    if area.width == 1:
        dsp.vvc.forward_transform(
            coefficients, residual, area.height, 1, rows, 1, basis_y, NULL, out.exponent, False
        )
    else:
        dsp.vvc.forward_transform(
            coefficients, residual, area.width, area.height, columns, rows, basis_x, basis_y,
            out.exponent, across == DCT_2 and down == DCT_2,
        )
    _scan_into(out, coefficients, COEFFICIENT_STRIDE if area.width > 1 else 1, columns, rows)


cdef void transform_again(
    const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* primary, Spectrum* out,
) noexcept nogil:
    cdef Block area = transform_area(cu, index, component)
    cdef int mode = secondary_mode(context, cu, component, area)
    cdef bint is_large = min(area.width, area.height) >= 8
    cdef const int16_t* basis = secondary_basis(
        SECONDARY_SETS[mode + 14], cu.secondary - 1, is_large, mode > DIAGONAL,
        secondary_inputs(area) == 16,
    )
    dsp.vvc.forward_transform(
        out.values, primary.values, 48 if is_large else 16, 1, 16, 1, basis, NULL, 0, False
    )
    out.energy, out.exponent, out.is_whole = primary.energy, primary.exponent, False
    out.kept_energy = dsp.vvc.energy(out.values, 16)
    out.log2_width = out.log2_height = 2
