"""The sub-block merge list, and the predictors of affine corners (H.266 8.5.5.2 to 8)."""


cdef enum:
    A0, A1, A2, B0, B1, B2, B3, END

# Each neighbour's x and then its y, as a number of CU sizes and a number of samples.
cdef int[7][4] PLACES = [
    [0, -1, 1, 0], [0, -1, 1, -1], [0, -1, 0, 0],
    [1, 0, 0, -1], [1, -1, 0, -1], [0, -1, 0, -1], [0, 0, 0, -1],
]
cdef int[2][4] INHERITED_FROM = [[A0, A1, END, END], [B0, B1, B2, END]]
cdef int[3][4] CORNERS_FROM = [[B2, B3, A2, END], [B1, B0, END, END], [A1, A0, END, END]]
# The corners of each constructed candidate, as bits. Corner 3 is the bottom right.
cdef int[6] CORNER_SETS = [0b0111, 0b1011, 0b1101, 0b1110, 0b0011, 0b0101]


cdef struct Neighbour:
    int x  # before any wrapping
    int y
    const Motion* motion


cdef inline Neighbour _neighbour(
    const SliceContext* context, const CodingUnit* cu, int name
) noexcept nogil:
    cdef Neighbour found
    found.x = cu.x + (PLACES[name][0] << cu.log2_size) + PLACES[name][1]
    found.y = cu.y + (PLACES[name][2] << cu.log2_size) + PLACES[name][3]
    found.motion = neighbour_motion(context, cu, 0, found.x, found.y)
    return found


cdef int _inherit(
    const SliceContext* context, const CodingUnit* cu, Neighbour neighbour, int list_index,
    MotionVector* corners,
) noexcept nogil:
    """Extends a neighbour's model to this CU's corners. Returns its points, or 0 if it has none."""
    cdef int column = wrapped_column(context, neighbour.x), corner
    cdef int log2_size = block_at(context.picture, column, neighbour.y).log2_cu_size
    cdef int size = 1 << log2_size, left = column & -size, top = neighbour.y & -size
    cdef AffineModel model = affine_model_at(context.picture, left, top)[0]
    cdef MotionVector* own = model.corners[list_index]
    cdef int points = model.points
    cdef bint is_at_ctu_top = cu.y % (1 << context.picture.parameters.log2_ctu_size) == 0
    if points and is_at_ctu_top and top + size == cu.y:
        # Of the CTU row above, H.266 keeps only the lowest sub-blocks' vectors.
        own[0] = motion_at(context.picture, left, cu.y - 1).vectors[list_index]
        own[1] = motion_at(context.picture, left + size - 1, cu.y - 1).vectors[list_index]
        top, points = cu.y, 2
    left += neighbour.x - column
    for corner in range(3 if points else 0):
        corners[corner] = affine_vector(
            own, points, log2_size, cu.x - left + ((corner & 1) << cu.log2_size),
            cu.y - top + ((corner >> 1) << cu.log2_size),
        )
    return model.points


cdef inline SubBlockCandidate _affine_candidate(int points) noexcept nogil:
    cdef SubBlockCandidate candidate
    memset(&candidate, 0, sizeof(SubBlockCandidate))
    candidate.motion, candidate.model.points = no_motion(), points
    candidate.motion.layout, candidate.credits = AFFINE, only(TOOL_AFFINE)
    return candidate


cdef inline void _append_sub_block_candidate(
    const SliceContext* context, SubBlockList* merge, const SubBlockCandidate* candidate
) noexcept nogil:
    if merge.count < context.tools.sbtmvp.merge_count:
        merge.candidates[merge.count] = candidate[0]
        merge.count += 1


cdef void _add_collocated(
    const SliceContext* context, const CodingUnit* cu, SubBlockList* merge
) noexcept nogil:
    cdef SubBlockCandidate candidate = _affine_candidate(0)
    cdef int half = 1 << (cu.log2_size - 1)
    candidate.credits = shifted_collocated_motion(
        context, cu, cu.x + half, cu.y + half, &candidate.motion
    )
    if has_any(candidate.credits):
        candidate.motion.layout = LIKE_COLLOCATED
        _append_sub_block_candidate(context, merge, &candidate)


cdef void _add_inherited(
    const SliceContext* context, const CodingUnit* cu, const int* names, SubBlockList* merge
) noexcept nogil:
    cdef SubBlockCandidate candidate = _affine_candidate(0)
    cdef Neighbour neighbour
    cdef int i
    while names[0] != END:
        neighbour = _neighbour(context, cu, names[0])
        names += 1
        for i in range(2):
            if neighbour.motion != NULL and uses_list(neighbour.motion, i):
                candidate.model.points = _inherit(
                    context, cu, neighbour, i, candidate.model.corners[i]
                )
        if candidate.model.points:
            for i in range(2):
                candidate.motion.references[i] = neighbour.motion.references[i]
            candidate.credits = joined(candidate.credits, wrap_credit(context, neighbour.x))
            _append_sub_block_candidate(context, merge, &candidate)
            return


cdef void _find_corners(
    const SliceContext* context, const CodingUnit* cu, Motion* motions, ToolSet* credits
) noexcept nogil:
    cdef Neighbour neighbour
    cdef const int* names
    cdef ToolSet found
    cdef int corner, i
    for corner in range(4):
        motions[corner], credits[corner] = no_motion(), no_tools()
    for corner in range(3):
        names = CORNERS_FROM[corner]
        while names[0] != END and not is_inter(&motions[corner]):
            neighbour = _neighbour(context, cu, names[0])
            if neighbour.motion != NULL:
                motions[corner] = neighbour.motion[0]
                credits[corner] = wrap_credit(context, neighbour.x)
            names += 1
    for i in range(list_count(context)):
        found = corner_vector(context, cu_block(cu), i, 0, &motions[3].vectors[i])
        if has_any(found):
            motions[3].references[i] = 0
            credits[3] = joined(credits[3], found)


cdef inline MotionVector _fourth(MotionVector a, MotionVector b, MotionVector c) noexcept nogil:
    """The corner opposite c in a parallelogram."""
    return limited_vector(a.x + b.x - c.x, a.y + b.y - c.y)


cdef void _construct_list(
    const Motion* motions, int corner_set, int list_index, SubBlockCandidate* candidate
) noexcept nogil:
    """Constructs one list's corners, if all those of the set have the same reference in it."""
    cdef MotionVector[4] given
    cdef MotionVector down
    cdef int corner, reference = motions[0 if corner_set & 1 else 1].references[list_index]
    for corner in range(4):
        given[corner] = motions[corner].vectors[list_index]
        if (corner_set >> corner) & 1 and motions[corner].references[list_index] != reference:
            return
    if corner_set == 0b1011:
        given[2] = _fourth(given[3], given[0], given[1])
    elif corner_set == 0b1101:
        given[1] = _fourth(given[3], given[0], given[2])
    elif corner_set == 0b1110:
        given[0] = _fourth(given[1], given[2], given[3])
    elif corner_set == 0b0101:
        down = subtract_vectors(given[2], given[0])
        given[1] = limited_vector(given[0].x + down.y, given[0].y - down.x)
    candidate.motion.references[list_index] = reference
    for corner in range(3):
        candidate.model.corners[list_index][corner] = given[corner]


cdef void _add_constructed(
    const SliceContext* context, const CodingUnit* cu, SubBlockList* merge
) noexcept nogil:
    cdef Motion[4] motions
    cdef ToolSet[4] credits
    cdef SubBlockCandidate candidate
    cdef int index, list_index, corner
    _find_corners(context, cu, motions, credits)
    for index in range(6):
        candidate = _affine_candidate(3 if index < 4 else 2)
        for list_index in range(2):
            _construct_list(motions, CORNER_SETS[index], list_index, &candidate)
        for corner in range(4):
            if (CORNER_SETS[index] >> corner) & 1:
                candidate.credits = joined(candidate.credits, credits[corner])
        if is_inter(&candidate.motion):
            _append_sub_block_candidate(context, merge, &candidate)


cdef void build_sub_block_list(
    const SliceContext* context, const CodingUnit* cu, SubBlockList* merge
) noexcept nogil:
    cdef SubBlockCandidate still = _affine_candidate(2)
    cdef int i
    merge.count = 0
    if is_on(context, TOOL_SBTMVP):
        _add_collocated(context, cu, merge)
    if is_on(context, TOOL_AFFINE):
        for i in range(2):
            _add_inherited(context, cu, INHERITED_FROM[i], merge)
        _add_constructed(context, cu, merge)
    else:
        still.credits = no_tools()
    for i in range(list_count(context)):
        still.motion.references[i] = 0
    while merge.count < context.tools.sbtmvp.merge_count:
        _append_sub_block_candidate(context, merge, &still)


cdef inline void _append_corners(
    CornerPredictors* predictors, const MotionVector* corners, int step, ToolSet credits
) noexcept nogil:
    """Appends a predictor. With a step of zero, one vector serves all corners."""
    cdef int corner
    if predictors.count < 2:
        for corner in range(3):
            predictors.corners[predictors.count][corner] = to_quarters(corners[corner * step])
        predictors.credits[predictors.count] = joined(credits, only(TOOL_AFFINE))
        predictors.count += 1


cdef ToolSet _first_match(
    const SliceContext* context, const CodingUnit* cu, const int* names, int list_index,
    const ReferenceEntry* target, bint inherits, MotionVector* out,
) noexcept nogil:
    """The vector, or the inherited corners, of the first neighbour that refers to the target.

    The credits that it returns are empty if there is none.
    """
    cdef Neighbour neighbour
    cdef int attempt, own
    while names[0] != END:
        neighbour = _neighbour(context, cu, names[0])
        names += 1
        for attempt in range(2):
            own = list_index ^ attempt
            if neighbour.motion == NULL or not refers_to(context, neighbour.motion, own, target):
                continue
            if not inherits:
                out[0] = neighbour.motion.vectors[own]
            elif not _inherit(context, cu, neighbour, own, out):
                continue
            return joined(only(TOOL_AFFINE), wrap_credit(context, neighbour.x))
    return no_tools()


cdef void build_corner_predictors(
    const SliceContext* context, const CodingUnit* cu, int list_index, int reference,
    CornerPredictors* predictors,
) noexcept nogil:
    """The predictors for the CU's model: inherited, constructed, and then translational ones."""
    cdef const ReferenceEntry* target = &context.references[list_index][reference]
    cdef MotionVector[3] corners
    cdef ToolSet[3] found
    cdef ToolSet credits
    cdef int i
    predictors.count = 0
    for i in range(2):
        credits = _first_match(context, cu, INHERITED_FROM[i], list_index, target, True, corners)
        if has_any(credits):
            _append_corners(predictors, corners, 1, credits)
    for i in range(3):
        corners[i] = make_vector(0, 0)
        found[i] = _first_match(
            context, cu, CORNERS_FROM[i], list_index, target, False, &corners[i]
        )
    if has_any(found[0]) and has_any(found[1]):
        if has_any(found[2]) or cu.tools.affine.model.points == 2:
            _append_corners(predictors, corners, 1, joined(found[0], found[1]))
    for i in range(2, -1, -1):
        if has_any(found[i]):
            _append_corners(predictors, &corners[i], 0, found[i])
    credits = temporal_vector(context, cu_block(cu), list_index, reference, corners)
    if has_any(credits):
        _append_corners(predictors, corners, 0, credits)
    corners[0] = make_vector(0, 0)
    while predictors.count < 2:
        _append_corners(predictors, corners, 0, no_tools())


cdef void derive_corners(
    const SliceContext* context, CodingUnit* cu, int list_index
) noexcept nogil:
    """Derives a list's corners. The first corner's difference predicts those of the others."""
    cdef PredictionUnit* unit = &cu.parts[0]
    cdef CornerPredictors predictors
    cdef MotionVector difference
    cdef int corner, chosen = unit.predictors[list_index]
    build_corner_predictors(
        context, cu, list_index, unit.motion.references[list_index], &predictors
    )
    unit.motion.layout = AFFINE
    unit.credits = joined(unit.credits, predictors.credits[chosen])
    for corner in range(cu.tools.affine.model.points):
        difference = unit.differences[list_index]
        if corner:
            difference = add_vectors(
                difference, cu.tools.affine.differences[list_index][corner - 1]
            )
        cu.tools.affine.model.corners[list_index][corner] = corrected_vector(
            context, predictors.corners[chosen][corner], difference
        )
