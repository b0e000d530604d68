"""Chooses each unit's size, mode and vector by D + lambda R (Kwon et al., equation 1)."""


ctypedef int64_t Cost

cdef enum:
    LAMBDA_SHIFT = 8
    ERROR_SHIFT = BIT_SHIFT + LAMBDA_SHIFT
    MAX_STEPS = 3  # of one descent
    BORROWING_BITS = 1  # about the least that a unit with a vector takes
    NEAR_BITS = 2  # a vector that is further behind than this is not refined
    SPLIT_BITS = 6  # about the least that a useful split adds

LAMBDA_UNIT = 1 << LAMBDA_SHIFT
FORBIDDEN = 1 << 26


cdef struct Search:
    Coding coding
    BinSink sink
    const MatchData* matches
    const int32_t* mode_prices
    int32_t* pdc_errors
    int edge_price
    Cost lagrangian


cdef struct Leaf:
    # The best way so far to code a unit whole.
    Unit unit
    Predictors predictors
    Choice choice
    Cost cost


def choose_field(
    Matches matches not None, previous, bytes models, int lagrangian, mode_prices, int edge_price
):
    field = blank_field(*matches.size)
    if mode_prices.shape != (*field.shape, MODE_COUNT):
        raise ValueError("expected a price for each cell and mode")
    cdef const int32_t[:, :, ::1] prices = mode_prices
    cdef int32_t[::1] pdc_errors = np.empty(field.size, np.int32)
    cdef Search search
    cdef int root
    search.coding = coding_of(field, previous, matches.data.mode_count == MODE_COUNT)
    start_sink(&search.sink, models)
    search.matches, search.pdc_errors = &matches.data, &pdc_errors[0]
    search.mode_prices, search.edge_price = &prices[0, 0, 0], edge_price
    search.lagrangian = lagrangian
    if previous is not None and previous["mode"].max() >= matches.data.mode_count:
        raise ValueError("the previous field uses a mode that is off")
    with nogil:
        if search.coding.previous.cells != NULL:
            _measure_pdc(&search)
        for root in range(root_count(&search.coding.field)):
            _choose(&search, root_unit(&search.coding.field, root))
    return field


cdef void _measure_pdc(Search* search) noexcept nogil:
    cdef const Cell* cell = search.coding.previous.cells
    cdef int index, columns = search.coding.field.columns
    for index in range(columns * search.coding.field.rows):
        if cell[index].mode == NA:
            search.pdc_errors[index] = search.matches.errors[NA][index]
        else:
            search.pdc_errors[index] = borrowing_error(
                search.matches, cell[index].mode,
                unit_at(&search.coding.field, index % columns, index // columns, 0),
                vector_of(&cell[index]),
            )


cdef Cost _choose(Search* search, Unit unit) noexcept nogil:
    """Records the unit's cheapest coding, and counts its bins."""
    cdef Leaf leaf = _best_leaf(search, unit)
    cdef BinSink before = search.sink
    cdef Cost cost = _sum(search, unit, search.matches.least_errors) << ERROR_SHIFT
    if unit.level and cost + (SPLIT_BITS * search.lagrangian << BIT_SHIFT) < leaf.cost:
        cost = _try_split(search, unit, leaf.cost)
        if cost < leaf.cost:
            return cost
        search.sink = before
    put_split(&search.sink, &search.coding, unit, False)
    put_choice(&search.sink, &search.coding, unit, &leaf.predictors, leaf.choice)
    record_choice(&search.coding, unit, &leaf.predictors, leaf.choice)
    return leaf.cost


cdef Cost _try_split(Search* search, Unit unit, Cost limit) noexcept nogil:
    cdef int64_t bits_before = search.sink.bits
    put_split(&search.sink, &search.coding, unit, True)
    cdef Cost cost = search.lagrangian * (search.sink.bits - bits_before)
    cdef int quadrant
    cdef Unit child
    for quadrant in range(4):
        child = child_of(&search.coding.field, unit, quadrant)
        if cost < limit and not is_outside(child):
            cost += _choose(search, child)
    return cost


cdef Leaf _best_leaf(const Search* search, Unit unit) noexcept nogil:
    cdef Choice choice = Choice(False, NA, make_vector(0, 0))
    cdef Leaf leaf = Leaf(unit, find_predictors(&search.coding, unit), choice, INT64_MAX)
    cdef int64_t error = _sum(search, unit, search.matches.errors[NA])
    cdef int mode
    _consider(search, &leaf, choice, error + _price(search, unit, choice))
    if search.coding.previous.cells != NULL:
        choice.is_pdc, error = True, _sum(search, unit, search.pdc_errors)
        _consider(search, &leaf, choice, error + _price(search, unit, choice))
    for mode in range(DC, search.matches.mode_count):
        _try_borrowing(search, &leaf, mode)
    return leaf


cdef void _try_borrowing(const Search* search, Leaf* leaf, int mode) noexcept nogil:
    cdef MotionVector start = best_vector(search.matches, mode, leaf.unit)[0]
    cdef Leaf own = Leaf(leaf.unit, leaf.predictors, Choice(False, mode, start), INT64_MAX)
    cdef Cost price = _price(search, leaf.unit, own.choice) << ERROR_SHIFT
    cdef Cost room = leaf.cost - price - (BORROWING_BITS * search.lagrangian << BIT_SHIFT)
    cdef int index, side, _round
    if _sum(search, leaf.unit, search.matches.errors[mode]) << ERROR_SHIFT >= room:
        return
    cdef int64_t error = borrowing_error(search.matches, mode, leaf.unit, start)
    if error << ERROR_SHIFT >= room:
        return
    _consider(search, &own, own.choice, error)
    for index in range(own.predictors.count):
        _try_vector(search, &own, own.predictors.vectors[index])
    _try_vector(search, &own, make_vector(start.x, own.predictors.vectors[0].y))
    for _round in range(MAX_STEPS):
        if own.cost + price - (NEAR_BITS * search.lagrangian << BIT_SHIFT) > leaf.cost:
            return
        start = own.choice.vector
        for side in range(-1, 2, 2):
            _try_vector(search, &own, bounded_vector(start.x + side, start.y))
            _try_vector(search, &own, bounded_vector(start.x, start.y + side))
        if same_vector(own.choice.vector, start):
            break
    if own.cost + price < leaf.cost:
        leaf.choice, leaf.cost = own.choice, own.cost + price


cdef inline void _try_vector(const Search* search, Leaf* leaf, MotionVector vector) noexcept nogil:
    cdef int mode = leaf.choice.mode
    if not same_vector(vector, leaf.choice.vector):
        _consider(
            search, leaf, Choice(False, mode, vector),
            borrowing_error(search.matches, mode, leaf.unit, vector),
        )


cdef void _consider(const Search* search, Leaf* leaf, Choice choice, int64_t error) noexcept nogil:
    cdef Cost cost = error << ERROR_SHIFT
    if cost >= leaf.cost:
        return
    cdef BinSink sink = search.sink
    put_split(&sink, &search.coding, leaf.unit, False)
    put_choice(&sink, &search.coding, leaf.unit, &leaf.predictors, choice)
    cost += search.lagrangian * (sink.bits - search.sink.bits)
    if cost < leaf.cost:
        leaf.choice, leaf.cost = choice, cost


cdef int64_t _sum(const Search* search, Unit unit, const int32_t* by_cell) noexcept nogil:
    cdef int64_t total = 0
    cdef int column, row
    for row in range(unit.top, unit.bottom):
        for column in range(unit.left, unit.right):
            total += by_cell[row * search.coding.field.columns + column]
    return total


cdef int64_t _price(const Search* search, Unit unit, Choice choice) noexcept nogil:
    """The price of the cells' modes, and of their left and top edges where the mode changes."""
    cdef const Coding* coding = &search.coding
    cdef int64_t total = 0
    cdef int column, row, mode, edges = 0
    for row in range(unit.top, unit.bottom):
        for column in range(unit.left, unit.right):
            mode = _mode_with(coding, unit, choice, column, row)
            total += search.mode_prices[(row * coding.field.columns + column) * MODE_COUNT + mode]
            if search.edge_price:
                edges += column > 0 and _mode_with(coding, unit, choice, column - 1, row) != mode
                edges += row > 0 and _mode_with(coding, unit, choice, column, row - 1) != mode
    return total + <int64_t>edges * search.edge_price


cdef inline int _mode_with(
    const Coding* coding, Unit unit, Choice choice, int column, int row
) noexcept nogil:
    """A cell's mode if the unit takes this choice."""
    if column < unit.left or row < unit.top:
        return cell_at(&coding.field, column, row).mode
    return cell_at(&coding.previous, column, row).mode if choice.is_pdc else choice.mode
