"""Motion-compensated prediction (8.5.3.3)."""


# By eighth-sample phase. Residual prediction interpolates bilinearly, which smooths the noise.
cdef int16_t[8][4] BILINEAR_TAPS = [
    [0, 64, 0, 0], [0, 56, 8, 0], [0, 48, 16, 0], [0, 40, 24, 0],
    [0, 32, 32, 0], [0, 24, 40, 0], [0, 16, 48, 0], [0, 8, 56, 0],
]


cdef inline const int16_t* _bilinear_taps(const Area* area, int position) noexcept nogil:
    cdef int phase = (position >> (1 + subsampling(area.component))) & 7
    if phase == 0:
        return NULL
    return BILINEAR_TAPS[phase]


cdef void interpolate_bilinear(
    const Area* area, const PictureData* picture, MotionVector vector, int16_t* out
) noexcept nogil:
    cdef Plane origin = locate(area, picture, vector).origin
    dsp.interpolate(
        out, area.block.width, origin.samples, origin.stride, area.block.width, area.block.height,
        _bilinear_taps(area, vector.x), _bilinear_taps(area, vector.y), 4, area.bit_depth,
    )


cdef inline void _predict_single(const Area* area, Fetch fetch, Plane out) noexcept nogil:
    cdef int16_t[PRECISE_SIZE] precise
    cdef int width = area.block.width, height = area.block.height
    if fetch.taps_x == NULL and fetch.taps_y == NULL:
        dsp.copy(out.samples, out.stride, fetch.origin.samples, fetch.origin.stride, width, height)
        return
    interpolate(area, fetch, precise)
    dsp.round_single(out.samples, out.stride, precise, width, width, height, area.bit_depth)


cdef inline void _predict_pair(
    const Area* area, Fetch first, Fetch second, Plane out
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef int width = area.block.width
    interpolate(area, first, precise[0])
    interpolate(area, second, precise[1])
    dsp.round_pair(
        out.samples, out.stride, precise[0], precise[1], width, width, area.block.height,
        area.bit_depth,
    )


cdef void weigh_predictions(
    const SliceContext* context, const Area* area, const Motion* motion,
    int16_t[PRECISE_SIZE]* precise, Plane out,
) noexcept nogil:
    """Combines the lists' interpolated blocks with explicit weights (8.5.3.3.4.3)."""
    cdef int[2] weights
    cdef const ReferenceEntry* reference
    cdef int list_index, x, y, value, offset = 0, width = area.block.width
    cdef int top = (1 << area.bit_depth) - 1, first = not uses_list(motion, 0)
    cdef int shift = 14 - area.bit_depth + (
        context.parameters.chroma_log2_weight_denom if area.component
        else context.parameters.luma_log2_weight_denom
    )
    for list_index in range(2):
        if uses_list(motion, list_index):
            reference = reference_of(context, motion, list_index)
            weights[list_index] = reference.weights[area.component]
            offset += reference.offsets[area.component] * (1 << (area.bit_depth - 8))
    for y in range(area.block.height):
        for x in range(width):
            value = (precise[first][y * width + x] + INTERPOLATION_BIAS) * weights[first]
            if is_bi(motion):
                value += (precise[1][y * width + x] + INTERPOLATION_BIAS) * weights[1]
                value = (value + (offset + 1) * (1 << shift)) >> (shift + 1)
            else:
                value = ((value + (1 << (shift - 1))) >> shift) + offset
            out.samples[y * out.stride + x] = clip(value, 0, top)


cdef void _predict_weighted(
    const SliceContext* context, const Area* area, const Motion* motion, Plane out
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef const PictureData* picture
    cdef int side
    for side in range(2):
        if uses_list(motion, side):
            picture = reference_of(context, motion, side).picture
            interpolate(area, locate(area, picture, motion.vectors[side]), precise[side])
    weigh_predictions(context, area, motion, precise, out)


cdef void predict_area(
    const SliceContext* context, const CodingUnit* cu, int component, Block block,
    const Motion* motion, const Window* window,
) noexcept nogil:
    """Predicts one component of a block. The window starts at the CU."""
    cdef int shift = subsampling(component), first_list = 0 if uses_list(motion, 0) else 1
    cdef Plane out = component_at(window, component, block.x - cu.x, block.y - cu.y)
    cdef Area area
    area.component, area.bit_depth = component, bit_depth_of(context.picture, component)
    area.block = make_block(
        block.x >> shift, block.y >> shift, block.width >> shift, block.height >> shift
    )
    if cu.annex.residual_weight or cu.annex.compensates_illumination:
        predict_with_view_tools(context, cu, &area, motion, out)
        return
    if cu.tools.residual_prediction.weight or is_flagged(cu, ILLUMINATION_FLAG):
        predict_with_layer_tools(context, cu, &area, motion, out)
        return
    if context.parameters.weighted_prediction:
        _predict_weighted(context, &area, motion, out)
        return
    cdef const PictureData* first = reference_of(context, motion, first_list).picture
    cdef const PictureData* second = reference_of(context, motion, uses_list(motion, 1)).picture
    cdef Fetch fetch = locate(&area, first, motion.vectors[first_list])
    cdef bint is_doubled = second == first and same_vector(motion.vectors[0], motion.vectors[1])
    if is_bi(motion) and not is_doubled:
        _predict_pair(&area, fetch, locate(&area, second, motion.vectors[1]), out)
    else:
        _predict_single(&area, fetch, out)


cdef void predict_inter_cu(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    """Predicts all parts and components of a CU into `out`, which starts at the CU."""
    cdef SubBlocks field
    cdef int part, index, component
    if is_affine(cu):
        predict_affine(context, cu, out)
        return
    if cu.annex.has_depth_partitions:
        predict_depth_partitions(context, cu, out)
        return
    for part in range(part_count(cu.partition)):
        expand_motion(context, cu, part_block(cu, part), &cu.parts[part].motion, &field)
        for index in range(field.count):
            for component in range(context.picture.data.component_count):
                predict_area(
                    context, cu, component, field.blocks[index], &field.motions[index], out
                )
