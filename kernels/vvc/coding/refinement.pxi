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
    if x == 0 and y == 0:
        return source
    dsp.vvc.pad_block(
        spare, REFINED_STRIDE, plane_at(source, -reach, -reach).samples, source.stride, area.width,
        area.height, x, y, area.width, area.height,
    )
    return plane_at(make_plane(spare, REFINED_STRIDE), reach, reach)


cdef void _predict_refined_block(
    const SliceContext* context, const Motion* motion, Block block, bint searches, bint uses_flow,
    const Window* out, Motion* refined,
) noexcept nogil:
    """Predicts one sub-block. Its chroma is left to the caller unless it `searches`."""
    cdef Sample[2][2][REFINED_AREA] spares
    cdef int16_t[2][REFINED_SIZE * REFINED_SIZE + 16] precise
    cdef Plane[2] sources
    cdef Piece piece
    cdef int component, side
    refined[0] = motion[0]
    for component in range(context.picture.data.component_count if searches else 1):
        piece = whole_piece(component, block)
        for side in range(2):
            sources[side] = _fetch_with_taps(context, motion, side, &piece, spares[0][side])
        if searches and component == 0:
            uses_flow &= (
                _search_mirrored(context, sources, block, refined) >= 2 * block.width * block.height
            )
        for side in range(2):
            sources[side] = _follow_refinement(
                sources[side], &piece, motion.vectors[side], refined.vectors[side], spares[1][side]
            )
            interpolate_at(
                context, &piece, sources[side], refined.vectors[side], motion.is_smooth,
                precise[side], piece.area.width,
            )
        if not uses_flow or component:
            weigh_prediction(context, motion, &piece, precise[0], precise[1], out.planes[component])
            continue
        for side in range(2):
            sources[side] = plane_at(
                sources[side], refined.vectors[side].x >> 3 & 1, refined.vectors[side].y >> 3 & 1
            )
        dsp.vvc.average_by_flow(
            out.planes[0].samples, out.planes[0].stride, precise[0], precise[1], sources[0].samples,
            sources[0].stride, sources[1].samples, sources[1].stride, block.width, block.height,
            context.sequence.bit_depth,
        )


cdef void predict_refined(
    const SliceContext* context, const CodingUnit* cu, bint searches, bint uses_flow,
    const Window* out, MotionField* refined,
) noexcept nogil:
    cdef Block block = cu.site.block
    cdef int width = min(block.width, REFINED_SIZE), height = min(block.height, REFINED_SIZE)
    cdef int row, column
    cdef Window window
    refined.log2_size, refined.columns = floor_log2(REFINED_SIZE), block.width // width
    for row in range(block.height // height):
        for column in range(refined.columns):
            window = window_at(out, column * width, row * height)
            _predict_refined_block(
                context, &cu.motion,
                make_block(block.x + column * width, block.y + row * height, width, height),
                searches, uses_flow, &window, &refined.cells[row * refined.columns + column],
            )
