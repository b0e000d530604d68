"""Derives a CU's motion from its syntax (8.5.2.1, 8.5.5.1, 8.6.2.1), and spreads it over the CU."""


cdef void _derive_block_vector(
    const SliceContext* context, CodingUnit* cu, const History* history
) noexcept nogil:
    cdef const MotionSyntax* syntax = &cu.syntax
    cdef MergeList merge
    build_copy_list(&merge, context, &cu.site, history, syntax.candidates[0] + 1)
    cu.motion.vectors[0] = with_difference(
        rounded_vector(merge.candidates[syntax.candidates[0]].vectors[0], syntax.shift),
        syntax.differences[0][0], syntax.shift,
    )


cdef void _derive_signalled(
    const SliceContext* context, CodingUnit* cu, const History* history, int side
) noexcept nogil:
    cdef const MotionSyntax* syntax = &cu.syntax
    cdef MotionVector difference = syntax.differences[side][0]
    cdef PredictorList predictors
    if side == 1 and syntax.is_symmetric:
        difference = opposite_vector(syntax.differences[0][0])
    build_predictor_list(
        &predictors, context, &cu.site, history, side, cu.motion.references[side], syntax.shift
    )
    cu.motion.vectors[side] = with_difference(
        predictors.vectors[syntax.candidates[side]], difference, syntax.shift
    )
    cu.origins |= predictors.origins[syntax.candidates[side]]
    cu.motion.is_smooth = syntax.shift == 3


cdef void _derive_corners(const SliceContext* context, CodingUnit* cu, int side) noexcept nogil:
    """The other corners' differences are coded against the first one's."""
    cdef const MotionSyntax* syntax = &cu.syntax
    cdef const MotionVector* differences = syntax.differences[side]
    cdef AffinePredictors predictors
    cdef int corner
    build_affine_predictors(
        &predictors, context, &cu.site, side, cu.motion.references[side], cu.model.points,
        syntax.shift,
    )
    for corner in range(cu.model.points):
        cu.model.corners[side][corner] = with_difference(
            predictors.corners[syntax.candidates[side]][corner],
            add_vectors(differences[corner], differences[0]) if corner else differences[0],
            syntax.shift,
        )
    cu.origins |= predictors.origins[syntax.candidates[side]]


cdef void take_sub_block_candidate(CodingUnit* cu, const SubBlockList* merge) noexcept nogil:
    cdef const SubBlockCandidate* candidate = &merge.candidates[cu.syntax.candidates[0]]
    cu.motion, cu.model, cu.origins = candidate.motion, candidate.model, candidate.origin
    cu.collocated_shift = merge.collocated_shift


cdef void take_merge_candidate(
    const SliceContext* context, CodingUnit* cu, const MergeList* merge
) noexcept nogil:
    cu.origins = merge.origins[cu.syntax.candidates[0]]
    if cu.syntax.kind == MERGED_GEOMETRICALLY:
        cu.origins |= merge.origins[cu.syntax.candidates[1]]
        cu.motion = geometric_candidate(merge, cu.syntax.candidates[0])
        cu.second_motion = geometric_candidate(merge, cu.syntax.candidates[1])
        return
    cu.motion = merge.candidates[cu.syntax.candidates[0]]
    if cu.syntax.kind == MERGED_WITH_DIFFERENCE:
        add_merge_difference(&cu.motion, context, cu.syntax.distance, cu.syntax.direction)
    restrict_small_block(&cu.motion, cu.site.block)


cdef void derive_motion(
    const SliceContext* context, CodingUnit* cu, const Histories* histories
) noexcept nogil:
    cdef int wanted = max(cu.syntax.candidates[0], cu.syntax.candidates[1]) + 1, side
    cdef SubBlockList sub_blocks
    cdef MergeList merge
    if cu.mode == MODE_COPY:
        _derive_block_vector(context, cu, &histories.copies)
    elif cu.syntax.kind == MERGED_BY_SUB_BLOCK:
        build_sub_block_list(&sub_blocks, context, &cu.site, wanted)
        take_sub_block_candidate(cu, &sub_blocks)
    elif cu.syntax.kind != SIGNALLED:
        build_merge_list(&merge, context, &cu.site, histories, wanted)
        take_merge_candidate(context, cu, &merge)
    else:
        for side in range(2):
            if uses_list(&cu.motion, side) and cu.model.points:
                _derive_corners(context, cu, side)
            elif uses_list(&cu.motion, side):
                _derive_signalled(context, cu, &histories.inter, side)


cdef void spread_motion(
    const SliceContext* context, const CodingUnit* cu, MotionField* field
) noexcept nogil:
    """Sets the motion that neighbours and the deblocking filter see in a CU of any mode."""
    if cu.model.points:
        fill_affine_field(cu, field)
    elif cu.syntax.kind == MERGED_BY_SUB_BLOCK:
        fill_collocated_field(context, cu, field)
    elif cu.syntax.kind == MERGED_GEOMETRICALLY:
        fill_geometric_field(cu, field)
    else:
        field.log2_size, field.columns, field.cells[0] = floor_log2(MAX_CTU_SIZE), 1, cu.motion
