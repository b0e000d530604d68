"""Fits one filter by least squares, in fixed point, with the bits of its coefficients counted.

A filter's output is a weighted sum of features: one for each tap, at that tap's clipping level.
"Sums" are the products of all features and of the error to be removed, which comes last, added over
some samples. Only the upper triangle of that square is filled.
"""


cdef enum:
    MOST_TAPS = 12
    CLIP_LEVELS = 4
    MOST_ROWS = MOST_TAPS * CLIP_LEVELS + 1
    PRODUCT_BITS = 36  # equations are scaled so that their largest product has this many
    RATIO_SHIFT = 24
    RIDGE = 1 << 14  # keeps rounding from making a pivot negative


cdef struct Shape:
    int taps
    int levels  # of clipping: 1 for linear filters, or CLIP_LEVELS
    bint has_powers_of_two  # as CC-ALF's coefficients are


cdef struct Fit:
    int values[MOST_TAPS]
    int clips[MOST_TAPS]


cdef struct Equations:
    Shape shape
    int64_t products[MOST_TAPS][MOST_TAPS]
    int64_t targets[MOST_TAPS]
    int64_t bit  # the price of one, in the units of the quadratic form


cdef inline int row_count(Shape shape) noexcept nogil:
    return shape.taps * shape.levels + 1


cdef inline int sum_count(Shape shape) noexcept nogil:
    return row_count(shape) * row_count(shape)


cdef inline void add_sums(int64_t* total, const int64_t* sums, Shape shape) noexcept nogil:
    cdef int index
    for index in range(sum_count(shape)):
        total[index] += sums[index]


cdef inline int64_t _sum_of(const int64_t* sums, int rows, int one, int other) noexcept nogil:
    return sums[min(one, other) * rows + max(one, other)]


cdef inline int exp_golomb_bits(int value) noexcept nogil:
    return 2 * floor_log2(value + 1) + 1


cdef inline int _value_bits(Shape shape, int value) noexcept nogil:
    return (3 if shape.has_powers_of_two else exp_golomb_bits(magnitude(value))) + (value != 0)


cdef int fit_bits(Shape shape, const Fit* fit) noexcept nogil:
    cdef int tap, bits = 2 * shape.taps if shape.levels > 1 else 0
    for tap in range(shape.taps):
        bits += _value_bits(shape, fit.values[tap])
    return bits


cdef Cost change_by_fit(
    const int64_t* sums, Shape shape, const Fit* fit, int64_t worth
) noexcept nogil:
    """By how much a filter changes the cost of the error, apart from rounding."""
    cdef int rows = row_count(shape), count = 0, i, j
    cdef int[MOST_TAPS] features, values
    cdef int64_t total = 0, part
    for i in range(shape.taps):
        features[count], values[count] = fit.clips[i] * shape.taps + i, fit.values[i]
        count += fit.values[i] != 0
    for i in range(count):
        part = -(sums[features[i] * rows + rows - 1] << ALF_SHIFT)
        for j in range(i):
            part += values[j] * _sum_of(sums, rows, features[i], features[j])
        total += scaled(2 * part + values[i] * sums[features[i] * (rows + 1)], values[i], ALF_SHIFT)
    return scaled(total, worth, WORTH_SHIFT + ALF_SHIFT)


cdef void pick_sums(
    int64_t* picked, const int64_t* sums, Shape shape, const int* clips
) noexcept nogil:
    """Keeps each tap's feature at one clipping level, which gives the sums of a linear shape."""
    cdef int rows = row_count(shape), i, j
    cdef int[MOST_TAPS + 1] features
    for i in range(shape.taps):
        features[i] = clips[i] * shape.taps + i
    features[shape.taps] = rows - 1
    for i in range(shape.taps + 1):
        for j in range(shape.taps + 1):
            picked[i * (shape.taps + 1) + j] = _sum_of(sums, rows, features[i], features[j])


cdef void _set_equations(
    Equations* equations, const int64_t* sums, Shape shape, const int* clips, int64_t worth
) noexcept nogil:
    cdef int64_t[(MOST_TAPS + 1) * (MOST_TAPS + 1)] picked
    cdef int rows = shape.taps + 1, i, j
    cdef int64_t largest = 1 << 16
    pick_sums(picked, sums, shape, clips)
    for i in range(rows):
        largest = max(largest, picked[i * (rows + 1)])
    cdef int excess = bit_length(largest) - PRODUCT_BITS
    cdef int up = max(-excess, 0), down = max(excess, 0)
    for i in range(shape.taps):
        for j in range(shape.taps):
            equations.products[i][j] = picked[i * rows + j] << up >> down
        equations.products[i][i] += RIDGE
        equations.targets[i] = picked[i * rows + shape.taps] << up >> down
    equations.shape = shape
    equations.bit = min(
        (<int64_t>1 << (BIT_SHIFT + WORTH_SHIFT + 2 * ALF_SHIFT - excess)) // worth,
        <int64_t>1 << 52,
    )


cdef inline int _next_value(Shape shape, int value, int step) noexcept nogil:
    """The value above or below that can be coded, or at the end of the range the same."""
    if not shape.has_powers_of_two:
        return clip(value + step, -127, 127)
    return step if value == 0 else clip(2 * value, -64, 64) if value * step > 0 else value // 2


cdef int _round_value(const Equations* equations, int64_t ideal, int64_t pivot) noexcept nogil:
    """Weighs the distance from the ideal value against the bits."""
    cdef Shape shape = equations.shape
    cdef int64_t size = min(ideal if ideal > 0 else -ideal, <int64_t>127 << RATIO_SHIFT)
    cdef int below = size >> RATIO_SHIFT, chosen = 0, index
    if shape.has_powers_of_two and below:
        below = 1 << floor_log2(below)
    cdef int shorter = 0 if shape.has_powers_of_two else (1 << floor_log2(below + 1)) - 2
    cdef int[4] candidates = [0, max(shorter, 0), below, _next_value(shape, below, 1)]
    cdef int64_t gap, cost, best = INT64_MAX
    for index in range(4):
        gap = (<int64_t>candidates[index] << RATIO_SHIFT) - size
        cost = scaled(pivot, gap * gap, 2 * RATIO_SHIFT)
        cost += equations.bit * _value_bits(shape, candidates[index])
        if cost < best:
            best, chosen = cost, candidates[index]
    return chosen if ideal > 0 else -chosen


cdef void _solve(const Equations* equations, int* values) noexcept nogil:
    """Gaussian elimination, which rounds each value as it is found, so that the rest make up."""
    cdef Equations reduced = equations[0]
    cdef int64_t[MOST_TAPS][MOST_TAPS] ratios
    cdef int64_t pivot, ideal
    cdef int tap, i, j
    for tap in range(equations.shape.taps - 1, -1, -1):
        pivot = reduced.products[tap][tap] = max(reduced.products[tap][tap], RIDGE)
        for i in range(tap):
            ratios[tap][i] = (reduced.products[tap][i] << RATIO_SHIFT) // pivot
            reduced.targets[i] -= scaled(ratios[tap][i], reduced.targets[tap], RATIO_SHIFT)
            for j in range(i + 1):
                reduced.products[i][j] -= ratios[tap][i] * reduced.products[tap][j] >> RATIO_SHIFT
    for tap in range(equations.shape.taps):
        pivot = reduced.products[tap][tap]
        ideal = (reduced.targets[tap] << RATIO_SHIFT) // pivot << ALF_SHIFT
        for i in range(tap):
            ideal -= ratios[tap][i] * values[i]
        values[tap] = _round_value(equations, ideal, pivot)


cdef struct Move:
    int tap
    int step
    int64_t change


cdef int _list_moves(const Equations* equations, const int* values, Move* moves) noexcept nogil:
    """Each value may go up, down or to zero. The first move is to stay."""
    cdef Shape shape = equations.shape
    cdef int count = 1, tap, i, way, value, step
    cdef int64_t slope
    moves[0] = Move(-1, 0, 0)
    for tap in range(shape.taps):
        slope = -(equations.targets[tap] << ALF_SHIFT)
        for i in range(shape.taps):
            slope += equations.products[tap][i] * values[i]
        for way in range(-1, 2):
            value = _next_value(shape, values[tap], way) if way else 0
            step = value - values[tap]
            if step and (way or magnitude(step) > 1):
                moves[count] = Move(
                    tap, step,
                    step * (step * equations.products[tap][tap] + 2 * slope)
                    + equations.bit * (_value_bits(shape, value) - _value_bits(shape, values[tap])),
                )
                count += 1
    return count


cdef bint _take_best_moves(const Equations* equations, int* values) noexcept nogil:
    """Changes one value or two, if that pays. Neighbouring taps often gain only together."""
    cdef Move[3 * MOST_TAPS + 1] moves
    cdef int count = _list_moves(equations, values, moves), first = 0, second = 0, i, j
    cdef int64_t change, best = 0
    for i in range(1, count):
        for j in range(i):
            if moves[j].tap == moves[i].tap:
                break
            change = moves[i].change + moves[j].change
            if j:
                change += (
                    2 * moves[i].step * moves[j].step
                    * equations.products[moves[i].tap][moves[j].tap]
                )
            if change < best:
                best, first, second = change, i, j
    if first:
        values[moves[first].tap] += moves[first].step
    if second:
        values[moves[second].tap] += moves[second].step
    return first != 0


cdef enum:
    # How hard a fit tries.
    ROUGH
    POLISHED
    WITH_CLIPPING

    MOST_MOVES = 24


cdef Cost _fit_values(
    const int64_t* sums, Shape shape, int64_t worth, int move_count, Fit* fit
) noexcept nogil:
    cdef Equations equations
    _set_equations(&equations, sums, shape, fit.clips, worth)
    _solve(&equations, fit.values)
    while move_count and _take_best_moves(&equations, fit.values):
        move_count -= 1
    return change_by_fit(sums, shape, fit, worth) + (fit_bits(shape, fit) << BIT_SHIFT)


cdef inline bint _try_clips(
    const int64_t* sums, Shape shape, int64_t worth, Fit* trial, Fit* fit, Cost* best
) noexcept nogil:
    cdef Cost cost = _fit_values(sums, shape, worth, 0, trial)
    if cost >= best[0]:
        return False
    best[0], fit[0] = cost, trial[0]
    return True


cdef void _fit_clips(const int64_t* sums, Shape shape, int64_t worth, Fit* fit) noexcept nogil:
    """Tries each level on all taps at once, and then on one tap after another until none gains."""
    cdef Cost best = _fit_values(sums, shape, worth, 0, fit)
    cdef Fit trial
    cdef int tap, level, untried = shape.taps
    for level in range(shape.levels):
        for tap in range(shape.taps):
            trial.clips[tap] = level
        _try_clips(sums, shape, worth, &trial, fit, &best)
    tap = 0
    while untried:
        tap, untried = (tap or shape.taps) - 1, untried - 1
        for level in range(shape.levels):
            if level != fit.clips[tap]:
                trial = fit[0]
                trial.clips[tap] = level
                if _try_clips(sums, shape, worth, &trial, fit, &best):
                    untried = shape.taps - 1


cdef Cost fit_filter(
    const int64_t* sums, Shape shape, int64_t worth, int care, Fit* fit
) noexcept nogil:
    """Returns the change in cost, with the filter's bits. It starts from the clipping in `fit`."""
    if care == WITH_CLIPPING and shape.levels > 1:
        _fit_clips(sums, shape, worth, fit)
    return _fit_values(sums, shape, worth, 0 if care == ROUGH else MOST_MOVES, fit)
