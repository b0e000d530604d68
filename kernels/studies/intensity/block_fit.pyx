"""Matches blocks to half a sample, and fits f' = a·f + b (Jeon and Jeon, equations 5 and 6)."""

import numpy as np

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint16_t

from viewlab.kernels.common.arithmetic cimport clip, magnitude

from viewlab.kernels.studies.intensity.disparity_search import BLOCK_SIZE

cdef enum:
    MAX_SIZE = 16  # with 16-bit samples, the fit's sums then just fit in 64 bits
    UNIT_SHIFT = 14
    ONE = 1 << UNIT_SHIFT
    MATCH_SCALE = 4  # a sample of a match is the sum of four, so that nothing is rounded
    WHOLE = 2  # vectors count half samples
    HALF = 1

UNIT = ONE


cdef struct Block:
    const uint16_t* samples
    const uint16_t* reference  # the whole plane
    int stride
    int x
    int y
    int width
    int height
    int last_x  # the last place where a match can start, in half samples
    int last_y


cdef struct Match:
    int x
    int y
    int cost


cdef struct Line:
    int64_t gain
    int64_t offset


def refine_disparities(
    const uint16_t[:, ::1] picture,
    const uint16_t[:, ::1] reference,
    const int32_t[:, :, ::1] starts,
    int size,
):
    cdef int start_size = BLOCK_SIZE
    _check(picture, reference, starts, start_size)
    result = np.empty((*_grid(picture, size), 2), np.int32)
    cdef int32_t[:, :, ::1] vectors = result
    cdef int column, row, x, y
    cdef Block block
    cdef Match match
    with nogil:
        for row in range(vectors.shape[0]):
            for column in range(vectors.shape[1]):
                block = _block(picture, reference, column * size, row * size, size)
                match = Match(INT32_MAX, 0, INT32_MAX)
                for y in range(block.y // start_size, _count(block.y + block.height, start_size)):
                    for x in range(
                        block.x // start_size, _count(block.x + block.width, start_size)
                    ):
                        _try(&block, &match, WHOLE * starts[y, x, 0], WHOLE * starts[y, x, 1])
                if size != start_size:
                    _try_around(&block, &match, WHOLE)
                _try_around(&block, &match, HALF)
                vectors[row, column, 0], vectors[row, column, 1] = match.x, match.y
    return result


def fit_blocks(
    const uint16_t[:, ::1] picture,
    const uint16_t[:, ::1] reference,
    const int32_t[:, :, ::1] vectors,
    int size,
    int bit_depth,
    gain_limit,
):
    _check(picture, reference, vectors, size)
    fitted_array = np.empty((picture.shape[0], picture.shape[1]), np.uint16)
    gain_array, offset_array = np.empty((2, *_grid(picture, size)), np.int64)
    cdef uint16_t[:, ::1] fitted = fitted_array
    cdef int64_t[:, ::1] gains = gain_array, offsets = offset_array
    cdef int64_t limit = 1 << 62 if gain_limit is None else gain_limit
    cdef int column, row
    cdef Block block
    cdef Line line
    with nogil:
        for row in range(vectors.shape[0]):
            for column in range(vectors.shape[1]):
                block = _block(picture, reference, column * size, row * size, size)
                line = _fit(&block, vectors[row, column, 0], vectors[row, column, 1], limit)
                _apply(&block, line, (1 << bit_depth) - 1, &fitted[block.y, block.x])
                gains[row, column], offsets[row, column] = line.gain, line.offset
    return fitted_array, gain_array, offset_array


cdef _check(
    const uint16_t[:, ::1] picture,
    const uint16_t[:, ::1] reference,
    const int32_t[:, :, ::1] vectors,
    int size,
):
    if (picture.shape[0], picture.shape[1]) != (reference.shape[0], reference.shape[1]):
        raise ValueError("expected two planes of one size")
    if (vectors.shape[0], vectors.shape[1], vectors.shape[2]) != (*_grid(picture, size), 2):
        raise ValueError("expected a vector for each block")


cdef tuple _grid(const uint16_t[:, ::1] picture, int size):
    if not 0 < size <= MAX_SIZE:
        raise ValueError(f"a block's size must be from 1 to {MAX_SIZE}")
    return _count(picture.shape[0], size), _count(picture.shape[1], size)


cdef inline int _count(int samples, int size) noexcept nogil:
    return (samples + size - 1) // size


cdef inline Block _block(
    const uint16_t[:, ::1] picture, const uint16_t[:, ::1] reference, int x, int y, int size
) noexcept nogil:
    cdef int stride = picture.shape[1], rows = picture.shape[0]
    cdef int width = min(size, stride - x), height = min(size, rows - y)
    return Block(
        &picture[y, x], &reference[0, 0], stride, x, y, width, height,
        WHOLE * (stride - width), WHOLE * (rows - height),
    )


cdef inline void _interpolate(const Block* block, int dx, int dy, int32_t* out) noexcept nogil:
    """Interpolates bilinearly, as MPEG-2 does. A match across the edge is moved back inside."""
    cdef int left = clip(WHOLE * block.x + dx, 0, block.last_x)
    cdef int top = clip(WHOLE * block.y + dy, 0, block.last_y)
    cdef const uint16_t* upper = block.reference + (top >> 1) * block.stride + (left >> 1)
    cdef const uint16_t* lower = upper + (top & 1) * block.stride
    cdef Py_ssize_t x, across = left & 1, width = block.width
    for _ in range(block.height):
        for x in range(width):
            out[x] = upper[x] + upper[x + across] + lower[x] + lower[x + across]
        upper += block.stride
        lower += block.stride
        out += MAX_SIZE


cdef void _try(const Block* block, Match* match, int dx, int dy) noexcept nogil:
    cdef int32_t[MAX_SIZE * MAX_SIZE] matched
    cdef Py_ssize_t x, y
    cdef int cost = 0
    dx = clip(dx, -WHOLE * block.x, block.last_x - WHOLE * block.x)
    dy = clip(dy, -WHOLE * block.y, block.last_y - WHOLE * block.y)
    if dx == match.x and dy == match.y:
        return
    _interpolate(block, dx, dy, matched)
    for y in range(block.height):
        for x in range(block.width):
            cost += magnitude(
                MATCH_SCALE * block.samples[y * block.stride + x] - matched[y * MAX_SIZE + x]
            )
    if cost < match.cost:
        match[0] = Match(dx, dy, cost)


cdef void _try_around(const Block* block, Match* match, int step) noexcept nogil:
    cdef Match centre = match[0]
    cdef int x, y
    for y in range(-1, 2):
        for x in range(-1, 2):
            if x or y:
                _try(block, match, centre.x + step * x, centre.y + step * y)


cdef Line _fit(const Block* block, int dx, int dy, int64_t gain_limit) noexcept nogil:
    """Fits the block f to its match g, with the best offset for the gain that is used."""
    cdef int32_t[MAX_SIZE * MAX_SIZE] matched
    cdef int64_t f, g, sum_f = 0, sum_g = 0, sum_ff = 0, sum_fg = 0
    cdef int64_t count = block.width * block.height, gain = ONE
    cdef Py_ssize_t x, y
    _interpolate(block, dx, dy, matched)
    for y in range(block.height):
        for x in range(block.width):
            f, g = block.samples[y * block.stride + x], matched[y * MAX_SIZE + x]
            sum_f += f
            sum_g += g
            sum_ff += f * f
            sum_fg += f * g
    cdef int64_t variance = count * sum_ff - sum_f * sum_f
    cdef int64_t covariance = count * sum_fg - sum_f * sum_g
    if variance:
        gain = _rounded_quotient(covariance * (ONE // MATCH_SCALE), variance)
        gain = min(max(gain, ONE - gain_limit), ONE + gain_limit)
    return Line(gain, _rounded_quotient(sum_g * (ONE // MATCH_SCALE) - gain * sum_f, count))


cdef inline int64_t _rounded_quotient(int64_t dividend, int64_t divisor) noexcept nogil:
    return (dividend + (divisor if dividend >= 0 else -divisor) // 2) // divisor


cdef void _apply(const Block* block, Line line, int highest, uint16_t* out) noexcept nogil:
    cdef Py_ssize_t x, y
    cdef int64_t value
    for y in range(block.height):
        for x in range(block.width):
            value = line.gain * block.samples[y * block.stride + x] + line.offset
            out[y * block.stride + x] = min(max((value + ONE // 2) >> UNIT_SHIFT, 0), highest)
