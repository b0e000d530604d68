"""Turns one or two interpolated blocks into samples (8.5.6.6)."""


cdef inline bint has_explicit_weights(
    const SliceContext* context, const Motion* motion
) noexcept nogil:
    return (
        uses_list(motion, 0) and reference_of(context, motion, 0).is_weighted
        or uses_list(motion, 1) and reference_of(context, motion, 1).is_weighted
    )


cdef PairWeights _weights_of(
    const SliceContext* context, const Motion* motion, int component
) noexcept nogil:
    cdef const Reference* first = reference_of(context, motion, first_list(motion))
    cdef const Reference* second
    cdef int shift = INTERPOLATION_BITS - context.sequence.bit_depth
    cdef int unit = 1 << (context.sequence.bit_depth - 8)
    cdef PairWeights weights
    if motion.weight:
        weights.second = PAIR_WEIGHTS[motion.weight]
        weights.first, weights.shift, weights.offset = 8 - weights.second, shift + 3, 4 << shift
    else:
        shift += context.parameters.log2_weight_denominators[component > 0]
        weights.first, weights.second, weights.shift = first.weights[component], 0, shift
        weights.offset = (2 * unit * first.offsets[component] + 1) << (shift - 1)
        if is_bi(motion):
            second = reference_of(context, motion, 1)
            weights.second, weights.shift = second.weights[component], shift + 1
            weights.offset = (
                unit * (first.offsets[component] + second.offsets[component]) + 1
            ) << shift
    weights.offset += INTERPOLATION_BIAS * (weights.first + weights.second)
    return weights


cdef inline void weigh_prediction(
    const SliceContext* context, const Motion* motion, const Piece* piece, const int16_t* first,
    const int16_t* second, Plane out,
) noexcept nogil:
    """With one list, both blocks are the same."""
    cdef int width = piece.area.width, height = piece.area.height
    cdef int bit_depth = context.sequence.bit_depth
    cdef PairWeights weights
    if motion.weight or has_explicit_weights(context, motion):
        weights = _weights_of(context, motion, piece.component)
        dsp.vvc.weigh_pair(
            out.samples, out.stride, first, second, width, height, &weights, bit_depth
        )
    elif first == second:
        dsp.round_single(out.samples, out.stride, first, width, width, height, bit_depth)
    else:
        dsp.round_pair(out.samples, out.stride, first, second, width, width, height, bit_depth)
