"""Coarse-to-fine disparity search by SAD: a whole-sample vector for each 8x8 block."""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t, uint8_t

from viewlab.kernels.common.arithmetic cimport clip, magnitude
from viewlab.kernels.dsp.table cimport dsp

cdef enum:
    BLOCK = 8
    SCAN_REACH = 64  # the pictures are halved until no reach is longer than this
    STRAY_COST = 16  # for each sample between a vector and the expected one
    SCAN_STRAY_COST = 1  # a scan expects nothing, so a far match must be able to win
    MAX_STRAY = 24  # samples that are charged for, so that wrong neighbours can be overruled
    MAX_STEPS = 4  # of one descent

BLOCK_SIZE = BLOCK


cdef struct Vector:
    int32_t x
    int32_t y


cdef struct Field:
    Vector* vectors
    int columns
    int rows


cdef struct Level:
    const uint8_t* picture
    const uint8_t* reference
    Vector reach
    Field field


cdef struct Match:
    const uint8_t* block
    const uint8_t* origin  # the block's own place in the reference
    int stride
    Vector lowest
    Vector highest
    Vector expected
    int stray_cost
    Vector vector
    int cost


def search_disparities(picture, reference, int reach_x, int reach_y):
    if picture.shape != reference.shape or picture.size == 0 or min(reach_x, reach_y) < 0:
        raise ValueError("expected two planes of one size, and a reach of 0 or more")
    picture, reference = _in_whole_blocks(picture), _in_whole_blocks(reference)
    vectors = np.zeros((picture.shape[0] // BLOCK, picture.shape[1] // BLOCK, 2), np.int32)
    cdef const uint8_t[:, ::1] samples = picture, reference_samples = reference
    cdef Level level = Level(
        &samples[0, 0], &reference_samples[0, 0], Vector(reach_x, reach_y), _field(vectors)
    )
    cdef Field coarser
    if max(reach_x, reach_y) <= SCAN_REACH:
        with nogil:
            _scan(&level)
    else:
        coarser_vectors = search_disparities(
            _halved(samples), _halved(reference_samples), (reach_x + 1) // 2, (reach_y + 1) // 2
        )
        coarser = _field(coarser_vectors)
        with nogil:
            _inherit(&level, &coarser)
    with nogil:
        _propagate(&level)
    return vectors


def _in_whole_blocks(plane):
    missing = [(0, -side % BLOCK) for side in plane.shape]
    return np.ascontiguousarray(np.pad(plane, missing, mode="edge"))


cdef Field _field(int32_t[:, :, ::1] vectors):
    return Field(<Vector*>&vectors[0, 0, 0], vectors.shape[1], vectors.shape[0])


cdef _halved(const uint8_t[:, ::1] plane):
    result = np.empty((plane.shape[0] // 2, plane.shape[1] // 2), np.uint8)
    cdef uint8_t[:, ::1] half = result
    cdef Py_ssize_t x, y
    with nogil:
        for y in range(half.shape[0]):
            for x in range(half.shape[1]):
                half[y, x] = (
                    plane[2 * y, 2 * x] + plane[2 * y, 2 * x + 1]
                    + plane[2 * y + 1, 2 * x] + plane[2 * y + 1, 2 * x + 1] + 2
                ) >> 2
    return result


cdef void _scan(Level* level) noexcept nogil:
    """Tries every vector within reach."""
    cdef Match match
    cdef int column, row, x, y
    for row in range(level.field.rows):
        for column in range(level.field.columns):
            match = _begin(level, column, row, Vector(0, 0), SCAN_STRAY_COST)
            for y in range(match.lowest.y, match.highest.y + 1):
                for x in range(match.lowest.x, match.highest.x + 1):
                    _try(&match, Vector(x, y))
            _at(&level.field, column, row)[0] = match.vector


cdef void _inherit(Level* level, Field* coarser) noexcept nogil:
    """Starts from the vectors found around the block at half the size."""
    cdef Match match
    cdef int column, row, x, y
    for row in range(level.field.rows):
        for column in range(level.field.columns):
            match = _begin(level, column, row, _doubled(_at(coarser, column >> 1, row >> 1)))
            for y in range(-1, 2):
                for x in range(-1, 2):
                    _try(&match, _doubled(_at(coarser, (column >> 1) + x, (row >> 1) + y)))
            _descend(&match)
            _at(&level.field, column, row)[0] = match.vector


cdef void _propagate(Level* level) noexcept nogil:
    """Offers each block its neighbours' vectors, which mends stray matches."""
    cdef Field* field = &level.field
    cdef Match match
    cdef int column, row, x, y
    for row in range(field.rows):
        for column in range(field.columns):
            match = _begin(level, column, row, _neighbours_median(field, column, row))
            for y in range(-1, 2):
                for x in range(-1, 2):
                    _try(&match, _at(field, column + x, row + y)[0])
            _descend(&match)
            _at(field, column, row)[0] = match.vector


cdef inline Vector* _at(Field* field, int column, int row) noexcept nogil:
    """The vector of a block, or beyond the field's edge that of the nearest one."""
    row, column = clip(row, 0, field.rows - 1), clip(column, 0, field.columns - 1)
    return field.vectors + row * field.columns + column


cdef inline Vector _doubled(Vector* vector) noexcept nogil:
    return Vector(2 * vector.x, 2 * vector.y)


cdef Vector _neighbours_median(Field* field, int column, int row) noexcept nogil:
    cdef Vector* left = _at(field, column - 1, row)
    cdef Vector* above = _at(field, column, row - 1)
    cdef Vector* ahead = _at(field, column + 1, row + 1)
    return Vector(
        clip(left.x, min(above.x, ahead.x), max(above.x, ahead.x)),
        clip(left.y, min(above.y, ahead.y), max(above.y, ahead.y)),
    )


cdef Match _begin(
    Level* level, int column, int row, Vector expected, int stray_cost=STRAY_COST
) noexcept nogil:
    cdef Match match
    cdef int x = column * BLOCK, y = row * BLOCK
    match.stride = level.field.columns * BLOCK
    match.block = level.picture + y * match.stride + x
    match.origin = level.reference + y * match.stride + x
    match.lowest = Vector(-min(level.reach.x, x), -min(level.reach.y, y))
    match.highest = Vector(
        min(level.reach.x, match.stride - BLOCK - x),
        min(level.reach.y, (level.field.rows - 1 - row) * BLOCK),
    )
    match.expected, match.stray_cost = expected, stray_cost
    match.vector, match.cost = Vector(INT32_MAX, 0), INT32_MAX
    _try(&match, expected)
    return match


cdef void _descend(Match* match) noexcept nogil:
    cdef Vector start
    cdef int x, y, _step
    for _step in range(MAX_STEPS):
        start = match.vector
        for y in range(-1, 2):
            for x in range(-1, 2):
                _try(match, Vector(start.x + x, start.y + y))
        if match.vector.x == start.x and match.vector.y == start.y:
            return


cdef inline void _try(Match* match, Vector vector) noexcept nogil:
    """Tries a vector. A charge for straying keeps flat blocks from chasing noise."""
    cdef int x = clip(vector.x, match.lowest.x, match.highest.x)
    cdef int y = clip(vector.y, match.lowest.y, match.highest.y)
    cdef int stray = magnitude(x - match.expected.x) + magnitude(y - match.expected.y)
    cdef int cost = match.stray_cost * min(stray, MAX_STRAY)
    if cost >= match.cost or (x == match.vector.x and y == match.vector.y):
        return
    cost += dsp.byte_sad(
        match.block, match.stride, match.origin + y * match.stride + x, match.stride, BLOCK, BLOCK
    )
    if cost < match.cost:
        match.vector, match.cost = Vector(x, y), cost
