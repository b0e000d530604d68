"""Reads a plane between its samples, through a separable filter in fixed point."""

import numpy as np

from libc.stdint cimport int16_t, int32_t, int64_t, uint16_t

cdef enum:
    PHASE_SHIFT = 8
    PHASE_COUNT = 1 << PHASE_SHIFT
    GAIN_SHIFT = 14

PHASES = PHASE_COUNT
GAIN = 1 << GAIN_SHIFT


def resample(
    const uint16_t[:, ::1] plane,
    const int32_t[:, ::1] positions,
    const int16_t[:, ::1] filters,
    int bit_depth,
):
    cdef int taps = filters.shape[1]
    if positions.shape[1] != 2 or filters.shape[0] != PHASE_COUNT or taps not in (4, 6):
        raise ValueError("expected pairs of coordinates, and 4 or 6 taps for each phase")
    result = np.empty(positions.shape[0], np.uint16)
    cdef uint16_t[::1] samples = result
    cdef Py_ssize_t index, height = plane.shape[0], width = plane.shape[1]
    cdef int x, y, left, top
    cdef int64_t total, highest = (1 << bit_depth) - 1
    cdef const int16_t* across
    cdef const int16_t* down
    with nogil:
        for index in range(positions.shape[0]):
            x, y = positions[index, 0], positions[index, 1]
            left, top = (x >> PHASE_SHIFT) + 1 - taps // 2, (y >> PHASE_SHIFT) + 1 - taps // 2
            if left < 0 or top < 0 or left + taps > width or top + taps > height:
                raise ValueError("a position is too near the edge of the plane")
            across, down = &filters[x & (PHASE_COUNT - 1), 0], &filters[y & (PHASE_COUNT - 1), 0]
            # A constant length lets the compiler unroll the filter.
            if taps == 6:
                total = filter_window(&plane[top, left], width, across, down, 6)
            else:
                total = filter_window(&plane[top, left], width, across, down, 4)
            samples[index] = min(max(total, 0), highest)
    return result


cdef inline int64_t filter_window(
    const uint16_t* window, Py_ssize_t stride, const int16_t* across, const int16_t* down, int taps
) noexcept nogil:
    cdef int64_t total = 1 << (2 * GAIN_SHIFT - 1)
    cdef int32_t row_total
    cdef int row, column
    for row in range(taps):
        row_total = 0
        for column in range(taps):
            row_total += window[row * stride + column] * across[column]
        total += <int64_t>row_total * down[row]
    return total >> (2 * GAIN_SHIFT)
