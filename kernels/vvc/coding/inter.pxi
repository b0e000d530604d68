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
    const Motion* motion, Block block, int first_component, const Window* out,
) noexcept nogil:
    """Predicts the CU, or a part of it that has one motion. `out` starts at the CU."""
    cdef Piece piece
    cdef Block whole
    cdef Plane plane
    cdef int component, x, y
    for component in range(first_component, context.picture.data.component_count):
        piece = whole_piece(component, block)
        whole = piece.area
        for y in range(0, whole.height, 64):
            for x in range(0, whole.width, 64):
                piece.area = make_block(
                    whole.x + x, whole.y + y, min(whole.width, MAX_PIECE_SIZE),
                    min(whole.height, MAX_PIECE_SIZE),
                )
                plane = component_at(
                    out, component, block.x - cu.site.block.x, block.y - cu.site.block.y
                )
                plane = plane_at(plane, x, y)
                if cu.model.points:
                    _predict_affine(context, cu, field, &piece, plane)
                elif cu.syntax.kind == MERGED_GEOMETRICALLY:
                    _predict_geometric(context, cu, &piece, plane)
                else:
                    _predict_translated(context, motion, &piece, plane)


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
    if moves_as_one(context, field, part):
        second.x, second.y = cu.site.block.x + part.x, cu.site.block.y + part.y
        _predict_in_pieces(context, cu, field, motion_in(field, part.x, part.y), second, 0, out)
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
    """Returns the motion that later pictures see: `field`, or `refined` after DMVR."""
    cdef Block block = cu.site.block
    cdef bint searches = refines_vectors(context, cu), uses_flow = refines_samples(context, cu)
    cdef Motion motion = cu.motion
    if searches or uses_flow:
        predict_refined(context, cu, searches, uses_flow, out, refined)
    if searches:
        return refined
    if cu.syntax.kind == MERGED_WITH_INTRA:
        motion.weight = 0
    if cu.syntax.kind == MERGED_BY_SUB_BLOCK and not cu.model.points:
        _predict_collocated(context, cu, field, make_block(0, 0, block.width, block.height), out)
    else:
        _predict_in_pieces(context, cu, field, &motion, block, uses_flow, out)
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
