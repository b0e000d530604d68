"""Inter prediction of a CU, by each kind of motion (8.5.1, 8.5.6, 8.5.7)."""


cdef inline bint _repeats_itself(const SliceContext* context, const Motion* motion) noexcept nogil:
    """Whether both lists give the same block, so that one will do."""
    return (
        is_bi(motion)
        and same_vector(motion.vectors[0], motion.vectors[1])
        and reference_of(context, motion, 0).picture == reference_of(context, motion, 1).picture
    )


cdef void _predict_translated(
    const SliceContext* context, const Motion* motion, const Piece* piece, Plane out
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef int first = first_list(motion), width = piece.area.width
    cdef const Reference* reference = reference_of(context, motion, first)
    cdef MotionVector vector = motion.vectors[first]
    cdef bint is_pair = is_bi(motion) and not _repeats_itself(context, motion)
    if not (
        is_pair
        or phase_of(piece.component, vector.x | vector.y)
        or reference.is_resampled
        or has_explicit_weights(context, motion)
    ):
        copy_block(
            out, fetch_piece(context, reference, piece, vector, <Sample*>precise), width,
            piece.area.height,
        )
        return
    interpolate_piece(context, reference, piece, vector, motion.is_smooth, precise[0], width)
    if is_pair:
        interpolate_piece(
            context, reference_of(context, motion, 1), piece, motion.vectors[1], motion.is_smooth,
            precise[1], width,
        )
    weigh_prediction(context, motion, piece, precise[0], precise[is_pair], out)


cdef void _predict_affine(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field, const Piece* piece,
    Plane out,
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef bint is_pair = is_bi(&cu.motion)
    interpolate_affine(context, cu, field, piece, first_list(&cu.motion), precise[0])
    if is_pair:
        interpolate_affine(context, cu, field, piece, 1, precise[1])
    weigh_prediction(context, &cu.motion, piece, precise[0], precise[is_pair], out)


cdef void _predict_geometric(
    const SliceContext* context, const CodingUnit* cu, const Piece* piece, Plane out
) noexcept nogil:
    cdef int16_t[2][PRECISE_SIZE] precise
    cdef Line line = partition_line(cu.syntax.partition, cu.site.block.width, cu.site.block.height)
    cdef int shift = subsampling(piece.component), part, side
    cdef const Motion* motion
    for part in range(2):
        motion = &cu.second_motion if part else &cu.motion
        side = first_list(motion)
        interpolate_piece(
            context, reference_of(context, motion, side), piece, motion.vectors[side], PLAIN_FILTER,
            precise[part], piece.area.width,
        )
    dsp.vvc.blend_along_line(
        out.samples, out.stride, precise[0], precise[1], piece.area.width, piece.area.height,
        line.start + 36, line.step_x << shift, line.step_y << shift, context.sequence.bit_depth,
    )


cdef void _predict_in_pieces(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field,
    const Motion* motion, Block part, int component, const Window* out,
) noexcept nogil:
    """Predicts one component of the CU, or of a part that has one motion.

    The part and `out` count from the CU's corner.
    """
    cdef Plane whole_out = component_at(out, component, part.x, part.y), plane
    part.x, part.y = cu.site.block.x + part.x, cu.site.block.y + part.y
    cdef Piece piece = whole_piece(component, part)
    cdef Block whole = piece.area
    cdef int x, y
    for y in range(0, whole.height, 64):
        for x in range(0, whole.width, 64):
            piece.area = make_block(
                whole.x + x, whole.y + y, min(whole.width - x, MAX_PIECE_SIZE),
                min(whole.height - y, MAX_PIECE_SIZE),
            )
            plane = plane_at(whole_out, x, y)
            if cu.model.points:
                _predict_affine(context, cu, field, &piece, plane)
            elif cu.syntax.kind == MERGED_GEOMETRICALLY:
                _predict_geometric(context, cu, &piece, plane)
            else:
                _predict_translated(context, motion, &piece, plane)


cdef void _predict_with_refinement(
    const SliceContext* context, const CodingUnit* cu, bint searches, bint uses_flow,
    const Window* out, MotionField* refined,
) noexcept nogil:
    """What refinement leaves as it is, is predicted in runs, since large blocks cost less."""
    cdef Block block = cu.site.block
    cdef int width = min(block.width, REFINED_SIZE), height = min(block.height, REFINED_SIZE)
    cdef int columns = block.width // width, row, column, component, done
    cdef int[3] starts  # of each component's run
    cdef Window window
    refined.log2_size, refined.columns = floor_log2(REFINED_SIZE), columns
    for row in range(block.height // height):
        starts[0] = starts[1] = starts[2] = 0
        for column in range(columns + 1):
            done = context.picture.data.component_count
            if column < columns:
                window = window_at(out, column * width, row * height)
                done = predict_refined(
                    context, &cu.motion,
                    make_block(block.x + column * width, block.y + row * height, width, height),
                    searches, uses_flow, &window, &refined.cells[row * columns + column],
                )
            for component in range(done):
                _predict_in_pieces(
                    context, cu, NULL, &cu.motion,
                    make_block(
                        starts[component] * width, row * height,
                        (column - starts[component]) * width, height,
                    ),
                    component, out,
                )
                starts[component] = column + 1


cdef bint moves_as_one(
    const SliceContext* context, const MotionField* field, Block part
) noexcept nogil:
    """Whether the 8x8 sub-blocks in a part of a CU give the same prediction as one block would."""
    cdef const Motion* first = motion_in(field, part.x, part.y)
    cdef int x, y, side
    for side in range(2):
        if uses_list(first, side) and reference_of(context, first, side).is_resampled:
            return part.width == 8 and part.height == 8
    for y in range(part.height >> 3):
        for x in range(part.width >> 3):
            if not same_motion(first, first + y * field.columns + x):
                return False
    return True


cdef void _predict_collocated(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field, Block part,
    const Window* out,
) noexcept nogil:
    """Halves a part of the CU until its motion is uniform, since large blocks cost less."""
    cdef Block second = part
    cdef const Motion* motion = motion_in(field, part.x, part.y)
    cdef int component
    if moves_as_one(context, field, part):
        for component in range(context.picture.data.component_count):
            _predict_in_pieces(context, cu, field, motion, part, component, out)
        return
    if part.height >= part.width:
        part.height = second.height = part.height // 2
        second.y += part.height
    else:
        part.width = second.width = part.width // 2
        second.x += part.width
    _predict_collocated(context, cu, field, part, out)
    _predict_collocated(context, cu, field, second, out)


cdef const MotionField* predict_inter(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field, const Window* out,
    MotionField* refined,
) noexcept nogil:
    """Returns the motion that later pictures see: `field`, or `refined` if that was set."""
    cdef Block whole = make_block(0, 0, cu.site.block.width, cu.site.block.height)
    cdef bint searches = refines_vectors(context, cu), uses_flow = refines_samples(context, cu)
    cdef Motion motion = cu.motion
    cdef int component
    if searches or uses_flow:
        _predict_with_refinement(context, cu, searches, uses_flow, out, refined)
        return refined
    if cu.syntax.kind == MERGED_WITH_INTRA:
        motion.weight = 0
    if cu.syntax.kind == MERGED_BY_SUB_BLOCK and not cu.model.points:
        _predict_collocated(context, cu, field, whole, out)
    else:
        for component in range(context.picture.data.component_count):
            _predict_in_pieces(context, cu, field, &motion, whole, component, out)
    return field


cdef void mix_in_intra(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    """CIIP: a planar prediction weighs more for each neighbour that is intra (8.5.6.7)."""
    cdef Sample[MAX_TB_SIZE * MAX_TB_SIZE + 16] planar
    cdef int quarters = 1 + has_mode(neighbour(context, &cu.site, LEFT, False), MODE_INTRA)
    cdef int component
    cdef Block area
    quarters += has_mode(neighbour(context, &cu.site, ABOVE, False), MODE_INTRA)
    for component in range(context.picture.data.component_count if cu.site.block.width > 4 else 1):
        area = in_component(cu.site.block, component)
        predict_intra(context, cu, &cu.site, component, PLANAR, make_plane(planar, area.width))
        dsp.vvc.mix(
            out.planes[component].samples, out.planes[component].stride, planar, area.width,
            area.width, area.height, quarters,
        )
