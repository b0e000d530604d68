"""Writes and reads a field's quadtrees with CABAC's engine. docs/side-stream.md has the syntax."""


cdef enum:
    MAX_PREDICTORS = 3


cdef struct Coding:
    Field field
    Field previous  # has no cells at a refresh point
    bint has_detail


cdef struct Choice:
    bint is_pdc
    int mode
    MotionVector vector


cdef struct Predictors:
    MotionVector vectors[MAX_PREDICTORS]
    int count


cdef enum:
    MAX_LENGTH = 14  # bits of a difference after its leading one
    LENGTH_MODELS = 8

cdef enum:
    # The first model of each syntax element.
    SPLIT_FLAG = 0
    PDC_FLAG = SPLIT_FLAG + 3 * ROOT_LEVEL
    BORROW_FLAG = PDC_FLAG + 3 * (ROOT_LEVEL + 1)
    DETAIL_FLAG = BORROW_FLAG + 6
    PREDICTOR_INDEX = DETAIL_FLAG + 3
    MOVED_FLAG = PREDICTOR_INDEX + MAX_PREDICTORS - 1
    LENGTH = MOVED_FLAG + 3
    MODELS_USED = LENGTH + 2 * LENGTH_MODELS

FRESH_MODELS = bytes(MODELS_USED)

cdef Cell OUTSIDE = Cell(0, 0, NA, ROOT_LEVEL, ROOT_LEVEL, False)


def write_field(field, previous, bytes models, bint has_detail):
    cdef Coding coding = coding_of(field, previous, has_detail)
    cdef ArithmeticEncoder encoder
    cdef BinSink sink
    cdef int root
    start_sink(&sink, models)
    start_encoder(&encoder)
    sink.encoder = &encoder
    with nogil:
        for root in range(root_count(&coding.field)):
            _write_tree(&sink, &coding, root_unit(&coding.field, root))
        emit_terminate(&encoder, True)
    return finish_encoder(&encoder), <bytes>sink.models.states[:MODELS_USED]


def read_field(bytes data not None, field, previous, bytes models, bint has_detail):
    cdef Coding coding = coding_of(field, previous, has_detail)
    cdef BinSink template
    cdef BinSource source
    cdef int root
    start_sink(&template, models)
    source.data, source.size, source.fault, source.models = data, len(data), NULL, template.models
    with nogil:
        start_source(&source, 0)
        for root in range(root_count(&coding.field)):
            _read_tree(&source, &coding, root_unit(&coding.field, root))
    cdef bint has_ended = source.fault == NULL and get_terminate(&source)
    if not has_ended or next_whole_byte(&source) != source.size:
        raise ValueError("the quadtrees do not end with their data")
    return <bytes>source.models.states[:MODELS_USED]


cdef Coding coding_of(field, previous, bint has_detail) except *:
    if previous is not None and previous.shape != field.shape:
        raise ValueError("the previous field has another size")
    return Coding(field_of(field), field_of(previous), has_detail)


cdef int start_sink(BinSink* sink, bytes models) except -1:
    if len(models) != MODELS_USED or max(models) > 125:
        raise ValueError("these are not the models of a field")
    memset(sink, 0, sizeof(BinSink))
    memcpy(sink.models.states, <const char*>models, MODELS_USED)
    return 0


cdef inline const Cell* _left(const Coding* coding, Unit unit) noexcept nogil:
    return cell_at(&coding.field, unit.left - 1, unit.top) if unit.left else &OUTSIDE


cdef inline const Cell* _above(const Coding* coding, Unit unit) noexcept nogil:
    return cell_at(&coding.field, unit.left, unit.top - 1) if unit.top else &OUTSIDE


cdef inline const Cell* _earlier(const Coding* coding, Unit unit) noexcept nogil:
    if coding.previous.cells == NULL:
        return &OUTSIDE
    return cell_at(&coding.previous, (unit.left + unit.right) >> 1, (unit.top + unit.bottom) >> 1)


cdef inline int _split_model(const Coding* coding, Unit unit) noexcept nogil:
    return SPLIT_FLAG + 3 * (unit.level - 1) + (
        (_left(coding, unit).coded_level < unit.level)
        + (_above(coding, unit).coded_level < unit.level)
    )


cdef inline int _pdc_model(const Coding* coding, Unit unit) noexcept nogil:
    return PDC_FLAG + 3 * unit.level + _left(coding, unit).is_pdc + _above(coding, unit).is_pdc


cdef inline int _borrow_model(const Coding* coding, Unit unit) noexcept nogil:
    return BORROW_FLAG + 3 * (_earlier(coding, unit).mode != NA) + (
        (_left(coding, unit).mode != NA) + (_above(coding, unit).mode != NA)
    )


cdef inline int _detail_model(const Coding* coding, Unit unit) noexcept nogil:
    return DETAIL_FLAG + (_left(coding, unit).mode == DC) + (_above(coding, unit).mode == DC)


cdef inline int _length_model(int axis, int bin_index) noexcept nogil:
    return LENGTH + axis * LENGTH_MODELS + min(bin_index, LENGTH_MODELS - 1)


cdef inline void _offer(Predictors* predictors, const Cell* cell) noexcept nogil:
    cdef int index
    for index in range(predictors.count):
        if same_vector(predictors.vectors[index], vector_of(cell)):
            return
    if cell != &OUTSIDE:
        predictors.vectors[predictors.count] = vector_of(cell)
        predictors.count += 1


cdef Predictors find_predictors(const Coding* coding, Unit unit) noexcept nogil:
    cdef Predictors predictors
    predictors.vectors[0], predictors.count = make_vector(0, 0), 0
    _offer(&predictors, _left(coding, unit))
    _offer(&predictors, _above(coding, unit))
    _offer(&predictors, _earlier(coding, unit))
    predictors.count = max(predictors.count, 1)
    return predictors


cdef void record_choice(
    Coding* coding, Unit unit, const Predictors* predictors, Choice choice
) noexcept nogil:
    cdef MotionVector vector = predictors.vectors[0] if choice.mode == NA else choice.vector
    cdef Cell cell = Cell(vector.x, vector.y, choice.mode, unit.level, unit.level, False)
    cdef int column, row
    for row in range(unit.top, unit.bottom):
        for column in range(unit.left, unit.right):
            if choice.is_pdc:
                cell = cell_at(&coding.previous, column, row)[0]
                cell.level = min(cell.level, unit.level)
                cell.coded_level, cell.is_pdc = unit.level, True
            cell_at(&coding.field, column, row)[0] = cell


cdef void put_split(BinSink* sink, const Coding* coding, Unit unit, bint is_split) noexcept nogil:
    if unit.level:
        put_bin(sink, _split_model(coding, unit), is_split)


cdef void put_choice(
    BinSink* sink, const Coding* coding, Unit unit, const Predictors* predictors, Choice choice
) noexcept nogil:
    if coding.previous.cells != NULL:
        put_bin(sink, _pdc_model(coding, unit), choice.is_pdc)
    if choice.is_pdc:
        return
    put_bin(sink, _borrow_model(coding, unit), choice.mode != NA)
    if choice.mode == NA:
        return
    if coding.has_detail:
        put_bin(sink, _detail_model(coding, unit), choice.mode == DETAIL)
    cdef int bin_index, index = _nearest(predictors, choice.vector)
    for bin_index in range(min(index + 1, predictors.count - 1)):
        put_bin(sink, PREDICTOR_INDEX + bin_index, bin_index < index)
    cdef int x = choice.vector.x - predictors.vectors[index].x
    _put_difference(sink, 0, MOVED_FLAG, x)
    _put_difference(
        sink, 1, MOVED_FLAG + 1 + (x != 0), choice.vector.y - predictors.vectors[index].y
    )


cdef inline int _nearest(const Predictors* predictors, MotionVector vector) noexcept nogil:
    cdef int index, distance, best = 0, least = 1 << 30
    for index in range(predictors.count):
        distance = magnitude(vector.x - predictors.vectors[index].x)
        distance += 2 * magnitude(vector.y - predictors.vectors[index].y)
        if distance < least:
            best, least = index, distance
    return best


cdef inline void _put_difference(BinSink* sink, int axis, int model, int value) noexcept nogil:
    put_bin(sink, model, value != 0)
    if value == 0:
        return
    cdef int bin_index, length = floor_log2(magnitude(value))
    for bin_index in range(min(length + 1, MAX_LENGTH)):
        put_bin(sink, _length_model(axis, bin_index), bin_index < length)
    put_bypass(sink, 2 * (magnitude(value) - (1 << length)) + (value < 0), length + 1)


cdef void _write_tree(BinSink* sink, const Coding* coding, Unit unit) noexcept nogil:
    if is_outside(unit):
        return
    cdef const Cell* cell = cell_at(&coding.field, unit.left, unit.top)
    cdef Predictors predictors
    cdef int quadrant
    put_split(sink, coding, unit, cell.coded_level < unit.level)
    if cell.coded_level < unit.level:
        for quadrant in range(4):
            _write_tree(sink, coding, child_of(&coding.field, unit, quadrant))
    else:
        predictors = find_predictors(coding, unit)
        put_choice(sink, coding, unit, &predictors, Choice(cell.is_pdc, cell.mode, vector_of(cell)))


cdef void _read_tree(BinSource* source, Coding* coding, Unit unit) noexcept nogil:
    cdef Predictors predictors
    cdef int quadrant
    if is_outside(unit):
        return
    if unit.level and get_bin(source, _split_model(coding, unit)):
        for quadrant in range(4):
            _read_tree(source, coding, child_of(&coding.field, unit, quadrant))
    else:
        predictors = find_predictors(coding, unit)
        record_choice(coding, unit, &predictors, _get_choice(source, coding, unit, &predictors))


cdef Choice _get_choice(
    BinSource* source, const Coding* coding, Unit unit, const Predictors* predictors
) noexcept nogil:
    cdef Choice choice = Choice(False, NA, make_vector(0, 0))
    choice.is_pdc = coding.previous.cells != NULL and get_bin(source, _pdc_model(coding, unit))
    if choice.is_pdc or not get_bin(source, _borrow_model(coding, unit)):
        return choice
    cdef int index = 0
    choice.mode = DC
    if coding.has_detail and get_bin(source, _detail_model(coding, unit)):
        choice.mode = DETAIL
    while index < predictors.count - 1 and get_bin(source, PREDICTOR_INDEX + index):
        index += 1
    cdef int x = _get_difference(source, 0, MOVED_FLAG)
    cdef int y = _get_difference(source, 1, MOVED_FLAG + 1 + (x != 0))
    choice.vector = bounded_vector(predictors.vectors[index].x + x, predictors.vectors[index].y + y)
    return choice


cdef int _get_difference(BinSource* source, int axis, int model) noexcept nogil:
    if not get_bin(source, model):
        return 0
    cdef int length = 0
    while length < MAX_LENGTH and get_bin(source, _length_model(axis, length)):
        length += 1
    cdef int size = (1 << length) + get_bypass(source, length)
    return -size if get_bypass(source, 1) else size
