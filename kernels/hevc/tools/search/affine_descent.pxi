"""Improves one list's affine model by Gauss-Newton steps that also weigh the corners' bits."""


cdef struct ListModel:
    # The best model so far for one reference list, and the luma that it predicts.
    Search* search
    CuSearch* node
    int reference
    const PictureData* picture
    int points
    CornerPredictors predictors
    const Sample* partner  # the other list's luma, to be averaged with this one's, or NULL
    MotionVector corners[3]
    int predictor
    Cost rate
    Cost cost  # the estimate, with this list's rate alone
    Sample samples[PRECISE_SIZE]


cdef enum:
    FIT_REACH = 32 * WHOLE  # gradients say nothing about longer steps
    NUDGE_SWEEPS = 3


cdef struct Step:
    # The next corners to try, judged by the fit alone.
    const ListModel* model
    Fit fit
    Cost error_weight  # turns a change in squared error into one in the estimate
    MotionVector corners[3]
    Cost cost


cdef inline int _length(MotionVector vector) noexcept nogil:
    return max(magnitude(vector.x), magnitude(vector.y))


cdef void _render(const ListModel* model, const MotionVector* corners, Sample* out) noexcept nogil:
    cdef int16_t[PRECISE_SIZE] precise
    cdef Area area
    cdef int size = 1 << model.node.blank.log2_size
    area.component, area.block = 0, cu_block(&model.node.blank)
    area.bit_depth = bit_depth_of(model.search.context.picture, 0)
    interpolate_affine(&area, model.picture, corners, model.points, precise)
    dsp.round_single(out, size, precise, size, size, size, area.bit_depth)


cdef Cost _error(const ListModel* model, const Sample* samples) noexcept nogil:
    cdef Sample[PRECISE_SIZE] average
    cdef Plane source = model.node.source.planes[0]
    cdef int i, size = 1 << model.node.blank.log2_size
    if model.partner != NULL:
        for i in range(size * size):
            average[i] = (samples[i] + model.partner[i] + 1) >> 1
        samples = average
    return estimate(
        model.search,
        dsp.satd(source.samples, source.stride, samples, size, size, size)
        >> (bit_depth_of(model.search.context.picture, 0) - 8),
        0,
    )


cdef inline Cost _rate(
    const ListModel* model, const MotionVector* corners, int predictor
) noexcept nogil:
    cdef const MotionVector* predicted = model.predictors.corners[predictor]
    cdef MotionVector first = subtract_vectors(corners[0], predicted[0])
    cdef Cost cost = difference_cost(model.search, corners[0], predicted[0])
    cdef int corner
    for corner in range(1, model.points):
        cost += difference_cost(
            model.search, corners[corner], add_vectors(predicted[corner], first)
        )
    return cost


cdef inline int _nearer_predictor(
    const ListModel* model, const MotionVector* corners
) noexcept nogil:
    """The predictor that is cheaper. An exact match wins, as a list without differences needs."""
    cdef int index
    for index in range(2):
        if not memcmp(
            corners, model.predictors.corners[index], model.points * sizeof(MotionVector)
        ):
            return index
    return _rate(model, corners, 1) < _rate(model, corners, 0)


cdef inline bint _is_current(const ListModel* model, const MotionVector* corners) noexcept nogil:
    return model.cost < NO_COST and not memcmp(
        corners, model.corners, model.points * sizeof(MotionVector)
    )


cdef void offer_corners(ListModel* model, const MotionVector* corners) noexcept nogil:
    """Gives the model these corners, in whole quarter samples, if they lower its cost."""
    cdef Sample[PRECISE_SIZE] samples
    cdef int corner
    for corner in range(model.points):
        if _length(corners[corner]) > LONGEST_VECTOR:
            return
    cdef int predictor = _nearer_predictor(model, corners)
    cdef Cost rate = _rate(model, corners, predictor)
    if rate >= model.cost or _is_current(model, corners):
        return
    _render(model, corners, samples)
    cdef Cost cost = _error(model, samples) + rate
    if cost < model.cost:
        model.cost, model.rate, model.predictor = cost, rate, predictor
        memcpy(model.corners, corners, model.points * sizeof(MotionVector))
        memcpy(model.samples, samples, sizeof(Sample) << (2 * model.node.blank.log2_size))


cdef void pair_with(ListModel* model, const ListModel* partner) noexcept nogil:
    model.partner = &partner.samples[0]
    model.cost = _error(model, model.samples) + model.rate


cdef void _fit(const ListModel* model, Fit* fit) noexcept nogil:
    """Fits the error, with gradients from half way to the target, which foretell long steps.

    In a pair, this prediction must make up for the errors of both.
    """
    cdef int16_t[PRECISE_SIZE] errors, midway
    cdef Plane source = model.node.source.planes[0]
    cdef const Sample* row
    cdef int x, y, i, size = 1 << model.node.blank.log2_size
    for y in range(size):
        row = source.samples + y * source.stride
        for x in range(size):
            errors[y * size + x] = row[x] - model.samples[y * size + x]
        for x in range(size if model.partner != NULL else 0):
            errors[y * size + x] += row[x] - model.partner[y * size + x]
    for i in range(size * size):
        midway[i] = model.samples[i] + (errors[i] >> 1)
    fit_errors(midway, errors, model.node.blank.log2_size, model.points, fit)


cdef bint _nudge(Step* step, int predictor, int moved, int axis, int amount) noexcept nogil:
    """Moves one corner, or all if `moved` is the number of points, if the fit says that it pays."""
    cdef const ListModel* model = step.model
    cdef MotionVector[3] corners = step.corners, steps
    cdef int corner
    for corner in range(model.points):
        if moved == corner or moved == model.points:
            corners[corner].x += amount * (1 - axis)
            corners[corner].y += amount * axis
        steps[corner] = subtract_vectors(corners[corner], model.corners[corner])
        if _length(steps[corner]) > FIT_REACH:
            return False
    cdef Cost cost = step.error_weight * error_change(&step.fit, steps)
    cost += _rate(model, corners, predictor)
    if cost >= step.cost:
        return False
    step.cost, step.corners = cost, corners
    return True


cdef inline int _to_predictor(const Step* step, int predictor, int moved, int axis) noexcept nogil:
    """The nudge that leaves no difference to signal."""
    cdef const MotionVector* predicted = step.model.predictors.corners[predictor]
    cdef MotionVector gap = subtract_vectors(predicted[0], step.corners[0])
    if 0 < moved < step.model.points:
        gap = subtract_vectors(subtract_vectors(predicted[moved], step.corners[moved]), gap)
    return gap.y if axis else gap.x


cdef void _trade_error_for_bits(Step* step) noexcept nogil:
    cdef int predictor = _nearer_predictor(step.model, step.corners), moved, axis, gap, _
    cdef Cost before
    step.cost = NO_COST
    _nudge(step, predictor, 0, 0, 0)
    for _ in range(NUDGE_SWEEPS):
        before = step.cost
        for moved in range(step.model.points + 1):
            for axis in range(2):
                if not _nudge(step, predictor, moved, axis, QUARTER):
                    _nudge(step, predictor, moved, axis, -QUARTER)
                gap = _to_predictor(step, predictor, moved, axis)
                if magnitude(gap) > QUARTER:
                    _nudge(step, predictor, moved, axis, gap)
        if step.cost == before:
            return


cdef void _plan_step(const ListModel* model, Step* step) noexcept nogil:
    cdef int corner
    step.model = model
    _fit(model, &step.fit)
    # SATD grows as the root of the squared error.
    step.error_weight = (model.cost - model.rate) // (2 * step.fit.error + 1)
    best_steps(&step.fit, step.corners)
    for corner in range(model.points):
        step.corners[corner] = add_vectors(step.corners[corner], model.corners[corner])
    _trade_error_for_bits(step)


cdef void descend(ListModel* model) noexcept nogil:
    """Descends by the fit. Noise shortens its steps, so one that pays is tried twice as long."""
    cdef Step step
    cdef MotionVector[3] doubled
    cdef Cost before
    cdef int corner, _
    for _ in range(model.search.effort.affine_rounds):
        _plan_step(model, &step)
        for corner in range(model.points):
            doubled[corner] = add_vectors(
                step.corners[corner], subtract_vectors(step.corners[corner], model.corners[corner])
            )
        before = model.cost
        offer_corners(model, step.corners)
        if model.cost == before:
            return
        offer_corners(model, doubled)
