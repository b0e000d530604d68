"""Offers signalled affine motion, with four and six parameters, from one list or both."""


cdef enum:
    WIDEST_SPREAD = 64 * WHOLE  # between two corners' vectors


cdef int[3] AFFINE_SHIFTS = [QUARTER_SHIFT, 0, 4]


cdef struct ListFit:
    # The model for one list, before it is rounded to what the syntax can give.
    int side
    int index
    int points
    MotionVector corners[3]
    Parabola parabola
    Cost cost


cdef struct AffineSearch:
    Curvature curvature
    DifferenceRates rates
    Bounds allowed
    int64_t worth  # of the squared error of a uni-prediction at 8 bits


cdef inline void _predictors_for(
    const Search* search, const ListFit* fit, int shift, AffinePredictors* predictors
) noexcept nogil:
    build_affine_predictors(
        predictors, search.context, &search.blank.site, fit.side, fit.index, fit.points, shift
    )


cdef inline void _find_differences(
    const MotionVector* corners, const MotionVector* predictor, int points, int shift,
    MotionVector* differences,
) noexcept nogil:
    cdef int corner
    for corner in range(points):
        differences[corner] = difference_between(
            rounded_vector(corners[corner], shift), predictor[corner], shift
        )
        if corner:
            differences[corner] = subtract_vectors(differences[corner], differences[0])


cdef inline int _differences_bits(
    const AffineSearch* affine, const MotionVector* differences, int points
) noexcept nogil:
    cdef int corner, bits = 0
    for corner in range(points):
        bits += difference_bits(&affine.rates, differences[corner])
    return bits


cdef inline void _apply_differences(
    const MotionVector* predictor, const MotionVector* differences, int points, int shift,
    MotionVector* corners,
) noexcept nogil:
    cdef int corner
    for corner in range(points):
        corners[corner] = with_difference(
            predictor[corner],
            add_vectors(differences[corner], differences[0]) if corner else differences[0], shift,
        )


cdef bint _is_sane(
    const AffineSearch* affine, const MotionVector* corners, int points
) noexcept nogil:
    cdef MotionVector spread
    cdef int corner
    for corner in range(1, points):
        spread = subtract_vectors(corners[corner], corners[0])
        if max(magnitude(spread.x), magnitude(spread.y)) > WIDEST_SPREAD:
            return False
    return is_allowed_vector(&affine.allowed, corners[0])


cdef bint _try_corners(
    Search* search, const AffineSearch* affine, ListFit* fit, const AffinePredictors* predictors,
    const MotionVector* corners, Bytes target, int halvings,
) noexcept nogil:
    """Keeps a model if its rough estimate is the best so far, and leaves its prediction."""
    cdef Block block = search.blank.site.block
    cdef uint8_t* out = search.byte_blocks[BLENDED_BYTES]
    cdef MotionVector[3] differences
    cdef Parabola parabola
    cdef Cost cost = NO_COST
    cdef int index
    if not _is_sane(affine, corners, fit.points):
        return False
    for index in range(2):
        _find_differences(
            corners, predictors.corners[index], fit.points, QUARTER_SHIFT, differences
        )
        cost = min(cost, _differences_bits(affine, differences, fit.points))
    predict_roughly(
        search, search.picture.references[fit.side][fit.index], corners, fit.points, target, out,
        &parabola,
    )
    cost += rough_cost(
        search, measure_blocks(dsp.byte_satd, target, make_bytes(out, block.width), block)
    ) >> halvings
    if cost >= fit.cost:
        return False
    memmove(fit.corners, corners, sizeof(fit.corners))
    memcpy(search.byte_blocks[AFFINE_BYTES + fit.side], out, block.width * block.height)
    fit.cost, fit.parabola = cost, parabola
    return True


cdef void _improve(
    Search* search, const AffineSearch* affine, ListFit* fit, Bytes target, bint is_pair,
    bint tries_predictors,
) noexcept nogil:
    """Steps on from the fit's corners, or from a better predictor, while that gains."""
    cdef AffinePredictors predictors
    cdef Block block = search.blank.site.block
    cdef MotionVector[3] corners
    cdef int index
    _predictors_for(search, fit, QUARTER_SHIFT, &predictors)
    fit.cost = NO_COST
    _try_corners(search, affine, fit, &predictors, fit.corners, target, is_pair)
    for index in range(2 if tries_predictors else 0):
        if memcmp(predictors.corners[index], fit.corners, fit.points * sizeof(MotionVector)):
            _try_corners(
                search, affine, fit, &predictors, predictors.corners[index], target, is_pair
            )
    for _ in range(search.effort.affine_rounds if fit.cost < NO_COST else 0):
        move_to_lowest(&affine.curvature, &fit.parabola, fit.points, block, corners)
        if not _try_corners(search, affine, fit, &predictors, corners, target, is_pair):
            return


cdef inline Cost _cost_of_differences(
    const Search* search, const AffineSearch* affine, const ListFit* fit,
    const MotionVector* predictor, const MotionVector* differences, int shift, int64_t worth,
) noexcept nogil:
    cdef MotionVector[3] corners
    cdef int64_t change
    _apply_differences(predictor, differences, fit.points, shift, corners)
    if not error_change(
        &affine.curvature, &fit.parabola, corners, fit.points, search.blank.site.block, &change
    ):
        return NO_COST
    change = max(-(<int64_t>1 << 30), min(change, <int64_t>1 << 30))
    return priced(change, worth) + _differences_bits(affine, differences, fit.points)


cdef Cost _round_fit(
    const Search* search, const AffineSearch* affine, const ListFit* fit, CodingUnit* cu
) noexcept nogil:
    """Sets one list's syntax and corners, where the parabola plus the bits is lowest."""
    cdef int shift = cu.syntax.shift, points = fit.points, index, term, move
    cdef int64_t worth = affine.worth >> 2 * is_bi(&cu.motion)
    cdef bint is_fixed = fit.side and is_bi(&cu.motion) and fixes_second_list(search)
    cdef MotionVector* best = cu.syntax.differences[fit.side]
    cdef MotionVector[3] lowest, differences
    cdef int32_t* components = <int32_t*>differences
    cdef const MotionVector* predictor
    cdef AffinePredictors predictors
    cdef Cost cost, least = NO_COST
    _predictors_for(search, fit, shift, &predictors)
    move_to_lowest(&affine.curvature, &fit.parabola, points, search.blank.site.block, lowest)
    for index in range(2):
        predictor = predictors.corners[index]
        memset(differences, 0, sizeof(differences))
        if not is_fixed:
            _find_differences(lowest, predictor, points, shift, differences)
        cost = _cost_of_differences(search, affine, fit, predictor, differences, shift, worth)
        if cost < least:
            least, cu.syntax.candidates[fit.side] = cost, index
            memcpy(best, differences, sizeof(differences))
    if least == NO_COST:
        return NO_COST
    predictor = predictors.corners[cu.syntax.candidates[fit.side]]
    for term in range(0 if is_fixed else 4 * points - 1, 0, -1):
        for move in range(3):
            memcpy(differences, best, sizeof(differences))
            index = term % (2 * points)
            components[index] = components[index] + 2 * move - 1 if move < 2 else 0
            cost = _cost_of_differences(search, affine, fit, predictor, differences, shift, worth)
            if cost < least:
                least = cost
                memcpy(best, differences, sizeof(differences))
    _apply_differences(predictor, best, points, shift, cu.model.corners[fit.side])
    return least


cdef bint _has_differences(const CodingUnit* cu) noexcept nogil:
    cdef const int32_t* components = <const int32_t*>cu.syntax.differences
    cdef int i, found = 0
    for i in range(12):
        found |= components[i]
    return found != 0


cdef void _offer_fits(
    Search* search, const AffineSearch* affine, const ListFit* fits, int count
) noexcept nogil:
    """Offers one list's fit or two, at the resolution that costs least."""
    cdef CodingUnit cu, best = search.blank
    cdef Cost cost, least = NO_COST
    cdef int shift, i
    for shift in AFFINE_SHIFTS:
        cu, cost = signalled_cu(search), 0
        cu.model.points, cu.syntax.shift = fits[0].points, shift
        for i in range(count):
            cu.motion.references[fits[i].side] = fits[i].index
        for i in range(count):
            cost += _round_fit(search, affine, &fits[i], &cu)
        if shift != QUARTER_SHIFT:
            cost += flag_rate(search, AMVR_FLAG + 1) + ONE_BIT
        if cost < min(least, NO_COST // 2) and (shift == QUARTER_SHIFT or _has_differences(&cu)):
            least, best = cost, cu
        if not search.context.sequence.sps_affine_amvr_enabled_flag:
            break
    if least < NO_COST:
        cost = make_offer(search, &best)
        if count == 2:
            offer_weights(search, &best, cost)


cdef void _start_fit(const Search* search, ListFit* fit, int side, int index) noexcept nogil:
    """Starts from the enclosing node's model if that has the same reference, else from a vector."""
    cdef const CodingUnit* outer = &search.enclosing.cu if search.enclosing else NULL
    cdef Block block = search.blank.site.block
    cdef AffineFlow flow
    cdef int corner
    fit.side, fit.index, fit.points = side, index, 2
    for corner in range(3):
        fit.corners[corner] = search.visit.vectors[side][index]
    if outer != NULL and outer.model.points and outer.motion.references[side] == index:
        flow = flow_of(
            outer.model.corners[side], outer.model.points, outer.site.block.width,
            outer.site.block.height,
        )
        for corner in range(3):
            fit.corners[corner] = flow_at(
                &flow, block.x - outer.site.block.x + (corner == TOP_RIGHT) * block.width,
                block.y - outer.site.block.y + (corner == BOTTOM_LEFT) * block.height,
            )


cdef Cost _fit_pair(Search* search, const AffineSearch* affine, ListFit* fits) noexcept nogil:
    """Improves each list against the other, the worse first. Returns the rough estimate."""
    cdef int side = fits[1].cost > fits[0].cost, turns = min(search.effort.bi_rounds, 2)
    cdef AffinePredictors predictors
    cdef MotionVector[3] differences
    cdef Cost cost = NO_COST
    if fixes_second_list(search):
        _predictors_for(search, &fits[1], QUARTER_SHIFT, &predictors)
        fits[1].cost, side, turns = NO_COST, 0, 1
        _try_corners(
            search, affine, &fits[1], &predictors, predictors.corners[0], source_bytes(search), 0
        )
    for _ in range(turns if fits[1].cost < NO_COST else 0):
        _improve(
            search, affine, &fits[side],
            mirrored_target(search, NULL, 0, search.byte_blocks[AFFINE_BYTES + 1 - side]), True,
            False,
        )
        cost, side = fits[side].cost, 1 - side
    _predictors_for(search, &fits[side], QUARTER_SHIFT, &predictors)
    _find_differences(
        fits[side].corners, predictors.corners[0], fits[side].points, QUARTER_SHIFT, differences
    )
    return cost + _differences_bits(affine, differences, fits[side].points)


cdef Cost _offer_models(Search* search, const AffineSearch* affine, ListFit* fits) noexcept nogil:
    """Fits each list alone and then both, and offers what comes near the best rough estimate."""
    cdef int lists = list_count(search.context), margin = search.effort.affine_margin, side
    cdef ListFit[2] pair
    cdef Cost both = NO_COST
    for side in range(lists):
        _improve(search, affine, &fits[side], source_bytes(search), False, fits[side].points == 2)
    side = lists == 2 and fits[1].cost < fits[0].cost
    if lists == 2 and max(fits[0].cost, fits[1].cost) < NO_COST:
        pair[0], pair[1] = fits[0], fits[1]
        both = _fit_pair(search, affine, pair)
    cdef Cost least = min(search.least_rough, both, fits[side].cost)
    if both < NO_COST and is_within(both, least, margin):
        _offer_fits(search, affine, pair, 2)
    if fits[side].cost < NO_COST and is_within(fits[side].cost, least, margin):
        _offer_fits(search, affine, &fits[side], 1)
    return min(both, fits[side].cost)


cdef void offer_affine_motion(Search* search, const MotionSearch* found) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef Block block = search.blank.site.block
    cdef AffineSearch affine
    cdef ListFit[2] fits
    cdef AffineFlow flow
    cdef int side
    measure_curvature(search, &affine.curvature)
    affine.rates, affine.allowed = difference_rates(search), allowed_vectors(context, block)
    # Part of any error would be coded away, and so costs less than its square.
    affine.worth = (search.prices.worths[0] << 2 * (context.sequence.bit_depth - 8)) // 2
    for side in range(list_count(context)):
        _start_fit(search, &fits[side], side, found.best[side])
    if not is_within(
        _offer_models(search, &affine, fits), search.least_rough, search.effort.affine_margin
    ) or not (context.sequence.sps_6param_affine_enabled_flag and search.effort.six_parameters):
        return
    for side in range(list_count(context)):
        flow = flow_of(fits[side].corners, 2, block.width, block.height)
        fits[side].points, fits[side].corners[BOTTOM_LEFT] = 3, flow_at(&flow, 0, block.height)
    _offer_models(search, &affine, fits)
