"""Rebuilds the right view: replaces or sharpens the enlarged picture, unit by unit."""


cdef enum:
    ZERO_DETAIL = 128


cdef struct Canvas:
    Field field
    int component
    uint8_t* samples
    int width
    int height
    const PictureData* left
    const PictureData* detail


def replenish(planes, field, Picture left not None, Picture detail):
    cdef uint8_t[:, ::1] plane
    cdef Canvas canvas
    cdef int root
    if len(planes) > left.data.component_count:
        raise ValueError("the left view lacks chroma")
    canvas.field, canvas.left = field_of(field), &left.data
    canvas.detail = NULL if detail is None else &detail.data
    for component, plane in enumerate(planes):
        canvas.component, canvas.samples = component, &plane[0, 0]
        canvas.height, canvas.width = plane.shape[0], plane.shape[1]
        with nogil:
            for root in range(root_count(&canvas.field)):
                _paint(&canvas, root_unit(&canvas.field, root))


def difference(const uint8_t[:, ::1] one, const uint8_t[:, ::1] other, uint8_t[:, ::1] out):
    if not one.size == other.size == out.size:
        raise ValueError("the planes differ in size")
    cdef Py_ssize_t i, count = one.shape[0] * one.shape[1]
    cdef const uint8_t* first = &one[0, 0]
    cdef const uint8_t* second = &other[0, 0]
    cdef uint8_t* result = &out[0, 0]
    with nogil:
        for i in range(count):
            result[i] = to_byte(first[i] - second[i] + ZERO_DETAIL)


cdef void _paint(const Canvas* canvas, Unit unit) noexcept nogil:
    if is_outside(unit):
        return
    cdef const Cell* cell = cell_at(&canvas.field, unit.left, unit.top)
    cdef int quadrant
    if cell.level < unit.level:
        for quadrant in range(4):
            _paint(canvas, child_of(&canvas.field, unit, quadrant))
    elif cell.mode == DC:
        _borrow(canvas, block_of(unit), cell, canvas.left)
    elif cell.mode == DETAIL and canvas.component == 0 and canvas.detail != NULL:
        _borrow(canvas, block_of(unit), cell, canvas.detail)


cdef void _borrow(
    const Canvas* canvas, Block luma, const Cell* cell, const PictureData* source
) noexcept nogil:
    cdef int16_t[PRECISE_SIZE] precise
    cdef Sample[PRECISE_SIZE] moved
    cdef int y, shift = subsampling(canvas.component)
    cdef Block block = make_block(
        luma.x >> shift, luma.y >> shift, luma.width >> shift, luma.height >> shift
    )
    cdef Area area = Area(canvas.component, 8, block)
    cdef int width = min(block.width, canvas.width - block.x)
    cdef int height = min(block.height, canvas.height - block.y)
    cdef uint8_t* out = canvas.samples + block.y * canvas.width + block.x
    if width <= 0 or height <= 0:
        return
    interpolate(&area, locate(&area, source, in_sixteenths(vector_of(cell))), precise)
    dsp.round_single(moved, MAX_CU_SIZE, precise, block.width, block.width, block.height, 8)
    if cell.mode == DC:
        dsp.narrow(out, canvas.width, moved, MAX_CU_SIZE, width, height, 8)
        return
    for y in range(height):
        _add_detail(out + y * canvas.width, &moved[y * MAX_CU_SIZE], width)


cdef inline void _add_detail(uint8_t* row, const Sample* detail, Py_ssize_t width) noexcept nogil:
    cdef Py_ssize_t x
    for x in range(width):
        row[x] = to_byte(row[x] + detail[x] - ZERO_DETAIL)
