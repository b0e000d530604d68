"""The choice of transforms, and the way from levels to a residual (8.7.2, 8.7.4)."""


cdef enum:
    DCT_2
    DST_7
    DCT_8


cdef enum:
    RESIDUAL_SIZE = MAX_TB_SIZE * MAX_TB_SIZE + 16
    BASIS_SIZE = MAX_CODED_SIZE * MAX_TB_SIZE + 16


# By transform and the log2 of its size, laid out as `inverse_transform` takes them.
cdef int16_t[3][7][BASIS_SIZE] BASES


cdef int _cosine(int size, int frequency, int position) noexcept:
    cdef int phase = frequency * (MAX_TB_SIZE // size) * (2 * position + 1) % 256
    phase = min(phase, 256 - phase)
    return -COSINES[128 - phase] if phase > 64 else COSINES[phase]


cdef int _sine(int size, int frequency, int position) noexcept:
    cdef int half_turn = 2 * size + 1, phase = (2 * frequency + 1) * (position + 1)
    cdef int sign = -1 if phase // half_turn & 1 else 1
    phase = min(phase % half_turn, half_turn - phase % half_turn)
    return sign * SINES[size - 5 + phase] if phase else 0


cdef void _build_bases() noexcept:
    cdef int log2_size, size, frequency, position, at
    for log2_size in range(1, 7):
        size = 1 << log2_size
        for frequency in range(min(size, MAX_CODED_SIZE)):
            for position in range(size):
                at = (frequency & -2) * size + 2 * position + (frequency & 1)
                BASES[DCT_2][log2_size][at] = _cosine(size, frequency, position)
                if 4 <= size <= 32:
                    BASES[DST_7][log2_size][at] = _sine(size, frequency, position)
                    BASES[DCT_8][log2_size][at] = (1 - 2 * (frequency & 1)) * _sine(
                        size, frequency, size - 1 - position
                    )


_build_bases()


cdef int transform_of(
    const SliceContext* context, const CodingUnit* cu, int component, Block area, bint is_down
) noexcept nogil:
    """The transform along a block's rows or down its columns (8.7.4.1)."""
    cdef int side = area.height if is_down else area.width
    if component or cu.secondary or not context.sequence.sps_mts_enabled_flag:
        return DCT_2
    if cu.transforms:
        return DST_7 + ((cu.transforms - 1) >> is_down & 1)
    if cu.residual_cut != UNCUT:
        if max(area.width, area.height) > 32:
            return DCT_2
        if cu.is_residual_second or (cu.residual_cut == INTO_ROWS) != is_down:
            return DST_7
        return DCT_8
    if cu.intra.cut != UNCUT or (
        cu.mode == MODE_INTRA
        and not cu.intra.uses_matrix
        and not context.sequence.sps_explicit_mts_intra_enabled_flag
    ):
        return DST_7 if 4 <= side <= 16 else DCT_2
    return DCT_2


cdef inline int secondary_inputs(Block area) noexcept nogil:
    """How many coefficients LFNST codes."""
    return 8 if area.width == area.height and area.width <= 8 else 16


cdef int secondary_mode(
    const SliceContext* context, const CodingUnit* cu, int component, Block area
) noexcept nogil:
    """The intra mode that chooses LFNST's matrices."""
    cdef int mode = cu.intra.chroma if component else luma_direction(cu)
    if mode >= FROM_LUMA:
        mode = mode_from_luma(context, cu)
    if cu.intra.cut != UNCUT:
        area = cu.site.block
    return widened(mode, area.width, area.height)


cdef int _undo_secondary(int16_t* coefficients, Block area, int mode, int choice) noexcept nogil:
    """Spreads the first coefficients over a corner of 4x4 or 8x8, and returns its side."""
    cdef int side = 8 if min(area.width, area.height) >= 8 else 4, count = 48 if side == 8 else 16
    cdef int kind = SECONDARY_SETS[mode + 14], i, j, x, y
    cdef const Scan* scan = &SCANS[2][2]
    cdef const int8_t* bases = SECONDARY_16[kind][choice][0]
    cdef int16_t value
    cdef int[48] sums
    if side == 8:
        bases = SECONDARY_48[kind][choice][0]
    for j in range(48):
        sums[j] = 64
    for i in range(secondary_inputs(area)):
        value = coefficients[scan.ys[i] * COEFFICIENT_STRIDE + scan.xs[i]]
        for j in range(count if value else 0):
            sums[j] += value * bases[i * count + j]
    for y in range(4, side):
        memset(&coefficients[y * COEFFICIENT_STRIDE + 4], 0, 4 * sizeof(int16_t))
    j = 0
    for y in range(side):
        for x in range(side if y < 4 else 4):
            i = x * COEFFICIENT_STRIDE + y if mode > DIAGONAL else y * COEFFICIENT_STRIDE + x
            coefficients[i] = _saturated(sums[j] >> 7)
            j += 1
    return side


cdef void _invert_line(
    int16_t* residual, const int16_t* coefficients, int step, int count, const int16_t* basis,
    int size, int bit_depth,
) noexcept nogil:
    """The one stage of a block that is a single row or column."""
    cdef int position, frequency, total, shift = 21 - bit_depth
    for position in range(size):
        total = 1 << (shift - 1)
        for frequency in range(count):
            total += coefficients[frequency * step] * basis[
                (frequency & -2) * size + 2 * position + (frequency & 1)
            ]
        residual[position] = _saturated(total >> shift)


cdef void rebuild_residual(
    const SliceContext* context, const CodingUnit* cu, int index, int component, int16_t* residual
) noexcept nogil:
    """The packed residual of a block that has levels."""
    cdef const TransformBlock* block = &cu.units[index].blocks[component]
    cdef Block area = transform_area(cu, index, component)
    cdef Scaling scaling = scaling_of(context, cu, index, component)
    if cu.intra.is_differential[component > 0]:
        scale_differences(
            residual, block, area, &scaling,
            (cu.intra.chroma if component else cu.intra.luma) == VERTICAL,
        )
        return
    if block.skips_transform:
        memset(residual, 0, area.width * area.height * sizeof(int16_t))
        scale_levels(residual, area.width, block, area, &scaling)
        return

    cdef int16_t[MAX_CODED_SIZE * COEFFICIENT_STRIDE + 16] coefficients
    cdef int columns = block.columns, rows = block.rows, bit_depth = context.sequence.bit_depth
    cdef const int16_t* across = BASES[transform_of(context, cu, component, area, False)][
        floor_log2(area.width)
    ]
    cdef const int16_t* down = BASES[transform_of(context, cu, component, area, True)][
        floor_log2(area.height)
    ]
    scale_levels(coefficients, COEFFICIENT_STRIDE, block, area, &scaling)
    if uses_secondary(cu, component):
        columns = rows = _undo_secondary(
            coefficients, area, secondary_mode(context, cu, component, area), cu.secondary - 1
        )
    if area.height == 1:
        _invert_line(residual, coefficients, 1, columns, across, area.width, bit_depth)
    elif area.width == 1:
        _invert_line(residual, coefficients, COEFFICIENT_STRIDE, rows, down, area.height, bit_depth)
    else:
        dsp.vvc.inverse_transform(
            residual, coefficients, area.width, area.height, columns, rows, across, down, bit_depth
        )
