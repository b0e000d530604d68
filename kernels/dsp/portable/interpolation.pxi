"""Fractional sample interpolation (8.5.3.3.3) and default weighting (8.5.3.3.4.2)."""


cdef enum:
    MAX_ROWS = MAX_BLOCK_SIZE + MAX_TAPS - 1
    GRADIENT_SHIFT = 6
    LARGEST_REFINEMENT = 8191

ctypedef fused Filtered:
    uint8_t
    int16_t


cdef inline int convolve(
    const Filtered* centre, ptrdiff_t step, const int16_t* taps, int tap_count
) noexcept nogil:
    cdef int tap, total = 0
    for tap in range(tap_count):
        total += taps[tap] * centre[(tap + 1 - tap_count // 2) * step]
    return total


cdef void filter_block(
    int16_t* out, ptrdiff_t out_stride, const int16_t* samples, ptrdiff_t stride, ptrdiff_t step,
    int width, int height, const int16_t* taps, int tap_count, int shift, int bias,
) noexcept nogil:
    """Filters in one direction; `step` is the distance between the samples under the taps."""
    cdef int[MAX_BLOCK_SIZE] sums
    cdef int x
    for _ in range(height):
        # With a constant tap count, and sums that alias nothing, these loops vectorise.
        if tap_count == 8:
            for x in range(width):
                sums[x] = convolve(samples + x, step, taps, 8)
        else:
            for x in range(width):
                sums[x] = convolve(samples + x, step, taps, 4)
        for x in range(width):
            out[x] = (sums[x] >> shift) - bias
        out += out_stride
        samples += stride


cdef void interpolate(
    int16_t* out, ptrdiff_t out_stride, const Sample* samples, ptrdiff_t stride,
    int width, int height, const int16_t* taps_x, const int16_t* taps_y,
    int tap_count, int bit_depth,
) noexcept nogil:
    cdef int16_t[MAX_ROWS * MAX_BLOCK_SIZE] rows
    cdef const int16_t* block = <const int16_t*>samples
    cdef int x, y, rows_above = tap_count // 2 - 1
    if taps_x and taps_y:
        filter_block(
            rows, width, block - rows_above * stride, stride, 1,
            width, height + tap_count - 1, taps_x, tap_count, bit_depth - 8, 0,
        )
        filter_block(
            out, out_stride, &rows[rows_above * width], width, width,
            width, height, taps_y, tap_count, FILTER_GAIN_BITS, INTERPOLATION_BIAS,
        )
    elif taps_x or taps_y:
        filter_block(
            out, out_stride, block, stride, 1 if taps_x else stride, width, height,
            taps_x if taps_x else taps_y, tap_count, bit_depth - 8, INTERPOLATION_BIAS,
        )
    else:
        for y in range(height):
            for x in range(width):
                out[y * out_stride + x] = (
                    (block[y * stride + x] << (INTERPOLATION_BITS - bit_depth)) - INTERPOLATION_BIAS
                )


cdef inline int _coarse(
    const int16_t* block, const Sample* nearest, ptrdiff_t stride, int x, int y, int bit_depth
) noexcept nogil:
    if 0 <= x < 4 and 0 <= y < 4:
        return block[4 * y + x] >> GRADIENT_SHIFT
    cdef int scaled = nearest[y * stride + x] << (INTERPOLATION_BITS - bit_depth)
    return (scaled - INTERPOLATION_BIAS) >> GRADIENT_SHIFT


cdef void refine_by_flow(
    int16_t* out, ptrdiff_t out_stride, const int16_t* block, const Sample* nearest,
    ptrdiff_t stride, const int16_t* flow, int bit_depth,
) noexcept nogil:
    cdef int x, y, across, down, change
    for y in range(4):
        for x in range(4):
            across = _coarse(block, nearest, stride, x + 1, y, bit_depth)
            across -= _coarse(block, nearest, stride, x - 1, y, bit_depth)
            down = _coarse(block, nearest, stride, x, y + 1, bit_depth)
            down -= _coarse(block, nearest, stride, x, y - 1, bit_depth)
            change = across * flow[4 * y + x] + down * flow[16 + 4 * y + x]
            out[y * out_stride + x] = clip16(
                block[4 * y + x] + clip(change, -LARGEST_REFINEMENT - 1, LARGEST_REFINEMENT)
            )


cdef void round_single(
    Sample* out, ptrdiff_t out_stride, const int16_t* block, ptrdiff_t stride,
    int width, int height, int bit_depth,
) noexcept nogil:
    round_pair(out, out_stride, block, block, stride, width, height, bit_depth)


cdef void round_pair(
    Sample* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, ptrdiff_t stride,
    int width, int height, int bit_depth,
) noexcept nogil:
    cdef int x, y, total, shift = INTERPOLATION_BITS + 1 - bit_depth
    for y in range(height):
        for x in range(width):
            total = a[y * stride + x] + b[y * stride + x] + 2 * INTERPOLATION_BIAS
            out[y * out_stride + x] = clip_sample(round_shift(total, shift), bit_depth)


cdef void byte_phases(
    uint8_t* const* out, const uint8_t* samples, ptrdiff_t stride, int width, int height
) noexcept nogil:
    # The taps of phase 0 only scale, so every position can take both passes.
    cdef int16_t[MAX_ROWS][MAX_BLOCK_SIZE] rows
    cdef int phase_x, phase_y, x, y, total, rows_above = MAX_TAPS // 2 - 1
    cdef uint8_t* line
    for phase_x in range(4):
        for y in range(height + MAX_TAPS - 1):
            for x in range(width):
                rows[y][x] = convolve(
                    samples + (y - rows_above) * stride + x, 1, LUMA_TAPS[phase_x], MAX_TAPS
                )
        for phase_y in range(0 if phase_x else 1, 4):
            for y in range(height):
                line = out[4 * phase_y + phase_x] + y * stride
                for x in range(width):
                    total = convolve(
                        &rows[y + rows_above][x], MAX_BLOCK_SIZE, LUMA_TAPS[phase_y], MAX_TAPS
                    )
                    line[x] = clip_sample(round_shift(total, 2 * FILTER_GAIN_BITS), 8)


cdef void install_interpolation(Dsp* table) noexcept:
    table.interpolate = interpolate
    table.refine_by_flow = refine_by_flow
    table.round_single = round_single
    table.round_pair = round_pair
    table.byte_phases = byte_phases
