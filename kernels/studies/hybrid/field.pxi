"""A picture's modes and vectors, held for each cell of 8x8 luma samples."""


cdef enum:
    NA
    DC
    DETAIL
    MODE_COUNT


cdef enum:
    CELL_SIZE = 8
    ROOT_LEVEL = 3  # a unit of level n is 2 ^ n cells wide
    MAX_VECTOR = 16383


cdef struct Cell:
    # The vector is in quarter samples. NA has one too, which only predicts others.
    int16_t x
    int16_t y
    uint8_t mode  # what PDC resolves to
    uint8_t level  # of the unit that shares this mode and vector
    uint8_t coded_level  # of the unit in the stream, which PDC may make larger
    uint8_t is_pdc


cdef struct Field:
    Cell* cells
    int columns
    int rows


cdef struct Unit:
    # In cells, and cut off at the picture's edges.
    int level
    int left
    int top
    int right
    int bottom


cdef inline Field field_of(Cell[:, ::1] cells):
    """The field in an array. None gives a field with no cells."""
    if cells is None:
        return Field(NULL, 0, 0)
    return Field(&cells[0, 0], cells.shape[1], cells.shape[0])


cdef inline Cell* cell_at(const Field* field, int column, int row) noexcept nogil:
    return field.cells + row * field.columns + column


cdef inline Unit unit_at(const Field* field, int column, int row, int level) noexcept nogil:
    cdef int side = 1 << level
    return Unit(level, column, row, min(column + side, field.columns), min(row + side, field.rows))


cdef inline Unit child_of(const Field* field, Unit unit, int quadrant) noexcept nogil:
    cdef int half = 1 << (unit.level - 1)
    return unit_at(
        field, unit.left + (quadrant & 1) * half, unit.top + (quadrant >> 1) * half, unit.level - 1
    )


cdef inline int root_count(const Field* field) noexcept nogil:
    return (((field.columns - 1) >> ROOT_LEVEL) + 1) * (((field.rows - 1) >> ROOT_LEVEL) + 1)


cdef inline Unit root_unit(const Field* field, int index) noexcept nogil:
    """The root unit at an index in raster order."""
    cdef int across = ((field.columns - 1) >> ROOT_LEVEL) + 1
    return unit_at(field, index % across << ROOT_LEVEL, index // across << ROOT_LEVEL, ROOT_LEVEL)


cdef inline bint is_outside(Unit unit) noexcept nogil:
    return unit.left >= unit.right or unit.top >= unit.bottom


cdef inline Block block_of(Unit unit) noexcept nogil:
    return make_block(
        unit.left * CELL_SIZE, unit.top * CELL_SIZE,
        (unit.right - unit.left) * CELL_SIZE, (unit.bottom - unit.top) * CELL_SIZE,
    )


cdef inline MotionVector vector_of(const Cell* cell) noexcept nogil:
    return make_vector(cell.x, cell.y)


cdef inline MotionVector bounded_vector(int x, int y) noexcept nogil:
    return make_vector(clip(x, -MAX_VECTOR, MAX_VECTOR), clip(y, -MAX_VECTOR, MAX_VECTOR))


cdef inline MotionVector in_sixteenths(MotionVector vector) noexcept nogil:
    return make_vector(4 * vector.x, 4 * vector.y)


MODE_NAMES = ("na", "dc", "detail")
CELL_SIDE = CELL_SIZE

_BYTES = [(name, "u1") for name in ("mode", "level", "coded_level", "is_pdc")]
_CELL = np.dtype([("x", "i2"), ("y", "i2"), *_BYTES])


def blank_field(int width, int height):
    return np.zeros([(side + CELL_SIZE - 1) // CELL_SIZE for side in (height, width)], _CELL)
