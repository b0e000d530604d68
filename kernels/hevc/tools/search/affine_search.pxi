"""Searches a CU's affine motion: each list alone, then both; six parameters, then four."""


cdef enum:
    MODE_BITS = 6 * ONE_BIT  # the flags and indices of an affine CU, roughly
    AFFINE_MARGIN = 10  # percent above the best estimate within which a model is coded
    PAIR_MARGIN = 3  # percent; estimates undervalue an average


cdef inline FoundModel* _found(ListModel* model, int list_index, int log2_size) noexcept nogil:
    return &model.search.found_models[log2_size - 3][list_index][model.reference]


cdef void _offer_shape(
    ListModel* model, const MotionVector* shape, MotionVector centre
) noexcept nogil:
    """Offers three corners' stretch and turn about a centre, as nearly as the model can."""
    cdef MotionVector[3] corners
    cdef MotionVector across = subtract_vectors(shape[1], shape[0])
    cdef MotionVector down = subtract_vectors(shape[2], shape[0])
    if model.points == 2:
        across = make_vector((across.x + down.y) // 2, (across.y - down.x) // 2)
        down = make_vector(-across.y, across.x)
    corners[0] = to_quarters(
        make_vector(centre.x - (across.x + down.x) // 2, centre.y - (across.y + down.y) // 2)
    )
    corners[1] = add_vectors(corners[0], to_quarters(across))
    corners[2] = add_vectors(corners[0], to_quarters(down))
    offer_corners(model, corners)


cdef void _offer_earlier_finds(
    ListModel* model, int list_index, MotionVector translation
) noexcept nogil:
    """Offers the models last found at this CU size and the next, chosen or not."""
    cdef const CodingUnit* cu = &model.node.blank
    cdef const FoundModel* found
    cdef MotionVector[3] corners
    cdef int log2_size, corner
    for log2_size in range(cu.log2_size, min(cu.log2_size + 2, 7)):
        found = _found(model, list_index, log2_size)
        if not found.exists:
            continue
        for corner in range(3):
            corners[corner] = to_quarters(affine_vector(
                found.corners, 3, log2_size, cu.x - found.x + ((corner & 1) << cu.log2_size),
                cu.y - found.y + ((corner >> 1) << cu.log2_size),
            ))
        if log2_size > cu.log2_size:
            offer_corners(model, corners)
        else:
            _offer_shape(model, corners, translation)


cdef void _offer_first_lists_shape(ListModel* models, MotionVector translation) noexcept nogil:
    cdef const SliceContext* context = models.search.context
    cdef MotionVector[3] corners
    cdef int corner
    for corner in range(3):
        corners[corner] = scale_vector(
            models[0].corners[corner],
            distance_to(context, &context.references[0][models[0].reference]),
            distance_to(context, &context.references[1][models[1].reference]),
            0,
        )
    _offer_shape(&models[1], corners, translation)


cdef void _search_affine_alone(
    ListModel* models, const CodingUnit* cu, int list_index
) noexcept nogil:
    cdef ListModel* model = &models[list_index]
    cdef FoundModel* found = _found(model, list_index, cu.log2_size)
    cdef MotionVector translation = model.node.vectors[list_index][model.reference]
    cdef MotionVector[3] flat
    cdef int index
    model.points, model.partner, model.cost = cu.tools.affine.model.points, NULL, NO_COST
    build_corner_predictors(
        model.search.context, cu, list_index, model.reference, &model.predictors
    )
    for index in range(2):
        offer_corners(model, model.predictors.corners[index])
    if model.points == 2:
        _offer_shape(model, found.corners, affine_vector(found.corners, 3, 1, 1, 1))
    else:
        flat[0] = flat[1] = flat[2] = translation
        offer_corners(model, flat)
        _offer_earlier_finds(model, list_index, translation)
        if list_index:
            _offer_first_lists_shape(models, translation)
    if model.cost < NO_COST:
        descend(model)
        if model.points == 3:
            found.exists, found.x, found.y, found.corners = True, cu.x, cu.y, model.corners


cdef Cost _search_together(ListModel* models, int first_list) noexcept nogil:
    cdef int turn, index, own = 0, turns = 2
    if models.search.context.parameters.mvd_l1_zero_flag:
        models[1].partner, models[1].cost = models[0].samples, NO_COST
        for index in range(2):
            offer_corners(&models[1], models[1].predictors.corners[index])
        if models[1].cost == NO_COST:
            return NO_COST
        models[1].rate, first_list, turns = 0, 0, 1
    for turn in range(turns):
        own = first_list ^ turn
        pair_with(&models[own], &models[1 - own])
        descend(&models[own])
    return models[own].cost + models[1 - own].rate


cdef void _signal_model(const ListModel* model, int list_index, CodingUnit* cu) noexcept nogil:
    cdef const MotionVector* predicted = model.predictors.corners[model.predictor]
    cdef MotionVector first = subtract_vectors(model.corners[0], predicted[0])
    cdef int corner
    cu.parts[0].motion.references[list_index] = model.reference
    cu.parts[0].predictors[list_index], cu.parts[0].differences[list_index] = model.predictor, first
    cu.parts[0].credits = joined(cu.parts[0].credits, model.predictors.credits[model.predictor])
    cu.tools.affine.model.corners[list_index][0] = model.corners[0]
    for corner in range(1, model.points):
        cu.tools.affine.model.corners[list_index][corner] = model.corners[corner]
        cu.tools.affine.differences[list_index][corner - 1] = subtract_vectors(
            model.corners[corner], add_vectors(predicted[corner], first)
        )


cdef Cost _search_model(ListModel* models, int points, CodingUnit* cu) noexcept nogil:
    cdef const SliceContext* context = models.search.context
    cdef Cost cost, pair_cost
    cdef int i
    cu[0] = models.node.blank
    cu.tools.affine.model.points, cu.parts[0].merge_index = points, NOT_MERGED
    cu.parts[0].motion = no_motion()
    cu.parts[0].motion.layout = AFFINE
    for i in range(list_count(context)):
        _search_affine_alone(models, cu, i)
        if models[i].cost == NO_COST:
            return NO_COST
    cdef int better = list_count(context) == 2 and models[1].cost < models[0].cost
    cost = models[better].cost
    _signal_model(&models[better], better, cu)
    if context.parameters.slice_type == SLICE_B:
        pair_cost = _search_together(models, 1 - better)
        if is_within(pair_cost, cost, PAIR_MARGIN):
            cost = min(cost, pair_cost)
            for i in range(2):
                _signal_model(&models[i], i, cu)
    return cost + estimate(models.search, 0, MODE_BITS)


cdef void _choose_references(ListModel* models) noexcept nogil:
    """Chooses the references that suited the translation best, two different if possible."""
    cdef const SliceContext* context = models.search.context
    cdef const CuSearch* node = models.node
    cdef bint is_pair = list_count(context) == 2
    cdef Cost cost, best = 4 * NO_COST
    cdef int first, second
    for first in range(context.reference_counts[0]):
        for second in range(context.reference_counts[1] if is_pair else 1):
            cost = node.vector_estimates[0][first]
            if is_pair:
                cost += node.vector_estimates[1][second]
                if context.references[0][first].picture == context.references[1][second].picture:
                    cost += 0 if context.parameters.mvd_l1_zero_flag else NO_COST
            if cost < best:
                best, models[0].reference, models[1].reference = cost, first, second
    for first in range(list_count(context)):
        models[first].picture = context.references[first][models[first].reference].picture


cdef void try_affine(Search* search, CuSearch* node) noexcept nogil:
    cdef ListModel[2] models
    cdef CodingUnit cu
    cdef Cost cost
    cdef int i, points
    for i in range(2):
        models[i].search, models[i].node, models[i].reference = search, node, 0
    _choose_references(models)
    for points in range(3, 1, -1):
        cost = _search_model(models, points, &cu)
        if not is_within(cost, node.best_estimate, AFFINE_MARGIN):
            return
        try_inter(search, node, &cu, True)
        node.best_estimate = min(node.best_estimate, cost)
