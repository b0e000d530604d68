"""Predicts an affine CU in 4x4 sub-blocks, and refines luma by optical flow (8.5.6.4)."""


cdef enum:
    LARGEST_SAMPLE_FLOW = 31
    SUB_BLOCK_STRIDE = 32


cdef void _sample_flow(int16_t* out, const AffineFlow* flow) noexcept nogil:
    """How each sample's vector differs from its sub-block's: 16 x and then 16 y components."""
    cdef int i, x, y
    for i in range(16):
        x, y = 4 * (i & 3) - 6, 4 * (i >> 2) - 6
        out[i] = clip(
            round_shift(flow.across.x * x + flow.down.x * y, 8),
            -LARGEST_SAMPLE_FLOW, LARGEST_SAMPLE_FLOW,
        )
        out[16 + i] = clip(
            round_shift(flow.across.y * x + flow.down.y * y, 8),
            -LARGEST_SAMPLE_FLOW, LARGEST_SAMPLE_FLOW,
        )


cdef inline void _interpolate_sub_block(
    const SliceContext* context, const Reference* reference, int component, Block area,
    MotionVector vector, const int16_t* sample_flow, int16_t* out, ptrdiff_t out_stride,
) noexcept nogil:
    cdef Sample[12 * SUB_BLOCK_STRIDE] spare
    cdef int16_t[16] unrefined
    cdef int reach = tap_reach(component), bit_depth = context.sequence.bit_depth
    cdef int phase_x = phase_of(component, vector.x), phase_y = phase_of(component, vector.y)
    cdef Plane source = fetch_area(
        context, reference, component, with_taps(displaced(component, area, vector), reach, reach),
        make_plane(spare, SUB_BLOCK_STRIDE),
    )
    source = plane_at(source, reach, reach)
    dsp.vvc.interpolate_4x4(
        <int16_t*>unrefined if sample_flow else out, 4 if sample_flow else out_stride,
        source.samples, source.stride, taps_for(component, AFFINE_FILTER, phase_x),
        taps_for(component, AFFINE_FILTER, phase_y), tap_count(component), bit_depth,
    )
    if sample_flow:
        dsp.refine_by_flow(
            out, out_stride, unrefined, plane_at(source, phase_x >> 3, phase_y >> 3).samples,
            source.stride, sample_flow, bit_depth,
        )


cdef void interpolate_affine(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field,
    const Piece* piece, int side, int16_t* out,
) noexcept nogil:
    cdef const Reference* reference = reference_of(context, &cu.motion, side)
    cdef AffineFlow flow = sub_block_flow(cu, side)
    cdef int component = piece.component, shift = subsampling(component), width = piece.area.width
    if is_flat(&flow) and not reference.is_resampled:
        interpolate_piece(
            context, reference, piece, field.cells[0].vectors[side], AFFINE_FILTER, out, width
        )
        return

    cdef int16_t[32] sample_flow
    cdef bint refines = component == 0 and not context.picture.parameters.ph_prof_disabled_flag
    cdef const Motion* motion
    cdef MotionVector vector
    cdef Piece part
    cdef int x, y
    if refines:
        _sample_flow(sample_flow, &flow)
    for y in range(0, piece.area.height, 4):
        motion = motion_in(
            field, (piece.area.x - piece.origin.x) << shift,
            (piece.area.y - piece.origin.y + y) << shift,
        )
        for x in range(0, width, 4):
            vector = motion.vectors[side]
            if component:
                vector = mean_vector(vector, motion[field.columns + 1].vectors[side])
            part.area = make_block(piece.area.x + x, piece.area.y + y, 4, 4)
            if reference.is_resampled:
                part.component, part.origin = component, Position(part.area.x, part.area.y)
                resample_piece(
                    context, reference, &part, vector, AFFINE_FILTER, out + y * width + x, width
                )
            else:
                _interpolate_sub_block(
                    context, reference, component, part.area, vector,
                    <int16_t*>sample_flow if refines else NULL, out + y * width + x, width,
                )
            motion += 1 << shift
