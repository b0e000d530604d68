"""The motion between two source pictures: a quarter-sample vector for each 8x8 block."""

from libc.stdint cimport INT32_MAX, UINT64_MAX, int16_t, uint64_t

from viewlab.kernels.common.arithmetic cimport clip, magnitude
from viewlab.kernels.common.blocks cimport Plane, plane_at, subsampling
from viewlab.kernels.common.motion cimport QUARTER, WHOLE, make_vector, same_vector
from viewlab.kernels.dsp.constants cimport LUMA_TAPS, MAX_TAPS
from viewlab.kernels.dsp.table cimport dsp

cdef enum:
    SCAN_RANGE = 4  # samples each way, where there is no coarser motion to start from
    MAX_MOVES = 16  # of one descent
    POOR_MATCH = 32 * BLOCK_AREA  # an 8-bit squared error that calls for whole-sample steps


cdef struct Match:
    int column
    int row
    MotionVector expected
    MotionVector vector
    uint64_t cost


cdef class BlockMotion:
    def __init__(
        self, Picture picture not None, Picture reference not None, int bit_depth,
        BlockMotion coarser=None,
    ):
        if (picture.data.width, picture.data.height, picture.data.component_count) != (
            reference.data.width, reference.data.height, reference.data.component_count
        ):
            raise ValueError("motion needs two pictures of one format")
        self.picture, self.reference, self.bit_depth = picture, reference, bit_depth
        self.columns, self.rows = picture.data.width // BLOCK, picture.data.height // BLOCK
        self._arena = Arena()
        self.vectors = <MotionVector*>self._arena.take(
            self.columns * self.rows * sizeof(MotionVector)
        )
        cdef int column, row
        with nogil:
            for row in range(self.rows):
                for column in range(self.columns):
                    self.vectors[row * self.columns + column] = _search(self, coarser, column, row)

    cdef void predict(
        self, int component, int column, int row, MotionVector vector, Sample* out
    ) noexcept nogil:
        """Predicts a packed block. Chroma takes luma's filter, at the quarter sample before."""
        cdef int16_t[BLOCK_BUFFER] precise
        cdef int shift = subsampling(component), size = BLOCK >> shift
        cdef int x = (column * BLOCK * WHOLE + vector.x) >> (2 + shift)
        cdef int y = (row * BLOCK * WHOLE + vector.y) >> (2 + shift)
        cdef Plane origin = plane_at(
            self.reference.data.samples.planes[component],
            clip(x >> 2, -2 * BLOCK, (self.reference.data.width >> shift) + BLOCK),
            clip(y >> 2, -2 * BLOCK, (self.reference.data.height >> shift) + BLOCK),
        )
        if (x | y) & 3 == 0:
            dsp.copy(out, size, origin.samples, origin.stride, size, size)
            return
        dsp.interpolate(
            precise, size, origin.samples, origin.stride, size, size, _taps(x), _taps(y),
            MAX_TAPS, self.bit_depth,
        )
        dsp.round_single(out, size, precise, size, size, size, self.bit_depth)


cdef inline const int16_t* _taps(int quarters) noexcept nogil:
    if quarters & 3 == 0:
        return NULL
    return LUMA_TAPS[quarters & 3]


cdef MotionVector _search(
    BlockMotion motion, BlockMotion coarser, int column, int row
) noexcept nogil:
    cdef Match match
    cdef int x, y
    match.column, match.row = column, row
    match.vector, match.cost = make_vector(INT32_MAX, 0), UINT64_MAX
    match.expected = make_vector(0, 0) if coarser is None else _inherited(coarser, column, row)
    _try(motion, &match, match.expected)
    if coarser is None:
        for y in range(-SCAN_RANGE, SCAN_RANGE + 1):
            for x in range(-SCAN_RANGE, SCAN_RANGE + 1):
                _try(motion, &match, make_vector(x * WHOLE, y * WHOLE))
    else:
        _try(motion, &match, make_vector(0, 0))
        _try(motion, &match, _inherited(coarser, column + 2, row))
        _try(motion, &match, _inherited(coarser, column, row + 2))
    if column:
        _try(motion, &match, motion.vectors[row * motion.columns + column - 1])
    if row:
        _try(motion, &match, motion.vectors[(row - 1) * motion.columns + column])
    if match.cost > <uint64_t>POOR_MATCH << 2 * (motion.bit_depth - 8):
        _descend(motion, &match, WHOLE)
    _descend(motion, &match, QUARTER)
    return match.vector


cdef inline MotionVector _inherited(BlockMotion coarser, int column, int row) noexcept nogil:
    cdef MotionVector vector = coarser.vectors[
        min(row >> 1, coarser.rows - 1) * coarser.columns + min(column >> 1, coarser.columns - 1)
    ]
    return make_vector(2 * vector.x, 2 * vector.y)


cdef void _descend(BlockMotion motion, Match* match, int step) noexcept nogil:
    """Walks in a straight line while that pays, then turns, until no direction does."""
    cdef MotionVector stride = make_vector(step, 0), start
    cdef int untried = 4, _move
    for _move in range(MAX_MOVES):
        start = match.vector
        _try(motion, match, make_vector(start.x + stride.x, start.y + stride.y))
        if same_vector(start, match.vector):
            stride, untried = make_vector(-stride.y, stride.x), untried - 1
            if untried == 0:
                return
        else:
            untried = 4


cdef void _try(BlockMotion motion, Match* match, MotionVector vector) noexcept nogil:
    """Tries a vector, with a charge for straying that keeps flat blocks from chasing noise."""
    cdef Sample[BLOCK_BUFFER] prediction
    cdef Plane source = plane_at(
        motion.picture.data.samples.planes[0], match.column * BLOCK, match.row * BLOCK
    )
    cdef uint64_t cost = (
        magnitude(vector.x - match.expected.x) + magnitude(vector.y - match.expected.y)
    ) << 2 * (motion.bit_depth - 8)
    if cost >= match.cost or same_vector(vector, match.vector):
        return
    motion.predict(0, match.column, match.row, vector, prediction)
    cost += dsp.sse(source.samples, source.stride, prediction, BLOCK, BLOCK, BLOCK)
    if cost < match.cost:
        match.vector, match.cost = vector, cost
