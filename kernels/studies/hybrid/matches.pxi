"""Finds the quarter-sample vector of least error for every unit of every size, smallest first."""


cdef struct MatchData:
    Field grid  # only its size is used
    int mode_count
    # For each mode that borrows: what the borrowed samples should be, and where they come from.
    const uint8_t* targets[MODE_COUNT]
    const Phases* sources[MODE_COUNT]
    MotionVector* vectors[MODE_COUNT][ROOT_LEVEL + 1]  # each unit's best, at its first cell
    int32_t* errors[MODE_COUNT]  # by cell, with its best vector
    int32_t* least_errors  # by cell, over all modes


cdef inline MotionVector* best_vector(const MatchData* data, int mode, Unit unit) noexcept nogil:
    return data.vectors[mode][unit.level] + unit.top * data.grid.columns + unit.left


cdef inline int borrowing_error(
    const MatchData* data, int mode, Unit unit, MotionVector vector
) noexcept nogil:
    """The sum of absolute differences, which is the paper's MAD times the area."""
    cdef Block block = block_of(unit)
    cdef Bytes moved = displaced(data.sources[mode], block, in_sixteenths(vector))
    cdef int stride = data.grid.columns * CELL_SIZE
    return dsp.byte_sad(
        data.targets[mode] + block.y * stride + block.x, stride, moved.samples, moved.stride,
        block.width, block.height,
    )


cdef enum:
    FLAT_ERROR = 2 * CELL_SIZE * CELL_SIZE  # a cell that NA renders this well is not refined


cdef struct Match:
    int mode
    Unit unit
    MotionVector vector
    int error


cdef class Matches:
    cdef MatchData data
    cdef list _kept
    cdef readonly tuple size
    cdef readonly object errors

    def __init__(self, original, enlarged, borrowings, const int32_t[:, :, ::1] disparities):
        cdef MatchData* data = &self.data
        cdef Arena arena = Arena()
        cdef int mode, level, root, rows = disparities.shape[0], columns = disparities.shape[1]
        cdef const uint8_t[:, ::1] plane
        cdef SearchPlanes source
        if not 1 <= len(borrowings) < MODE_COUNT:
            raise ValueError("expected what DC borrows, and perhaps what the detail mode does")
        self._kept, self.size = [arena], original.shape[::-1]
        data.grid, data.mode_count = Field(NULL, columns, rows), DC + len(borrowings)
        self.errors = np.zeros((MODE_COUNT, rows, columns), np.int32)
        cdef int32_t[:, :, ::1] errors = self.errors
        for mode in range(MODE_COUNT):
            data.errors[mode] = &errors[mode, 0, 0]
        data.least_errors = <int32_t*>arena.take(rows * columns * sizeof(int32_t))
        for mode, (target, picture) in enumerate(borrowings, DC):
            plane, source = _in_whole_cells(target, rows, columns), SearchPlanes(picture, 8)
            self._kept += [plane, source]
            data.targets[mode], data.sources[mode] = &plane[0, 0], &source.phases
            for level in range(ROOT_LEVEL + 1):
                data.vectors[mode][level] = <MotionVector*>arena.take(
                    rows * columns * sizeof(MotionVector)
                )
        _measure_na(
            data, _in_whole_cells(original, rows, columns), _in_whole_cells(enlarged, rows, columns)
        )
        with nogil:
            for mode in range(DC, data.mode_count):
                for root in range(root_count(&data.grid)):
                    _search(data, mode, root_unit(&data.grid, root), &disparities[0, 0, 0])


def _in_whole_cells(plane, int rows, int columns):
    """A plane padded to whole cells and one row more, which the vector kernels may read."""
    height, width = plane.shape
    missing = (0, rows * CELL_SIZE + 1 - height), (0, columns * CELL_SIZE - width)
    return np.pad(plane, missing, mode="edge")


cdef void _measure_na(
    MatchData* data, const uint8_t[:, ::1] original, const uint8_t[:, ::1] enlarged
) noexcept nogil:
    cdef int cell, x, y, stride = original.shape[1]
    for cell in range(data.grid.rows * data.grid.columns):
        x, y = cell % data.grid.columns * CELL_SIZE, cell // data.grid.columns * CELL_SIZE
        data.errors[NA][cell] = data.least_errors[cell] = dsp.byte_sad(
            &original[y, x], stride, &enlarged[y, x], stride, CELL_SIZE, CELL_SIZE
        )


cdef void _search(MatchData* data, int mode, Unit unit, const int32_t* disparities) noexcept nogil:
    cdef Match match = Match(mode, unit, make_vector(1 << 30, 0), 1 << 30)
    cdef int quadrant, cell = unit.top * data.grid.columns + unit.left
    cdef Unit child
    if unit.level == 0:
        _try(data, &match, bounded_vector(4 * disparities[2 * cell], 4 * disparities[2 * cell + 1]))
        if data.errors[NA][cell] > FLAT_ERROR:
            if mode == DC:
                _step(data, &match, 2)
            else:
                _try(data, &match, best_vector(data, DC, unit)[0])
            _step(data, &match, 1)
        data.errors[mode][cell] = match.error
        data.least_errors[cell] = min(data.least_errors[cell], match.error)
    else:
        for quadrant in range(4):
            child = child_of(&data.grid, unit, quadrant)
            if not is_outside(child):
                _search(data, mode, child, disparities)
                _try(data, &match, best_vector(data, mode, child)[0])
        if unit.level > 1:
            _step(data, &match, 1)
    best_vector(data, mode, unit)[0] = match.vector


cdef void _step(const MatchData* data, Match* match, int length) noexcept nogil:
    """Steps the vector sideways, and then up or down."""
    cdef MotionVector start = match.vector
    _try(data, match, bounded_vector(start.x + length, start.y))
    if same_vector(match.vector, start):
        _try(data, match, bounded_vector(start.x - length, start.y))
    start = match.vector
    _try(data, match, bounded_vector(start.x, start.y + length))
    if same_vector(match.vector, start):
        _try(data, match, bounded_vector(start.x, start.y - length))


cdef inline void _try(const MatchData* data, Match* match, MotionVector vector) noexcept nogil:
    if same_vector(vector, match.vector):
        return
    cdef int error = borrowing_error(data, match.mode, match.unit, vector)
    if error < match.error:
        match.vector, match.error = vector, error
