"""Searches for one prediction unit's motion, from one picture or from two."""


cdef struct MotionChoice:
    PredictionUnit unit
    Cost estimate  # NO_COST if there is no such choice


cdef struct Option:
    # One reference of one list.
    PredictorList predictors
    MotionVector vector  # the best when it is used alone
    Cost error  # that vector's SATD, or NO_COST if the reference was passed over
    Cost index_cost


cdef struct PartSearch:
    Search* search
    CuSearch* node
    bint is_whole
    Surroundings around
    Option options[2][MAX_REFERENCES]


cdef void price_vectors(Search* search, const CuSearch* node) noexcept nogil:
    cdef const Models* models = &node.sink.models
    cdef int length, moved = bin_bits(models, ABS_MVD_GREATER0_FLAG, 1) + ONE_BIT
    search.vector_costs[0] = estimate(search, 0, bin_bits(models, ABS_MVD_GREATER0_FLAG, 0))
    search.vector_costs[1] = estimate(search, 0, moved + bin_bits(models, ABS_MVD_GREATER1_FLAG, 0))
    moved += bin_bits(models, ABS_MVD_GREATER1_FLAG, 1)
    for length in range(2, 24):
        search.vector_costs[length] = estimate(search, 0, moved + (2 * (length - 1) << BIT_SHIFT))


cdef inline void _aim(
    const PartSearch* part, int list_index, int reference, VectorSearch* vectors
) noexcept nogil:
    vectors.search, vectors.block = part.search, part.around.block
    vectors.reference = part.search.picture.references[list_index][reference]
    vectors.predictors = &part.options[list_index][reference].predictors
    vectors.pattern = LOCAL


cdef void _choose_pattern(
    const PartSearch* part, int distance, VectorSearch* vectors
) noexcept nogil:
    cdef const Effort* effort = part.search.effort
    cdef int size = part.around.block.width
    if not part.is_whole or size < effort.wide_search_size:
        return
    if distance == 0:
        vectors.pattern, vectors.reach = ROW, effort.disparity_range
    else:
        vectors.pattern = GRID if size >= effort.grid_search_size else RINGS
        vectors.reach = effort.range * clip(magnitude(distance), 2, 8) // 4


cdef void _search_alone(PartSearch* part, int list_index, int reference) noexcept nogil:
    cdef const Search* search = part.search
    cdef const SliceContext* context = search.context
    cdef Option* option = &part.options[list_index][reference]
    cdef VectorSearch vectors
    cdef MotionVector[4] starts
    starts[0], starts[1] = option.predictors.vectors[0], option.predictors.vectors[1]
    starts[2], starts[3] = part.node.vectors[list_index][reference], make_vector(0, 0)
    _aim(part, list_index, reference, &vectors)
    _choose_pattern(
        part, distance_to(context, &context.references[list_index][reference]), &vectors
    )
    vectors.target, vectors.error_shift = source_bytes_at(search, vectors.block), BIT_SHIFT
    search_vector(&vectors, starts, 4)
    option.vector = vectors.best
    option.error = vectors.cost - vector_cost(search, vectors.best, &option.predictors)


cdef inline const Option* _twin_in_first_list(const PartSearch* part, int reference) noexcept nogil:
    cdef int other
    for other in range(part.search.context.reference_counts[0]):
        if part.search.picture.references[0][other] == part.search.picture.references[1][reference]:
            return &part.options[0][other]
    return NULL


cdef inline Cost _side_cost(
    const PartSearch* part, int list_index, int reference, MotionVector vector
) noexcept nogil:
    cdef const Option* option = &part.options[list_index][reference]
    return option.index_cost + vector_cost(part.search, vector, &option.predictors)


cdef Cost _search_list(PartSearch* part, int list_index, Motion* motion) noexcept nogil:
    """Searches each promising reference, and enters the best into `motion`."""
    cdef const Search* search = part.search
    cdef Cost* known = part.node.vector_estimates[list_index]
    cdef Option* option
    cdef const Option* twin
    cdef int reference, count = search.context.reference_counts[list_index]
    cdef Cost cost, best = NO_COST, best_known = NO_COST
    for reference in range(count):
        best_known = min(best_known, known[reference])
    for reference in range(count):
        option = &part.options[list_index][reference]
        option.error, cost = NO_COST, NO_COST
        if is_within(known[reference], best_known, search.effort.reference_margin):
            build_predictor_list(
                search.context, &part.around, list_index, reference, &option.predictors
            )
            option.index_cost = estimate(
                search, 0,
                ONE_BIT + index_bits(&part.node.sink.models, REF_IDX, 2, reference, count - 1),
            )
            twin = _twin_in_first_list(part, reference) if list_index else NULL
            if twin != NULL and twin.error != NO_COST:
                option.vector, option.error = twin.vector, twin.error
            else:
                _search_alone(part, list_index, reference)
            cost = option.error + _side_cost(part, list_index, reference, option.vector)
            if part.is_whole:
                part.node.vectors[list_index][reference] = option.vector
        if part.is_whole:
            known[reference] = cost
        if cost < best:
            best = cost
            motion.references[list_index], motion.vectors[list_index] = reference, option.vector
    return best


cdef Cost _pair_cost(PartSearch* part, const Motion* motion) noexcept nogil:
    cdef Cost cost = prediction_error(part.search, &part.node.blank, part.around.block, motion)
    cost += _side_cost(part, 0, motion.references[0], motion.vectors[0])
    if part.search.context.parameters.mvd_l1_zero_flag:
        return cost + part.options[1][motion.references[1]].index_cost
    return cost + _side_cost(part, 1, motion.references[1], motion.vectors[1])


cdef void _pin_second_list(PartSearch* part, Motion* motion) noexcept nogil:
    """Takes list 1's vector from its predictors, as it must be without a difference."""
    cdef const Option* option
    cdef Motion trial = motion[0]
    cdef Cost cost, best = NO_COST
    cdef int reference, predictor
    for reference in range(part.search.context.reference_counts[1]):
        option = &part.options[1][reference]
        if option.error == NO_COST:
            continue
        for predictor in range(2):
            trial.references[1], trial.vectors[1] = reference, option.predictors.vectors[predictor]
            cost = _pair_cost(part, &trial)
            if cost < best:
                best, motion[0] = cost, trial


cdef void _refine_side(
    PartSearch* part, int list_index, bint any_reference, Motion* motion
) noexcept nogil:
    """Searches one list again, for the best average with the other's prediction."""
    cdef Search* search = part.search
    cdef Block block = part.around.block
    cdef Bytes source = source_bytes_at(search, block)
    cdef Bytes other = list_prediction(search, block, motion, 1 - list_index)
    cdef const Option* option
    cdef MotionVector[3] starts
    cdef VectorSearch vectors
    cdef Motion before = motion[0], trial = motion[0]
    cdef Cost best = NO_COST
    cdef int reference
    cdef bint is_current
    dsp.byte_mirror(
        search.bytes, block.width, source.samples, source.stride, other.samples, other.stride,
        block.width, block.height,
    )
    # An error against the mirrored block is twice the average's.
    vectors.target, vectors.error_shift = make_bytes(search.bytes, block.width), BIT_SHIFT - 1
    for reference in range(search.context.reference_counts[list_index]):
        option = &part.options[list_index][reference]
        is_current = reference == before.references[list_index]
        trial.references[list_index] = reference
        if option.error == NO_COST or is_ruled_out(search, &trial):
            continue
        if not (any_reference or is_current or is_ruled_out(search, &before)):
            continue
        starts[0] = before.vectors[list_index] if is_current else option.vector
        starts[1], starts[2] = option.predictors.vectors[0], option.predictors.vectors[1]
        _aim(part, list_index, reference, &vectors)
        search_vector(&vectors, starts, 3)
        if vectors.cost + option.index_cost < best:
            best = vectors.cost + option.index_cost
            motion.references[list_index], motion.vectors[list_index] = reference, vectors.best


cdef Cost _search_pair(PartSearch* part, int list_index, Motion* motion) noexcept nogil:
    """Refines the two lists in turn, starting with this one."""
    cdef int turn, turns = part.search.effort.bi_rounds
    cdef Motion before
    if part.search.context.parameters.mvd_l1_zero_flag:
        _pin_second_list(part, motion)
        list_index, turns = 0, min(turns, 1)
    for turn in range(turns):
        before = motion[0]
        _refine_side(
            part, list_index ^ (turn & 1), part.search.effort.bi_all_references and turn < 2, motion
        )
        if turn and same_motion(motion, &before):
            break
    return _pair_cost(part, motion)


cdef void _signal(
    const PartSearch* part, const Motion* motion, PredictionUnit* unit
) noexcept nogil:
    """Expresses the motion by its nearer predictors."""
    cdef const PredictorList* predictors
    cdef MotionVector vector
    cdef int list_index, chosen
    unit.motion, unit.merge_index, unit.credits = motion[0], NOT_MERGED, no_tools()
    for list_index in range(2):
        if not uses_list(motion, list_index):
            continue
        predictors = &part.options[list_index][motion.references[list_index]].predictors
        vector = motion.vectors[list_index]
        chosen = nearer_predictor(part.search, vector, predictors)
        unit.predictors[list_index] = chosen
        unit.credits = joined(unit.credits, predictors.credits[chosen])
        unit.differences[list_index] = make_vector(
            vector.x - predictors.vectors[chosen].x, vector.y - predictors.vectors[chosen].y
        )


cdef void search_motion(
    Search* search, CuSearch* node, const CodingUnit* cu, int part, MotionChoice* choices
) noexcept nogil:
    """Fills in two choices, with one reference and with two, the better estimate first."""
    cdef const Models* models = &node.sink.models
    cdef PartSearch state
    cdef Motion pair = no_motion(), single = no_motion()
    cdef Cost[2] costs = [NO_COST, NO_COST]
    cdef int list_index, single_bits = bin_bits(models, MERGE_FLAG, 0), pair_bits = single_bits
    cdef bint is_b_slice = search.context.parameters.slice_type == SLICE_B
    state.search, state.node, state.is_whole = search, node, cu.partition == PART_2Nx2N
    find_surroundings(search.context, cu, part, &state.around)
    for list_index in range(list_count(search.context)):
        costs[list_index] = _search_list(&state, list_index, &pair)
        if is_b_slice:
            costs[list_index] += estimate(
                search, 0, bin_bits(models, INTER_PRED_IDC + 4, list_index)
            )
    cdef int better = costs[1] < costs[0]
    single.references[better], single.vectors[better] = (
        pair.references[better], pair.vectors[better]
    )

    choices[1].estimate = NO_COST
    if is_b_slice and allows_bi(state.around.block):
        single_bits += bin_bits(models, bi_model(search.context, cu), 0)
        pair_bits += bin_bits(models, bi_model(search.context, cu), 1)
        choices[1].estimate = _search_pair(&state, 1 - better, &pair)
        choices[1].estimate += estimate(search, 0, pair_bits)
        _signal(&state, &pair, &choices[1].unit)
    choices[0].estimate = costs[better] + estimate(search, 0, single_bits)
    _signal(&state, &single, &choices[0].unit)
    if choices[1].estimate < choices[0].estimate:
        choices[0], choices[1] = choices[1], choices[0]
