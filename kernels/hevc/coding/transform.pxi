"""From levels to samples: scaling and the inverse transform (8.6.2 to 4)."""


cdef int[6] LEVEL_SCALES = [40, 45, 51, 57, 64, 72]
# Where each size's six matrices start among the scaling factors.
cdef int[4] MATRIX_STARTS = [0, 6 * 16, 6 * (16 + 64), 6 * (16 + 64 + 256)]


cdef int quantizer_step(int qp) noexcept nogil:
    """The quantiser's step, in 64ths of a sample value."""
    return LEVEL_SCALES[qp % 6] << (qp // 6)


cdef void _scale_by_matrix(
    const uint8_t* factors, const TransformBlock* block, int step, int shift, int16_t* out
) noexcept nogil:
    cdef int i, count = 1 << (2 * block.log2_size)
    cdef int matrix = block.component + (3 if block.intra_mode == NOT_INTRA else 0)
    cdef int64_t value
    factors += MATRIX_STARTS[block.log2_size - 2] + matrix * count
    for i in range(count):
        value = (<int64_t>block.levels[i] * factors[i] * step + (1 << (shift - 1))) >> shift
        out[i] = max(-32768, min(value, 32767))


cdef void add_residual(
    const SliceContext* context, const TransformBlock* block, int qp, Plane prediction, Plane out
) noexcept nogil:
    """Adds the residual of a block that has levels. `qp` is the component's own."""
    cdef int16_t[MAX_TU_SIZE * MAX_TU_SIZE + 16] scaled
    cdef const int16_t* coefficients = scaled
    cdef int bit_depth = bit_depth_of(context.picture, block.component)
    cdef int shift = bit_depth + block.log2_size - 5, step = quantizer_step(qp), cancelled
    if block.is_lossless:
        coefficients = block.levels
    elif context.picture.scaling_factors != NULL:
        _scale_by_matrix(context.picture.scaling_factors, block, step, shift, scaled)
    else:
        # Powers of two, the flat factor of 16 among them, cancel so that the scale fits 15 bits.
        cancelled = min(qp // 6, shift - 4)
        dsp.dequantize(
            scaled, block.levels, block.log2_size, step >> cancelled, shift - 4 - cancelled
        )
    dsp.inverse_transform_add(
        out.samples, out.stride, prediction.samples, prediction.stride, coefficients,
        block.groups, block.log2_size, transform_kind(block), bit_depth,
    )
