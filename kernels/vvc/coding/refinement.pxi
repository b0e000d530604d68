"""What the decoder refines in bi-prediction: vectors by DMVR (8.5.3), samples by BDOF (8.5.6.5)."""


cdef enum:
    REFINED_SIZE = 16
    REFINED_STRIDE = 48
    REFINED_AREA = (REFINED_SIZE + 8) * REFINED_STRIDE
    UNMOVED = 12  # among the 5x5 places of the search


cdef bint _is_balanced(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether a CU is large enough, and the plain mean of pictures equally far on either side."""
    cdef Block block = cu.site.block
    if (
        not is_bi(&cu.motion)
        or cu.motion.weight
        or has_sub_blocks(cu)
        or cu.syntax.kind == MERGED_WITH_INTRA
        or min(block.width, block.height) < 8
        or block.width * block.height < 128
    ):
        return False
    cdef const Reference* first = reference_of(context, &cu.motion, 0)
    cdef const Reference* second = reference_of(context, &cu.motion, 1)
    return first.distance == -second.distance and not (
        first.is_long_term or first.is_weighted or first.is_resampled
        or second.is_long_term or second.is_weighted or second.is_resampled
    )


cdef inline bint refines_vectors(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        cu.syntax.kind == MERGED
        and not context.picture.parameters.ph_dmvr_disabled_flag
        and _is_balanced(context, cu)
    )


cdef inline bint refines_samples(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        not cu.syntax.is_symmetric
        and not context.picture.parameters.ph_bdof_disabled_flag
        and _is_balanced(context, cu)
    )


cdef inline int _parabola_minimum(const uint32_t* cost, int step) noexcept nogil:
    """Where the least cost lies between its two neighbours, in sixteenths (8.5.3.5)."""
    cdef int before = cost[-step] - cost[0], after = cost[step] - cost[0]
    return 8 * (before - after) // (before + after) if before + after else 0


cdef int _search_mirrored(
    const SliceContext* context, const Plane* sources, Block block, Motion* motion
) noexcept nogil:
    """Moves the two vectors apart to where the predictions agree best, and returns that cost."""
    cdef uint32_t[25] costs
    cdef int32_t[4] phases = [
        motion.vectors[0].x & 15, motion.vectors[0].y & 15,
        motion.vectors[1].x & 15, motion.vectors[1].y & 15,
    ]
    cdef int best = UNMOVED, place
    if not dsp.vvc.compare_mirrored(
        costs, sources[0].samples, sources[0].stride, sources[1].samples, sources[1].stride, phases,
        block.width, block.height, context.sequence.bit_depth,
    ):
        return costs[UNMOVED]
    cdef uint32_t least = costs[UNMOVED]
    for place in range(25):
        best, least = place if costs[place] < least else best, min(least, costs[place])
    cdef MotionVector change = make_vector(WHOLE * (best % 5 - 2), WHOLE * (best // 5 - 2))
    if max(magnitude(change.x), magnitude(change.y)) < 2 * WHOLE:
        change.x += _parabola_minimum(&costs[best], 1)
        change.y += _parabola_minimum(&costs[best], 5)
    motion.vectors[0] = limited_sum(motion.vectors[0], change)
    motion.vectors[1] = limited_sum(motion.vectors[1], opposite_vector(change))
    return least


cdef inline Plane _fetch_with_taps(
    const SliceContext* context, const Motion* motion, int side, const Piece* piece, Sample* spare
) noexcept nogil:
    cdef int reach = tap_reach(piece.component)
    cdef Block area = displaced(piece.component, piece.area, motion.vectors[side])
    cdef Plane source = fetch_area(
        context, reference_of(context, motion, side), piece.component,
        with_taps(area, reach, reach), make_plane(spare, REFINED_STRIDE),
    )
    return plane_at(source, reach, reach)


cdef inline Plane _follow_refinement(
    Plane source, const Piece* piece, MotionVector before, MotionVector after, Sample* spare
) noexcept nogil:
    """A refined block reads no sample that the unrefined one would not, and pads instead."""
    cdef int shift = 4 + subsampling(piece.component), reach = tap_reach(piece.component)
    cdef int x = (after.x >> shift) - (before.x >> shift)
    cdef int y = (after.y >> shift) - (before.y >> shift)
    cdef Block area = with_taps(piece.area, reach, reach)
    if not (
        x and phase_of(piece.component, after.x) or y and phase_of(piece.component, after.y)
    ) and max(magnitude(x), magnitude(y)) <= reach - (piece.component == 0):
        return plane_at(source, x, y)
    dsp.vvc.pad_block(
        spare, REFINED_STRIDE, plane_at(source, -reach, -reach).samples, source.stride, area.width,
        area.height, x, y, area.width, area.height,
    )
    return plane_at(make_plane(spare, REFINED_STRIDE), reach, reach)


cdef inline void _predict_from_sources(
    const SliceContext* context, const Motion* motion, const Motion* refined, const Piece* piece,
    Plane* sources, bint uses_flow, Plane out,
) noexcept nogil:
    cdef Sample[2][REFINED_AREA] spares
    cdef int16_t[2][REFINED_SIZE * REFINED_SIZE + 16] precise
    cdef int side
    for side in range(2):
        sources[side] = _follow_refinement(
            sources[side], piece, motion.vectors[side], refined.vectors[side], spares[side]
        )
        interpolate_at(
            context, piece, sources[side], refined.vectors[side], motion.is_smooth, precise[side],
            piece.area.width,
        )
    if not uses_flow:
        weigh_prediction(context, motion, piece, precise[0], precise[1], out)
        return
    for side in range(2):
        sources[side] = plane_at(
            sources[side], refined.vectors[side].x >> 3 & 1, refined.vectors[side].y >> 3 & 1
        )
    dsp.vvc.average_by_flow(
        out.samples, out.stride, precise[0], precise[1], sources[0].samples, sources[0].stride,
        sources[1].samples, sources[1].stride, piece.area.width, piece.area.height,
        context.sequence.bit_depth,
    )


cdef int predict_refined(
    const SliceContext* context, const Motion* motion, Block block, bint searches, bint uses_flow,
    const Window* out, Motion* refined,
) noexcept nogil:
    """Refines one sub-block, and predicts the components that this changes. Returns their count."""
    cdef Sample[2][REFINED_AREA] spares
    cdef Piece piece = whole_piece(0, block)
    cdef Plane[2] sources
    cdef int component, side
    refined[0] = motion[0]
    for side in range(2):
        sources[side] = _fetch_with_taps(context, motion, side, &piece, spares[side])
    if searches:
        uses_flow &= (
            _search_mirrored(context, sources, block, refined) >= 2 * block.width * block.height
        )
    cdef bint has_moved = not same_motion(motion, refined)
    if uses_flow or has_moved:
        _predict_from_sources(context, motion, refined, &piece, sources, uses_flow, out.planes[0])
    if not has_moved:
        return uses_flow
    for component in range(1, context.picture.data.component_count):
        piece = whole_piece(component, block)
        for side in range(2):
            sources[side] = _fetch_with_taps(context, motion, side, &piece, spares[side])
        _predict_from_sources(
            context, motion, refined, &piece, sources, False, out.planes[component]
        )
    return context.picture.data.component_count
