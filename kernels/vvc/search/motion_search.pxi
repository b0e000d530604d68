"""Offers signalled motion: one list, both, symmetric (SMVD), coarser (AMVR) and weighted (BCW)."""


cdef enum:
    MAX_SIGNALLED = 12


cdef int[3] COARSER_SHIFTS = [3, 4, 6]


cdef struct MotionSearch:
    Cost costs[2][SEARCHED_REFERENCES]  # of each reference alone, whose vector the visit holds
    int best[2]  # the best reference of each list
    Ranking ranking  # of `modes`, by their rough estimates
    CodingUnit modes[MAX_SIGNALLED]
    int mode_count


cdef inline int searched_count(const Search* search, int side) noexcept nogil:
    return min(search.context.reference_counts[side], search.effort.references)


cdef inline Cost reference_bits(const Search* search, int side, int index) noexcept nogil:
    cdef BinCoder coder = counter_of(search)
    code_unary(&coder, REF_IDX_LX, 2, index, search.context.reference_counts[side] - 1)
    return coder.bits


cdef inline bint fixes_second_list(const Search* search) noexcept nogil:
    """Whether a bi-prediction's second list has no difference."""
    return search.context.picture.parameters.ph_mvd_l1_zero_flag


cdef int twin_in_first_list(const Search* search, int side, int index) noexcept nogil:
    """Where the first list has the same picture as an entry of the second, or UNUSED."""
    cdef const SliceContext* context = search.context
    cdef int other
    for other in range(searched_count(search, 0) if side else 0):
        if context.references[0][other].picture == context.references[1][index].picture:
            return other
    return UNUSED


cdef void _try_starts(
    const Search* search, VectorSearch* vectors, int side, int index
) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef const Reference* wanted = &context.references[side][index]
    cdef const Motion* motion
    cdef int i, found
    try_start(vectors, search.visit.vectors[side][index])
    for i in range(2):
        try_start(vectors, vectors.predictors.vectors[i])
    try_start(vectors, make_vector(0, 0))
    for i in range(search.merge.count):
        motion = &search.merge.candidates[i]
        found = list_referring_to(context, motion, side, wanted)
        if found != UNUSED:
            try_start(vectors, motion.vectors[found])
    if side or index:
        try_start(
            vectors,
            scale_vector(
                search.visit.vectors[0][0], context.references[0][0].distance, wanted.distance, 0
            ),
        )


cdef Cost _search_reference(Search* search, int side, int index, Cost rival) noexcept nogil:
    """Leaves the best vector to one reference in the visit, and returns its cost."""
    cdef const Effort* effort = search.effort
    cdef Block block = search.blank.site.block
    cdef int distance = magnitude(search.context.references[side][index].distance)
    cdef int reach = effort.range * min(distance + 3, 12) // 12
    cdef int twin = twin_in_first_list(search, side, index), area = block.width * block.height
    cdef VectorSearch vectors
    start_vector_search(search, &vectors, side, index, QUARTER_SHIFT)
    if twin != UNUSED:
        try_start(&vectors, search.visit.vectors[0][twin])
    else:
        _try_starts(search, &vectors, side, index)
        if not search.visit.count and area >= effort.wide_search_size * effort.wide_search_size:
            if area >= effort.grid_search_size * effort.grid_search_size and (
                block.width == block.height
            ):
                search_grid(&vectors, reach, max(reach // 8, 4))
            search_rings(&vectors, reach)
        descend(&vectors, WHOLE, 16)
        descend(&vectors, WHOLE // 2, 1)
    measure_by_satd(&vectors)
    if twin == UNUSED and is_within(vectors.cost, rival, effort.reference_margin):
        descend(&vectors, QUARTER, effort.fraction_rounds)
    search.visit.vectors[side][index] = vectors.best
    return vectors.cost + reference_bits(search, side, index)


cdef bint _set_differences(const Search* search, CodingUnit* cu) noexcept nogil:
    """Chooses the predictors for a CU's vectors, and returns whether the syntax can give them."""
    cdef DifferenceRates rates = difference_rates(search)
    cdef MotionSyntax* syntax = &cu.syntax
    cdef PredictorList predictors
    cdef MotionVector vector
    cdef int side, index, differs = 0
    for side in range(2):
        syntax.differences[side][0], syntax.candidates[side] = make_vector(0, 0), 0
        if not uses_list(&cu.motion, side):
            continue
        build_predictor_list(
            &predictors, search.context, &cu.site, &search.carried.histories.inter, side,
            cu.motion.references[side], syntax.shift,
        )
        vector = cu.motion.vectors[side]
        index = syntax.candidates[side] = not same_vector(vector, predictors.vectors[0]) and (
            same_vector(vector, predictors.vectors[1])
            or predictor_bits(&rates, &predictors, 1, vector) + flag_rate(search, MVP_LX_FLAG)
            < predictor_bits(&rates, &predictors, 0, vector)
        )
        syntax.differences[side][0] = difference_between(
            vector, predictors.vectors[index], syntax.shift
        )
        if not same_vector(vector, predictors.vectors[index]):
            differs |= 1 << side
    cu.motion.is_smooth = syntax.shift == 3
    if differs & 2 and is_bi(&cu.motion) and fixes_second_list(search):
        return False
    return differs or syntax.shift == QUARTER_SHIFT


cdef inline CodingUnit signalled_cu(const Search* search) noexcept nogil:
    cdef CodingUnit cu = search.blank
    cu.mode, cu.syntax.shift = MODE_INTER, QUARTER_SHIFT
    return cu


cdef Cost _list_mode(Search* search, MotionSearch* found, CodingUnit* cu) noexcept nogil:
    cdef Cost estimate = rough_estimate(search, cu)
    found.modes[found.mode_count] = cu[0]
    rank(&found.ranking, estimate, found.mode_count)
    found.mode_count += 1
    return estimate


cdef Cost _search_against_other(
    Search* search, Bytes target, int side, int index, int shift, MotionVector* vector
) noexcept nogil:
    """Refines one vector of a bi-prediction, or with the source as target of a uni-prediction."""
    cdef VectorSearch vectors
    start_vector_search(search, &vectors, side, index, shift)
    if target.samples != vectors.target.samples:
        vectors.target, vectors.worth = target, vectors.worth >> 1
    vectors.best = rounded_vector(vector[0], shift)
    if shift == QUARTER_SHIFT:
        try_vector(&vectors, vectors.best)
        descend(&vectors, WHOLE // 2, 4)
    measure_by_satd(&vectors)
    descend(&vectors, 1 << shift, search.effort.fraction_rounds if shift == QUARTER_SHIFT else 1)
    vector[0] = vectors.best
    return vectors.cost + reference_bits(search, side, index)


cdef void _fix_second_list(Search* search, Motion* motion) noexcept nogil:
    """Takes the predictor that does best alone, since it may have no difference."""
    cdef VectorSearch vectors
    cdef Cost cost, least = NO_COST
    cdef int index, i
    for index in range(searched_count(search, 1)):
        start_vector_search(search, &vectors, 1, index, QUARTER_SHIFT)
        for i in range(2):
            cost = reference_bits(search, 1, index) + rough_cost(
                search,
                measure_displaced(
                    dsp.byte_satd, vectors.target, vectors.phases, vectors.block,
                    vectors.predictors.vectors[i],
                ),
            )
            if cost < least:
                least, motion.references[1] = cost, index
                motion.vectors[1] = vectors.predictors.vectors[i]


cdef void _search_pair(Search* search, const MotionSearch* found, Motion* motion) noexcept nogil:
    """Starts from the best of each list, and refines each in turn against the other."""
    cdef const Effort* effort = search.effort
    cdef int side, index, turn, rounds = effort.bi_rounds
    cdef MotionVector vector
    cdef Motion before
    cdef Cost cost, least
    cdef Bytes target
    for side in range(2):
        motion.references[side] = found.best[side]
        motion.vectors[side] = search.visit.vectors[side][found.best[side]]
    side = found.costs[1][found.best[1]] > found.costs[0][found.best[0]]
    if fixes_second_list(search):
        _fix_second_list(search, motion)
        side, rounds = 0, 1
    for turn in range(rounds):
        target, before, least = mirrored_target(search, motion, 1 - side, NULL), motion[0], NO_COST
        for index in range(searched_count(search, side)):
            if index == before.references[side]:
                vector = before.vectors[side]
            elif turn < 2 and is_within(
                found.costs[side][index], found.costs[side][found.best[side]], effort.bi_margin
            ):
                vector = search.visit.vectors[side][index]
            else:
                continue
            cost = _search_against_other(search, target, side, index, QUARTER_SHIFT, &vector)
            if cost < least:
                least, motion.references[side], motion.vectors[side] = cost, index, vector
        if turn and same_motion(motion, &before):
            return
        side = 1 - side


cdef void _list_coarser(Search* search, MotionSearch* found, const CodingUnit* fine) noexcept nogil:
    """Tries half, whole and four samples. The last is tried only if whole samples pay."""
    cdef CodingUnit cu
    cdef Bytes target = source_bytes(search)
    cdef Cost estimate = NO_COST
    cdef int shift, side
    for shift in COARSER_SHIFTS:
        if shift == 6 and estimate > found.ranking.costs[0]:
            return
        cu, estimate = fine[0], NO_COST
        cu.syntax.shift, cu.syntax.is_symmetric = shift, False
        for side in range(2):
            cu.motion.vectors[side] = rounded_vector(cu.motion.vectors[side], shift)
        for side in range(1 if is_bi(&cu.motion) and fixes_second_list(search) else 2):
            if is_bi(&cu.motion):
                target = mirrored_target(search, &cu.motion, 1 - side, NULL)
            if uses_list(&cu.motion, side):
                _search_against_other(
                    search, target, side, cu.motion.references[side], shift,
                    &cu.motion.vectors[side],
                )
        if _set_differences(search, &cu):
            estimate = _list_mode(search, found, &cu)


cdef Cost _symmetric_cost(
    Search* search, CodingUnit* cu, const PredictorList* predictors, const DifferenceRates* rates
) noexcept nogil:
    """Sets the vectors that the CU's syntax gives."""
    cdef const MotionSyntax* syntax = &cu.syntax
    cdef MotionVector difference = syntax.differences[0][0]
    cdef int side
    for side in range(2):
        cu.motion.vectors[side] = with_difference(
            predictors[side].vectors[syntax.candidates[side]],
            opposite_vector(difference) if side else difference, syntax.shift,
        )
    return difference_bits(rates, difference) + rough_cost(
        search, measure_motion(search, dsp.byte_satd, &cu.motion)
    )


cdef void _list_symmetric(Search* search, MotionSearch* found, int shift) noexcept nogil:
    cdef const int* references = &search.context.symmetric_references[0]
    cdef DifferenceRates rates = difference_rates(search)
    cdef CodingUnit cu = signalled_cu(search)
    cdef MotionSyntax* syntax = &cu.syntax
    cdef MotionSyntax best = cu.syntax
    cdef PredictorList[2] predictors
    cdef MotionVector[2] differences
    cdef MotionVector centre
    cdef Cost cost, least = NO_COST
    cdef int side, direction
    syntax.is_symmetric, syntax.shift = True, shift
    for side in range(2):
        cu.motion.references[side] = references[side]
        build_predictor_list(
            &predictors[side], search.context, &cu.site, &search.carried.histories.inter, side,
            references[side], shift,
        )
        centre = rounded_vector(search.visit.vectors[side][references[side]], shift)
        syntax.candidates[side] = predictor_bits(&rates, &predictors[side], 1, centre) < (
            predictor_bits(&rates, &predictors[side], 0, centre)
        )
        differences[side] = difference_between(
            centre, predictors[side].vectors[syntax.candidates[side]], shift
        )
    differences[1] = opposite_vector(differences[1])
    for side in range(3):
        syntax.differences[0][0] = (
            differences[side] if side < 2 else mean_vector(differences[0], differences[1])
        )
        cost = _symmetric_cost(search, &cu, predictors, &rates)
        if cost < least:
            least, best = cost, syntax[0]
    for _ in range(2 * search.effort.fraction_rounds):
        centre = best.differences[0][0]
        for direction in range(4):
            syntax.differences[0][0] = stepped(centre, direction, 1)
            cost = _symmetric_cost(search, &cu, predictors, &rates)
            if cost < least:
                least, best = cost, syntax[0]
        if same_vector(centre, best.differences[0][0]):
            break
    cu.syntax, cu.motion.is_smooth = best, shift == 3
    _symmetric_cost(search, &cu, predictors, &rates)
    if shift == QUARTER_SHIFT or best.differences[0][0].x or best.differences[0][0].y:
        _list_mode(search, found, &cu)


cdef void offer_weights(Search* search, CodingUnit* cu, Cost plain) noexcept nogil:
    """Tries the weights that lean a little to each side, and further while that gains."""
    cdef int side
    if not search.effort.bcw_search or not may_weigh(search.context, cu) or not is_within(
        plain, search.offered.costs[0], search.effort.offer_margin // 2
    ):
        return
    for side in range(2):
        cu.motion.weight = 1 + side
        if make_offer(search, cu) < plain:
            if search.context.is_low_delay:
                cu.motion.weight = 3 + side
                make_offer(search, cu)
            return


cdef void offer_signalled_motion(Search* search, MotionSearch* found) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef const Effort* effort = search.effort
    cdef CodingUnit cu = signalled_cu(search)
    cdef Cost least = NO_COST, estimate
    cdef int side, index, place, best_side = 0
    cdef bint is_weighed = False
    found.mode_count = 0
    start_ranking(&found.ranking, effort.motion_trials)
    for side in range(list_count(context)):
        found.best[side] = 0
        for index in range(searched_count(search, side)):
            found.costs[side][index] = _search_reference(search, side, index, least)
            if found.costs[side][index] < found.costs[side][found.best[side]]:
                found.best[side] = index
            if found.costs[side][index] < least:
                least, best_side = found.costs[side][index], side
    cu.motion.references[best_side] = found.best[best_side]
    cu.motion.vectors[best_side] = search.visit.vectors[best_side][found.best[best_side]]
    _set_differences(search, &cu)
    _list_mode(search, found, &cu)
    if list_count(context) == 2 and cu.site.block.width * cu.site.block.height > 32:
        _search_pair(search, found, &cu.motion)
        if _set_differences(search, &cu):
            _list_mode(search, found, &cu)
        if effort.smvd_search and context.symmetric_references[0] != UNUSED and not (
            fixes_second_list(search)
        ):
            _list_symmetric(search, found, QUARTER_SHIFT)
    if context.sequence.sps_amvr_enabled_flag and is_within(
        found.ranking.costs[0], search.least_rough, effort.amvr_margin
    ):
        cu = found.modes[found.ranking.entries[0]]
        if cu.syntax.is_symmetric:
            _list_symmetric(search, found, 3)
            _list_symmetric(search, found, 4)
        _list_coarser(search, found, &cu)
    for place in range(count_within(&found.ranking, search.least_rough, effort.rough_margin)):
        cu = found.modes[found.ranking.entries[place]]
        estimate = make_offer(search, &cu)
        if is_bi(&cu.motion) and not is_weighed:
            offer_weights(search, &cu, estimate)
            is_weighed = True
