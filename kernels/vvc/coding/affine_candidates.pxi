"""The sub-block merge list (8.5.5.2 to 8.5.5.6), and the predictors of affine motion (8.5.5.7)."""


cdef enum:
    TOP_LEFT
    TOP_RIGHT
    BOTTOM_LEFT
    BOTTOM_RIGHT


cdef Places[3] CORNER_PLACES = [
    Places(3, [ABOVE_LEFT, ABOVE_START, LEFT_TOP]),
    Places(2, [ABOVE, ABOVE_RIGHT, 0]),
    Places(2, [LEFT, BELOW_LEFT, 0]),
]
# The corners that a constructed candidate is made of. The first four are for six parameters.
cdef Places[6] CORNER_SETS = [
    Places(3, [TOP_LEFT, TOP_RIGHT, BOTTOM_LEFT]),
    Places(3, [TOP_LEFT, TOP_RIGHT, BOTTOM_RIGHT]),
    Places(3, [TOP_LEFT, BOTTOM_LEFT, BOTTOM_RIGHT]),
    Places(3, [TOP_RIGHT, BOTTOM_LEFT, BOTTOM_RIGHT]),
    Places(2, [TOP_LEFT, TOP_RIGHT, 0]),
    Places(2, [TOP_LEFT, BOTTOM_LEFT, 0]),
]


cdef struct SubBlockCandidate:
    Motion motion  # for an affine one, its references and weight
    AffineModel model  # without points for SbTMVP
    int origin


cdef struct SubBlockList:
    int count
    int wanted
    MotionVector collocated_shift
    SubBlockCandidate candidates[MAX_MERGE_CANDIDATES]


cdef struct AffinePredictors:
    int count
    int shift
    MotionVector corners[2][3]
    int origins[2]


cdef int _inherit_corners(
    const SliceContext* context, const Site* site, int place, const Cell* cell, int side,
    MotionVector* corners,
) noexcept nogil:
    """Extends an affine neighbour's model to the block (8.5.5.5), and returns its points."""
    cdef const PictureContext* picture = context.picture
    cdef Position at = neighbour_position(site.block, place)
    cdef int column = wrapped_column(context, at.x), own_x = site.block.x + column - at.x
    cdef int x = column - ((column - cell.origin[0]) & 255)
    cdef int y = at.y - ((at.y - cell.origin[1]) & 255)
    cdef int width = 1 << cell.log2_sizes[0], height = 1 << cell.log2_sizes[1], corner
    cdef const AffineModel* model = affine_model_at(picture, x, y)
    cdef AffineFlow flow
    if y + height == site.block.y and starts_ctu(context, site.block.y):
        # Of the CTU above, only the motion of the last row is kept.
        y = site.block.y
        corners[0] = picture.motion[cell_index(picture, x, y - 1)].vectors[side]
        corners[1] = picture.motion[cell_index(picture, x + width - 1, y - 1)].vectors[side]
        flow = flow_of(corners, 2, width, height)
    else:
        flow = flow_of(model.corners[side], model.points, width, height)
    for corner in range(3):
        corners[corner] = flow_at(
            &flow,
            own_x - x + (corner == TOP_RIGHT) * site.block.width,
            site.block.y - y + (corner == BOTTOM_LEFT) * site.block.height,
        )
    return model.points


cdef inline SubBlockCandidate* _next_candidate(SubBlockList* merge) noexcept nogil:
    """A blank candidate past the end of the list."""
    cdef SubBlockCandidate* candidate = &merge.candidates[merge.count]
    candidate.motion, candidate.origin = no_motion(), 0
    memset(&candidate.model, 0, sizeof(AffineModel))
    return candidate


cdef void _add_collocated(
    SubBlockList* merge, const SliceContext* context, const Site* site
) noexcept nogil:
    if context.collocated == NULL or not context.sequence.sps_sbtmvp_enabled_flag:
        return
    cdef SubBlockCandidate* candidate = _next_candidate(merge)
    merge.collocated_shift = collocated_shift(context, site)
    candidate.motion = central_collocated_motion(context, site.block, merge.collocated_shift)
    cdef int left = site.block.x + merge.collocated_shift.x, right = left + site.block.width
    candidate.origin = wrap_credit(context, left + 4) | wrap_credit(context, right - 4)
    merge.count += is_inter(&candidate.motion)


cdef void _add_inherited(
    SubBlockList* merge, const SliceContext* context, const Site* site, const Places* places
) noexcept nogil:
    cdef SubBlockCandidate* candidate = _next_candidate(merge)
    cdef const Motion* motion
    cdef int i, side
    for i in range(places.count if merge.count < merge.wanted else 0):
        motion = mergeable_motion(context, site, places.places[i])
        if motion == NULL or not cell_with(context, motion).flags & IS_AFFINE:
            continue
        candidate.motion.weight = motion.weight
        candidate.origin = origin_at(context, site, places.places[i])
        for side in range(2):
            if uses_list(motion, side):
                candidate.motion.references[side] = motion.references[side]
                candidate.model.points = _inherit_corners(
                    context, site, places.places[i], cell_with(context, motion), side,
                    candidate.model.corners[side],
                )
        merge.count += 1
        return


cdef void _find_corner_motion(
    const SliceContext* context, const Site* site, Motion* corners, int* origins
) noexcept nogil:
    cdef const StoredMotion* stored = NULL
    cdef const Motion* motion
    cdef int corner, i
    for corner in range(3):
        corners[corner], origins[corner] = no_motion(), 0
        for i in range(CORNER_PLACES[corner].count):
            motion = mergeable_motion(context, site, CORNER_PLACES[corner].places[i])
            if motion != NULL:
                corners[corner] = motion[0]
                origins[corner] = origin_at(context, site, CORNER_PLACES[corner].places[i])
                break
    if context.collocated != NULL:
        stored = stored_past_corner(context, site.block)
    corners[BOTTOM_RIGHT] = motion_from_stored(context, stored, False) if stored else no_motion()
    origins[BOTTOM_RIGHT] = wrap_credit(context, site.block.x + site.block.width)


cdef void _complete_corners(MotionVector* corners, int known, Block block) noexcept nogil:
    """Derives the one corner of a model that is not among the `known` ones, which are bits."""
    cdef int missing = trailing_zeros(~known), ratio
    cdef MotionVector rise = subtract_vectors(corners[BOTTOM_LEFT], corners[TOP_LEFT])
    if known >> BOTTOM_RIGHT:
        # The corners' vectors form a parallelogram.
        corners[missing] = limited_sum(
            corners[missing ^ 1], subtract_vectors(corners[missing ^ 2], corners[missing ^ 3])
        )
    elif missing == TOP_RIGHT:
        ratio = AFFINE_SHIFT + floor_log2(block.width) - floor_log2(block.height)
        corners[TOP_RIGHT] = limited_vector(
            round_shift((corners[TOP_LEFT].x << AFFINE_SHIFT) + (rise.y << ratio), AFFINE_SHIFT),
            round_shift((corners[TOP_LEFT].y << AFFINE_SHIFT) - (rise.x << ratio), AFFINE_SHIFT),
        )


cdef void _add_constructed(
    SubBlockList* merge, const Motion* corners, const int* origins, const Places* used, Block block
) noexcept nogil:
    cdef SubBlockCandidate* candidate = _next_candidate(merge)
    cdef const Motion* first = &corners[used.places[0]]
    cdef MotionVector[4] vectors
    cdef int side, i, known
    for side in range(2):
        known = 0
        for i in range(4):
            vectors[i] = corners[i].vectors[side]
        for i in range(used.count):
            if corners[used.places[i]].references[side] != first.references[side]:
                break
            known |= 1 << used.places[i]
        else:
            if uses_list(first, side):
                _complete_corners(vectors, known, block)
                memcpy(candidate.model.corners[side], vectors, 3 * sizeof(MotionVector))
                candidate.motion.references[side] = first.references[side]
    for i in range(used.count):
        candidate.origin |= origins[used.places[i]]
    candidate.model.points = used.count
    candidate.motion.weight = first.weight if is_bi(&candidate.motion) else 0
    merge.count += is_inter(&candidate.motion)


cdef void build_sub_block_list(
    SubBlockList* merge, const SliceContext* context, const Site* site, int wanted
) noexcept nogil:
    cdef SubBlockCandidate* candidate
    cdef Motion[4] corners
    cdef int[4] origins
    cdef int i
    merge.count, merge.wanted, merge.collocated_shift = 0, wanted, make_vector(0, 0)
    _add_collocated(merge, context, site)
    if context.sequence.sps_affine_enabled_flag:
        for i in range(2):
            _add_inherited(merge, context, site, &SIDES[i])
        if merge.count < wanted:
            _find_corner_motion(context, site, corners, origins)
        for i in range(0 if context.sequence.sps_6param_affine_enabled_flag else 4, 6):
            if merge.count < wanted:
                _add_constructed(merge, corners, origins, &CORNER_SETS[i], site.block)
    while merge.count < wanted:
        candidate = _next_candidate(merge)
        candidate.model.points = 2
        for i in range(list_count(context)):
            candidate.motion.references[i] = 0
        merge.count += 1


cdef inline void _add_corners(
    AffinePredictors* predictors, const MotionVector* corners, int step, int origin
) noexcept nogil:
    """Adds three corners, or with a step of 0 one vector for all three."""
    cdef int corner
    if predictors.count < 2:
        for corner in range(3):
            predictors.corners[predictors.count][corner] = rounded_vector(
                corners[corner * step], predictors.shift
            )
        predictors.origins[predictors.count] = origin
        predictors.count += 1


cdef void _add_inherited_predictor(
    AffinePredictors* predictors, const SliceContext* context, const Site* site,
    const Places* places, int side, const Reference* wanted,
) noexcept nogil:
    cdef MotionVector[3] corners
    cdef const Motion* motion
    cdef int i, place, found
    for i in range(places.count):
        place = places.places[i]
        motion = neighbour_motion(context, site, place, MODE_INTER)
        found = list_referring_to(context, motion, side, wanted)
        if found != UNUSED and cell_with(context, motion).flags & IS_AFFINE:
            _inherit_corners(context, site, place, cell_with(context, motion), found, corners)
            _add_corners(predictors, corners, 1, origin_at(context, site, place))
            return


cdef void build_affine_predictors(
    AffinePredictors* predictors, const SliceContext* context, const Site* site, int side,
    int index, int points, int shift,
) noexcept nogil:
    cdef const Reference* wanted = &context.references[side][index]
    cdef MotionVector zero = make_vector(0, 0)
    cdef MotionVector[3] corners = [zero, zero, zero]
    cdef bint[3] is_found
    cdef int[3] origins = [0, 0, 0]
    cdef int i, origin = 0
    predictors.count, predictors.shift = 0, shift
    for i in range(2):
        _add_inherited_predictor(predictors, context, site, &SIDES[i], side, wanted)
    for i in range(3):
        is_found[i] = first_vector_to(
            context, site, &CORNER_PLACES[i], side, wanted, &corners[i], &origins[i]
        )
    if is_found[TOP_LEFT] and is_found[TOP_RIGHT] and (is_found[BOTTOM_LEFT] or points == 2):
        _add_corners(predictors, corners, 1, origins[TOP_LEFT] | origins[TOP_RIGHT])
    for i in range(2, -1, -1):
        if is_found[i]:
            _add_corners(predictors, &corners[i], 0, origins[i])
    if predictors.count < 2 and temporal_vector(context, site.block, side, index, corners, &origin):
        _add_corners(predictors, corners, 0, origin)
    while predictors.count < 2:
        _add_corners(predictors, &zero, 0, 0)
