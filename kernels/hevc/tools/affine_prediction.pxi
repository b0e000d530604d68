"""An affine CU's luma from one reference: 4x4 blocks, refined by optical flow (H.266 8.5.6.4)."""


cdef enum:
    LONGEST_FLOW = 31  # in 32nds of a sample


cdef void _find_flow(
    const MotionVector* corners, int points, int log2_size, int16_t* flow
) noexcept nogil:
    """How each sample's motion differs from its block's: all x, then all y."""
    cdef MotionVector across = subtract_vectors(corners[1], corners[0])
    cdef MotionVector down = make_vector(-across.y, across.x)
    cdef int i, x, y
    if points == 3:
        down = subtract_vectors(corners[2], corners[0])
    for i in range(16):
        x, y = 2 * (i & 3) - 3, 2 * (i >> 2) - 3
        flow[i] = clip(
            round_shift(across.x * x + down.x * y, log2_size), -LONGEST_FLOW, LONGEST_FLOW
        )
        flow[16 + i] = clip(
            round_shift(across.y * x + down.y * y, log2_size), -LONGEST_FLOW, LONGEST_FLOW
        )


cdef void interpolate_affine(
    const Area* whole, const PictureData* picture, const MotionVector* corners, int points,
    int16_t* out,
) noexcept nogil:
    """Interpolates a block by its affine model, into the packed rows of `out`."""
    cdef int x, y, size = whole.block.width, log2_size = floor_log2(size)
    cdef int16_t[32] flow, precise
    cdef Area area = whole[0]
    cdef MotionVector vector
    cdef Fetch fetch
    cdef const Sample* nearest
    _find_flow(corners, points, log2_size, flow)
    for y in range(0, size, 4):
        for x in range(0, size, 4):
            area.block = make_block(whole.block.x + x, whole.block.y + y, 4, 4)
            vector = affine_vector(corners, points, log2_size, x + 2, y + 2)
            fetch = locate(&area, picture, vector)
            interpolate(&area, fetch, precise)
            nearest = fetch.origin.samples + (vector.x >> 3 & 1)
            nearest += (vector.y >> 3 & 1) * fetch.origin.stride
            dsp.refine_by_flow(
                out + y * size + x, size, precise, nearest, fetch.origin.stride, flow,
                area.bit_depth,
            )


cdef void _predict_affine_chroma(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    """Predicts each 4x4 chroma block by the mean of two luma vectors on its diagonal."""
    cdef Motion motion, other
    cdef MotionVector total
    cdef int x, y, i, size = 1 << cu.log2_size
    for y in range(cu.y, cu.y + size, 8):
        for x in range(cu.x, cu.x + size, 8):
            motion, other = affine_motion(cu, x + 2, y + 2), affine_motion(cu, x + 6, y + 6)
            for i in range(2):
                total = add_vectors(motion.vectors[i], other.vectors[i])
                motion.vectors[i] = make_vector(round_shift(total.x, 1), round_shift(total.y, 1))
            for i in range(1, context.picture.data.component_count):
                predict_area(context, cu, i, make_block(x, y, 8, 8), &motion, out)


cdef void _predict_affine_luma(
    const SliceContext* context, const CodingUnit* cu, Plane out
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef const Motion* motion = &cu.parts[0].motion
    cdef Area area
    cdef int list_index, used = 0, size = 1 << cu.log2_size
    area.component, area.bit_depth, area.block = 0, bit_depth_of(context.picture, 0), cu_block(cu)
    for list_index in range(2):
        if uses_list(motion, list_index):
            interpolate_affine(
                &area, reference_of(context, motion, list_index).picture,
                cu.tools.affine.model.corners[list_index], cu.tools.affine.model.points,
                precise[used],
            )
            used += 1
    dsp.round_pair(
        out.samples, out.stride, precise[0], precise[used - 1], size, size, size, area.bit_depth
    )


cdef void predict_affine(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    _predict_affine_luma(context, cu, out.planes[0])
    _predict_affine_chroma(context, cu, out)
