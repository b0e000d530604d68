"""Inter prediction of a block with residual prediction or illumination compensation."""


cdef void predict_with_view_tools(
    const SliceContext* context, const CodingUnit* cu, const Area* area, const Motion* motion,
    Plane out,
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef const PictureData* picture
    cdef MotionVector vector
    cdef int side, width = area.block.width
    for side in range(2):
        if not uses_list(motion, side):
            continue
        if cu.annex.residual_weight:
            interpolate_with_residual(context, cu, area, motion, side, precise[side])
            continue
        picture, vector = reference_of(context, motion, side).picture, motion.vectors[side]
        interpolate(area, locate(area, picture, vector), precise[side])
        if refers_to_other_view(context, motion, side) and (area.component == 0 or width > 4):
            compensate_illumination(context, cu, area, picture, vector, precise[side])
    if context.parameters.weighted_prediction:
        weigh_predictions(context, area, motion, precise, out)
    else:
        dsp.round_pair(
            out.samples, out.stride, precise[not uses_list(motion, 0)],
            precise[uses_list(motion, 1)], width, width, area.block.height, area.bit_depth,
        )
