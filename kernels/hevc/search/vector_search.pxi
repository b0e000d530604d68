"""Finds one vector: the best start, then whole-sample steps by SAD, then fractions by SATD."""


cdef enum:
    # Any two vectors within this limit differ by something that the syntax can carry.
    LONGEST_VECTOR = 4000 * WHOLE


cdef enum Pattern:
    # What is searched before the descent from the best start.
    LOCAL  # nothing
    RINGS
    GRID  # and then rings
    ROW  # where another view's match must lie, and then rings


cdef struct VectorSearch:
    # The search for one block's vector into one picture.
    const Search* search
    const Phases* reference
    const PredictorList* predictors
    Block block
    Pattern pattern
    int reach
    Bytes target
    int error_shift  # turns a sum of errors into an estimate
    MotionVector best
    Cost cost


cdef inline Cost difference_cost(
    const Search* search, MotionVector vector, MotionVector predictor
) noexcept nogil:
    cdef int shift = search.context.difference_shift - 1
    return (
        search.vector_costs[floor_log2(magnitude(vector.x - predictor.x) >> shift | 1)]
        + search.vector_costs[floor_log2(magnitude(vector.y - predictor.y) >> shift | 1)]
    )


cdef inline Cost vector_cost(
    const Search* search, MotionVector vector, const PredictorList* predictors
) noexcept nogil:
    return min(
        difference_cost(search, vector, predictors.vectors[0]),
        difference_cost(search, vector, predictors.vectors[1]),
    )


cdef inline int nearer_predictor(
    const Search* search, MotionVector vector, const PredictorList* predictors
) noexcept nogil:
    """The predictor that is cheaper. An exact match wins, as a list without differences needs."""
    if same_vector(vector, predictors.vectors[0]):
        return 0
    return same_vector(vector, predictors.vectors[1]) or (
        difference_cost(search, vector, predictors.vectors[1])
        < difference_cost(search, vector, predictors.vectors[0])
    )


cdef enum:
    LONGEST_WALK = 32
    GRID_POINTS = 12  # to each side


# Left, right, up, down, then the diagonals.
cdef int[8] STEPS_X = [-1, 1, 0, 0, -1, 1, -1, 1]
cdef int[8] STEPS_Y = [0, 0, -1, 1, -1, -1, 1, 1]


cdef inline Cost _try(VectorSearch* vectors, MotionVector vector, bint by_satd) noexcept nogil:
    cdef Cost cost = vector_cost(vectors.search, vector, vectors.predictors)
    if cost >= vectors.cost or max(magnitude(vector.x), magnitude(vector.y)) > LONGEST_VECTOR:
        return NO_COST
    cdef Bytes prediction = displaced(vectors.reference, vectors.block, vector)
    cdef uint32_t error = (dsp.byte_satd if by_satd else dsp.byte_sad)(
        vectors.target.samples, vectors.target.stride, prediction.samples, prediction.stride,
        vectors.block.width, vectors.block.height,
    )
    cost += <Cost>error << vectors.error_shift
    if cost < vectors.cost:
        vectors.best, vectors.cost = vector, cost
    return cost


cdef inline MotionVector _stepped(MotionVector centre, int direction, int length) noexcept nogil:
    return make_vector(
        centre.x + STEPS_X[direction] * length, centre.y + STEPS_Y[direction] * length
    )


cdef inline void _descend(VectorSearch* vectors, int step, int rounds, bint by_satd) noexcept nogil:
    """Tries the four sides and the corner between the better two, until the centre holds."""
    cdef MotionVector centre, previous = vectors.best, vector
    cdef Cost[4] costs
    cdef int direction, _
    for _ in range(rounds):
        centre = vectors.best
        for direction in range(4):
            vector = _stepped(centre, direction, step)
            costs[direction] = (
                NO_COST if same_vector(vector, previous) else _try(vectors, vector, by_satd)
            )
        direction = 4 + (costs[1] < costs[0]) + 2 * (costs[3] < costs[2])
        _try(vectors, _stepped(centre, direction, step), by_satd)
        if same_vector(vectors.best, centre):
            return
        previous = centre


cdef int _search_rings(VectorSearch* vectors, int reach) noexcept nogil:
    """Tries eight points at doubling distances. Returns the distance of the best, or zero."""
    cdef MotionVector centre = vectors.best
    cdef Cost before
    cdef int direction, distance = 2, found = 0
    while distance <= reach and distance <= 16 * max(found, 1):
        before = vectors.cost
        for direction in range(8):
            _try(
                vectors,
                _stepped(centre, direction, WHOLE * (distance >> (direction >> 2))),
                False,
            )
        if vectors.cost < before:
            found = distance
        distance *= 2
    return found


cdef void _search_grid(VectorSearch* vectors, int reach) noexcept nogil:
    cdef MotionVector centre = vectors.best
    cdef int x, y, step = max(4, reach // GRID_POINTS), count = reach // step
    for y in range(-(count >> 1), (count >> 1) + 1):
        for x in range(-count, count + 1):
            _try(
                vectors,
                make_vector(centre.x + WHOLE * step * x, centre.y + WHOLE * step * y),
                False,
            )


cdef void _search_row(VectorSearch* vectors, int reach) noexcept nogil:
    cdef int step, y = vectors.best.y
    for step in range(-(reach >> 1), (reach >> 1) + 1):
        _try(vectors, make_vector(2 * WHOLE * step, y), False)


cdef void search_vector(
    VectorSearch* vectors, const MotionVector* starts, int start_count
) noexcept nogil:
    cdef int index, other
    vectors.best, vectors.cost = make_vector(0, 0), NO_COST
    for index in range(start_count):
        for other in range(index):
            if same_vector(starts[index], starts[other]):
                break
        else:
            _try(vectors, starts[index], False)
    cdef MotionVector start = vectors.best
    cdef MotionVector rounded = make_vector(
        (start.x + WHOLE // 2) & -WHOLE, (start.y + WHOLE // 2) & -WHOLE
    )
    if not same_vector(start, rounded):
        vectors.cost = NO_COST
        _try(vectors, rounded, False)

    if vectors.pattern == GRID:
        _search_grid(vectors, vectors.reach)
    elif vectors.pattern == ROW:
        _search_row(vectors, vectors.reach)
    while vectors.pattern != LOCAL and _search_rings(vectors, vectors.reach) > 2:
        pass
    _descend(vectors, WHOLE, LONGEST_WALK, False)

    cdef MotionVector whole = vectors.best
    vectors.cost = NO_COST
    _try(vectors, start, True)
    if not same_vector(whole, start):
        _try(vectors, whole, True)
    if vectors.search.context.picture.annex.is_depth:  # whose vectors are whole
        return
    cdef int rounds = vectors.search.effort.fraction_rounds
    if rounds > 1 or not same_vector(vectors.best, start):
        _descend(vectors, 2 * QUARTER, 1, True)
    _descend(vectors, QUARTER, rounds, True)
