"""Residual prediction and illumination compensation of an inter block, after 3D-HEVC's."""


cdef enum:
    GAIN_SHIFT = 5


cdef struct Sums:
    # Over the border samples: x in the reference, y in the picture.
    int64_t count
    int64_t x
    int64_t y
    int64_t xx
    int64_t xy


cdef const ReferenceEntry* _base_view_motion(
    const SliceContext* context, const Area* area, MotionVector disparity, MotionVector* vector
) noexcept nogil:
    """How the block moves in the base view; with no motion there, it is taken to stand still."""
    cdef int shift = subsampling(area.component), list_index
    cdef const ReferenceEntry* reference
    cdef Motion motion
    borrow_motion(
        context, context.tools.disparity.base_view,
        (area.block.x + (area.block.width >> 1)) << shift,
        (area.block.y + (area.block.height >> 1)) << shift, disparity, &motion,
    )
    for list_index in range(2):
        if uses_list(&motion, list_index):
            reference = reference_of(context, &motion, list_index)
            if not is_inter_view(context, reference):
                vector[0] = motion.vectors[list_index]
                return reference
    vector[0] = make_vector(0, 0)
    return context.tools.disparity.first_temporal


cdef void _add_predicted_residual(
    const SliceContext* context, const CodingUnit* cu, const Area* area,
    const ReferenceEntry* reference, MotionVector vector, int16_t* prediction,
) noexcept nogil:
    """Adds the residual that three blocks, in two views at two instants, give the fourth."""
    cdef int16_t[PRECISE_SIZE] beside
    cdef int16_t[PRECISE_SIZE] opposite
    cdef MotionVector other = cu.tools.disparity.vector
    if is_inter_view(context, reference):
        reference = _base_view_motion(context, area, vector, &other)
        interpolate_bilinear(area, reference.picture, other, beside)
    else:
        interpolate_bilinear(area, context.tools.disparity.base_view, other, beside)
    interpolate_bilinear(area, reference.base_view, add_vectors(vector, other), opposite)
    cdef int i, shift = cu.tools.residual_prediction.weight == HALF_RESIDUAL_WEIGHT
    cdef int16_t residual
    for i in range(area.block.width * area.block.height):
        # Clipping the prediction to the range of samples first keeps the sum within 16 bits.
        residual = <int16_t>(beside[i] - opposite[i]) >> shift
        prediction[i] = residual + max(
            <int16_t>-INTERPOLATION_BIAS, min(prediction[i], <int16_t>(INTERPOLATION_BIAS - 1))
        )


cdef inline void _accumulate(
    Sums* sums, Plane own, Plane other, int own_step, int other_step, int count
) noexcept nogil:
    cdef int i, x, y
    for i in range(count):
        x, y = other.samples[i * other_step], own.samples[i * own_step]
        sums.x += x
        sums.y += y
        sums.xx += x * x
        sums.xy += x * y
    sums.count += count


cdef Sums _border_sums(
    const SliceContext* context, const CodingUnit* cu, const Area* area,
    const PictureData* reference, MotionVector vector,
) noexcept nogil:
    cdef int shift = subsampling(area.component), size = 1 << (cu.log2_size - shift)
    cdef Sums sums = Sums(0, 0, 0, 0, 0)
    cdef Area whole = area[0]
    whole.block = make_block(cu.x >> shift, cu.y >> shift, size, size)
    cdef Plane own = component_at(&context.picture.data.samples, area.component, cu.x, cu.y)
    cdef Plane other = locate(
        &whole, reference, add_vectors(vector, make_vector(8 << shift, 8 << shift))
    ).origin
    if is_available(context, cu.x, cu.y, cu.x, cu.y - 1):
        _accumulate(&sums, plane_at(own, 0, -1), plane_at(other, 0, -1), 1, 1, size)
    if is_available(context, cu.x, cu.y, cu.x - 1, cu.y):
        _accumulate(
            &sums, plane_at(own, -1, 0), plane_at(other, -1, 0), own.stride, other.stride, size
        )
    return sums


cdef void _compensate_illumination(Sums sums, const Area* area, int16_t* prediction) noexcept nogil:
    """Fits a line through the borders, pulled toward a gain of one. Chroma has no gain."""
    if sums.count == 0:
        return
    cdef int64_t pull = sums.count * (sums.xx >> 7) + 1
    cdef int64_t variance = sums.count * sums.xx - sums.x * sums.x + pull
    cdef int64_t covariance = sums.count * sums.xy - sums.x * sums.y + pull
    cdef int i, gain = 1 << GAIN_SHIFT
    if area.component == 0:
        gain = min(((max(covariance, 0) << GAIN_SHIFT) + (variance >> 1)) // variance, 2 * gain)
    cdef int offset = (
        ((sums.y << GAIN_SHIFT) - gain * sums.x) * (1 << (14 - area.bit_depth)) // sums.count
    )
    for i in range(area.block.width * area.block.height):
        prediction[i] = clip(
            (gain * (prediction[i] + INTERPOLATION_BIAS) + offset) >> GAIN_SHIFT,
            0,
            2 * INTERPOLATION_BIAS - 1,
        ) - INTERPOLATION_BIAS


cdef void predict_with_layer_tools(
    const SliceContext* context, const CodingUnit* cu, const Area* area, const Motion* motion,
    Plane out,
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef const ReferenceEntry* reference
    cdef MotionVector vector
    cdef int list_index, used = 0, width = area.block.width, height = area.block.height
    for list_index in range(2):
        if not uses_list(motion, list_index):
            continue
        reference, vector = reference_of(context, motion, list_index), motion.vectors[list_index]
        interpolate(area, locate(area, reference.picture, vector), precise[used])
        if cu.tools.residual_prediction.weight:
            _add_predicted_residual(context, cu, area, reference, vector, precise[used])
        elif is_inter_view(context, reference):
            _compensate_illumination(
                _border_sums(context, cu, area, reference.picture, vector), area, precise[used]
            )
        used += 1
    dsp.round_pair(
        out.samples, out.stride, precise[0], precise[used - 1], width, width, height, area.bit_depth
    )


cdef bint may_flag_illumination(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef const Motion* motion = &cu.parts[0].motion
    cdef int list_index
    if context.picture.is_annex_i or cu.mode == MODE_INTRA or cu.partition != PART_2Nx2N:
        return False
    if cu.tools.residual_prediction.weight or is_affine(cu):
        return False
    for list_index in range(2):
        if uses_list(motion, list_index):
            if is_inter_view(context, reference_of(context, motion, list_index)):
                return True
    return False
