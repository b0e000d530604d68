"""The search for one vector: starts, rings, a grid, and descents in ever finer steps."""


cdef enum:
    QUARTER_SHIFT = 2
    OUTSIDE_REACH = 32  # how far beyond the picture a block may be sought, in samples
    LONGEST_VECTOR = FINE_LIMIT >> 1  # so that any difference fits too


cdef MotionVector[8] AROUND = [
    MotionVector(-1, 0), MotionVector(1, 0), MotionVector(0, -1), MotionVector(0, 1),
    MotionVector(-1, -1), MotionVector(1, -1), MotionVector(-1, 1), MotionVector(1, 1),
]


cdef struct DifferenceRates:
    int sizes[3]  # of a component of 0, of 1, and of more without its Exp-Golomb code


cdef struct VectorSearch:
    const Phases* phases
    Bytes target
    Block block
    Bounds allowed  # in sixteenths, with both ends
    ByteMeasure measure
    int64_t worth
    DifferenceRates rates
    PredictorList predictors
    MotionVector best
    Cost cost


cdef inline DifferenceRates difference_rates(const Search* search) noexcept nogil:
    cdef int nonzero = bin_rate(search, ABS_MVD_GREATER0_FLAG, 1) + ONE_BIT
    cdef DifferenceRates rates
    rates.sizes[0] = bin_rate(search, ABS_MVD_GREATER0_FLAG, 0)
    rates.sizes[1] = nonzero + bin_rate(search, ABS_MVD_GREATER1_FLAG, 0)
    rates.sizes[2] = nonzero + bin_rate(search, ABS_MVD_GREATER1_FLAG, 1)
    return rates


cdef inline int component_bits(const DifferenceRates* rates, int value) noexcept nogil:
    cdef int size = magnitude(value)
    return rates.sizes[min(size, 2)] + 2 * ONE_BIT * floor_log2(size | 1)


cdef inline MotionVector difference_between(
    MotionVector vector, MotionVector predictor, int shift
) noexcept nogil:
    return make_vector((vector.x - predictor.x) >> shift, (vector.y - predictor.y) >> shift)


cdef inline int difference_bits(
    const DifferenceRates* rates, MotionVector difference
) noexcept nogil:
    return component_bits(rates, difference.x) + component_bits(rates, difference.y)


cdef inline int predictor_bits(
    const DifferenceRates* rates, const PredictorList* predictors, int index, MotionVector vector
) noexcept nogil:
    return difference_bits(
        rates, difference_between(vector, predictors.vectors[index], predictors.shift)
    )


cdef inline int vector_bits(const VectorSearch* search, MotionVector vector) noexcept nogil:
    return min(
        predictor_bits(&search.rates, &search.predictors, 0, vector),
        predictor_bits(&search.rates, &search.predictors, 1, vector),
    )


cdef Bounds allowed_vectors(const SliceContext* context, Block block) noexcept nogil:
    cdef const PictureData* picture = context.picture.data
    return Bounds(
        max(-(block.x + block.width + OUTSIDE_REACH) * WHOLE, -LONGEST_VECTOR),
        max(-(block.y + block.height + OUTSIDE_REACH) * WHOLE, -LONGEST_VECTOR),
        min((picture.width - block.x + OUTSIDE_REACH) * WHOLE, LONGEST_VECTOR),
        min((picture.height - block.y + OUTSIDE_REACH) * WHOLE, LONGEST_VECTOR),
    )


cdef inline bint is_allowed_vector(const Bounds* allowed, MotionVector vector) noexcept nogil:
    return allowed.left <= vector.x <= allowed.right and allowed.top <= vector.y <= allowed.bottom


cdef void start_vector_search(
    const Search* search, VectorSearch* vectors, int side, int index, int shift
) noexcept nogil:
    """Aims at the source, by SAD. A bi-prediction then changes `target`, and halves `worth`."""
    vectors.phases, vectors.target = search.picture.references[side][index], source_bytes(search)
    vectors.block, vectors.measure = search.blank.site.block, dsp.byte_sad
    vectors.allowed = allowed_vectors(search.context, vectors.block)
    vectors.worth, vectors.rates = search.prices.byte_worth, difference_rates(search)
    vectors.best, vectors.cost = make_vector(0, 0), NO_COST
    build_predictor_list(
        &vectors.predictors, search.context, &search.blank.site, &search.carried.histories.inter,
        side, index, shift,
    )


cdef inline bint try_vector(VectorSearch* search, MotionVector vector) noexcept nogil:
    cdef Cost cost = vector_bits(search, vector)
    if cost >= search.cost or not is_allowed_vector(&search.allowed, vector):
        return False
    cost += search.worth * measure_displaced(
        search.measure, search.target, search.phases, search.block, vector
    ) >> 8
    if cost >= search.cost:
        return False
    search.best, search.cost = vector, cost
    return True


cdef void try_start(VectorSearch* search, MotionVector vector) noexcept nogil:
    vector = rounded_vector(vector, search.predictors.shift)
    if search.cost == NO_COST or not same_vector(vector, search.best):
        try_vector(search, vector)


cdef inline MotionVector stepped(MotionVector start, int direction, int step) noexcept nogil:
    return make_vector(start.x + step * AROUND[direction].x, start.y + step * AROUND[direction].y)


cdef void descend(VectorSearch* search, int step, int rounds) noexcept nogil:
    """Tries the four nearest vectors and the diagonal between the better two, while any gains."""
    cdef MotionVector centre, before = search.best, vector
    cdef Cost[4] costs
    cdef Cost least
    cdef int direction
    for _ in range(rounds):
        centre, least = search.best, search.cost
        for direction in range(4):
            vector, costs[direction] = stepped(centre, direction, step), NO_COST
            if not same_vector(vector, before):
                costs[direction] = _cost_of_vector(search, vector)
            if costs[direction] < search.cost:
                search.best, search.cost = vector, costs[direction]
        direction = 4 + (costs[1] < costs[0]) + 2 * (costs[3] < costs[2])
        try_vector(search, stepped(centre, direction, step))
        if search.cost == least:
            return
        before = centre


cdef inline Cost _cost_of_vector(const VectorSearch* search, MotionVector vector) noexcept nogil:
    if not is_allowed_vector(&search.allowed, vector):
        return NO_COST
    return vector_bits(search, vector) + (
        search.worth * measure_displaced(
            search.measure, search.target, search.phases, search.block, vector
        ) >> 8
    )


cdef void search_rings(VectorSearch* search, int reach) noexcept nogil:
    """Tries rings that double in size, until three in a row have gained nothing."""
    cdef MotionVector centre = search.best
    cdef int radius = 2, idle = 0, direction
    while radius <= reach and idle < 3:
        idle += 1
        for direction in range(8):
            if try_vector(
                search, stepped(centre, direction, radius * (WHOLE if direction < 4 else 12))
            ):
                idle = 0
        radius *= 2


cdef void search_grid(VectorSearch* search, int reach, int spacing) noexcept nogil:
    cdef MotionVector centre = rounded_vector(search.best, 4)
    cdef int count = reach // spacing, x, y
    for y in range(-count, count + 1):
        for x in range(-count, count + 1):
            try_vector(
                search, make_vector(centre.x + x * spacing * WHOLE, centre.y + y * spacing * WHOLE)
            )


cdef void measure_by_satd(VectorSearch* search) noexcept nogil:
    """Goes over to SATD, from the best vector so far and from the predictors."""
    cdef MotionVector best = search.best
    cdef int index
    search.measure, search.cost = dsp.byte_satd, NO_COST
    try_vector(search, best)
    for index in range(2):
        if not index or not same_vector(search.predictors.vectors[0], search.predictors.vectors[1]):
            try_start(search, search.predictors.vectors[index])
    if search.cost == NO_COST:
        try_vector(search, make_vector(0, 0))
