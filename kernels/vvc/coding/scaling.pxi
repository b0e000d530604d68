"""Scales levels to coefficients (8.7.3)."""


cdef enum:
    FLAT_WEIGHT = 16
    FIRST_MATRIX_WITH_DC = 14


cdef struct Scaling:
    int scale
    int shift  # down; it may be negative
    const uint8_t* matrix  # NULL if it is flat
    int log2_matrix_size
    int dc_weight


cdef inline bint uses_secondary(const CodingUnit* cu, int component) noexcept nogil:
    return cu.secondary != 0 and (component == 0 or not has_luma(cu))


cdef Scaling scaling_of(
    const SliceContext* context, const CodingUnit* cu, int index, int component
) noexcept nogil:
    cdef const TransformUnit* unit = &cu.units[index]
    cdef Block area = transform_area(cu, index, component)
    cdef int qp = qp_of(cu, unit, component) + qp_depth_offset(context)
    cdef int log2_area = floor_log2(area.width * area.height), matrix
    cdef bint is_dependent = context.parameters.sh_dep_quant_used_flag
    cdef Scaling scaling = Scaling(0, 0, NULL, 0, 0)
    if unit.blocks[component].skips_transform:
        qp = max(qp, context.sequence.min_skipped_qp)
        scaling.scale, scaling.shift = LEVEL_SCALES[0][qp % 6], 10 - qp // 6
        return scaling
    qp += is_dependent
    scaling.scale = LEVEL_SCALES[log2_area & 1][qp % 6]
    scaling.shift = context.sequence.bit_depth + (log2_area + 1) // 2 - 5 + is_dependent - qp // 6
    if context.matrices != NULL and not (
        uses_secondary(cu, component)
        and context.sequence.sps_scaling_matrix_for_lfnst_disabled_flag
    ):
        matrix = MATRIX_IDS[cu.mode != MODE_INTRA][component][
            floor_log2(max(area.width, area.height)) - 1
        ]
        scaling.matrix = context.matrices.values[matrix]
        scaling.log2_matrix_size = 1 if matrix < 2 else 2 if matrix < 8 else 3
        scaling.dc_weight = scaling.matrix[0]
        if matrix >= FIRST_MATRIX_WITH_DC:
            scaling.dc_weight = context.matrices.dc[matrix - FIRST_MATRIX_WITH_DC]
    return scaling


cdef inline int16_t _saturated(int value) noexcept nogil:
    return clip(value, INT16_MIN, INT16_MAX)


cdef inline int16_t _scaled(int16_t level, int16_t factor, int shift) noexcept nogil:
    if shift > 0:
        return _saturated((level * factor + (1 << (shift - 1))) >> shift)
    return _saturated(_saturated(level * factor) << -shift)


cdef void scale_levels(
    int16_t* out, int out_stride, const TransformBlock* block, Block area, const Scaling* scaling
) noexcept nogil:
    cdef const int16_t* levels = block.levels
    cdef int stride = level_stride(area.width), columns = block.columns, shift = scaling.shift
    cdef int size = scaling.log2_matrix_size, factor = FLAT_WEIGHT * scaling.scale, x, y
    cdef const uint8_t* weights
    for y in range(block.rows):
        if scaling.matrix == NULL:
            for x in range(columns):
                out[y * out_stride + x] = _scaled(levels[y * stride + x], factor, shift)
            continue
        weights = scaling.matrix + (y << size >> floor_log2(area.height) << size)
        for x in range(columns):
            factor = weights[x << size >> floor_log2(area.width)] if x + y else scaling.dc_weight
            out[y * out_stride + x] = _scaled(levels[y * stride + x], factor * scaling.scale, shift)


cdef void scale_differences(
    int16_t* out, const TransformBlock* block, Block area, const Scaling* scaling, bint is_vertical
) noexcept nogil:
    """BDPCM: each level is coded against the one before it."""
    cdef int x, y, at
    for y in range(area.height):
        for x in range(area.width):
            at = y * area.width + x
            out[at] = block.levels[at] if x < block.columns and y < block.rows else 0
            if y if is_vertical else x:
                out[at] = _saturated(out[at] + out[at - (area.width if is_vertical else 1)])
    for at in range(area.width * area.height):
        out[at] = _scaled(out[at], FLAT_WEIGHT * scaling.scale, scaling.shift)
