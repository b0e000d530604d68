"""Paints a new view from one or two warped ones: blending, hole filling and soft outlines."""

import numpy as np

from libc.stdint cimport int16_t, int32_t, uint16_t

from viewlab.kernels.common.arithmetic cimport clip, magnitude
from viewlab.kernels.dsp.constants cimport FILTER_GAIN_BITS, LUMA_TAPS, MAX_TAPS
from viewlab.kernels.synthesis.units cimport EDGE, HOLE, POSITION_SHIFT

cdef enum:
    WEIGHT_SHIFT = 8
    FULL_WEIGHT = 1 << WEIGHT_SHIFT
    TAPS_BEFORE = MAX_TAPS // 2 - 1
    QUARTER_SHIFT = POSITION_SHIFT - 2
    SEAM_WEIGHT = 48  # of the sample across an outline

WHOLE = FULL_WEIGHT


cdef class Composite:
    cdef int _width, _height
    cdef int32_t[:, ::1] _first_origins, _second_origins, _second_weights, _parallax

    def __init__(self, first, second, int second_weight):
        if first.shape != second.shape:
            raise ValueError("the views differ in size")
        self._first_origins, self._parallax = first.copy()
        self._second_origins, self._second_weights = second[0].copy(), np.empty_like(second[0])
        self._height, self._width = first.shape[1:]
        cdef const int32_t[:, ::1] second_parallax = second[1]
        cdef int y
        with nogil:
            for y in range(self._height):
                self._choose_views(y, &second_parallax[y, 0], second_weight)
                self._fill_holes(y)

    def paint(self, first, second, int subsampling, int bit_depth):
        step = 1 << subsampling
        shape = (self._height + step - 1) // step, (self._width + step - 1) // step
        if not first.shape == second.shape == shape:
            raise ValueError("the planes do not match the depth")
        cdef const uint16_t[:, ::1] one = np.ascontiguousarray(first, np.uint16)
        cdef const uint16_t[:, ::1] other = np.ascontiguousarray(second, np.uint16)
        painted = np.empty(shape, np.uint16)
        cdef uint16_t[:, ::1] plane = painted
        with nogil:
            self._blend(one, other, subsampling, (1 << bit_depth) - 1, plane)
            self._soften_seams(plane, subsampling, 1, 0)
            self._soften_seams(plane, subsampling, 0, 1)
        return painted

    cdef void _choose_views(
        self, int y, const int32_t* second_parallax, int second_weight
    ) noexcept nogil:
        """Weighs both views where they show the same surface, and otherwise the nearer one."""
        cdef int x, first, second
        for x in range(self._width):
            first, second = self._parallax[y, x], second_parallax[x]
            if second == HOLE or first > second + EDGE:
                self._second_weights[y, x] = 0
            elif first == HOLE or second > first + EDGE:
                self._second_weights[y, x] = FULL_WEIGHT
            else:
                self._second_weights[y, x] = second_weight
            self._parallax[y, x] = max(first, second)

    cdef void _fill_holes(self, int y) noexcept nogil:
        """Fills each hole with the farther of the samples at its ends, which is background."""
        cdef int32_t* parallax = &self._parallax[y, 0]
        cdef int start = 0, end, donor, x
        while start < self._width:
            end = start
            while end < self._width and parallax[end] == HOLE:
                end += 1
            if end - start == self._width:
                return
            if start == 0 or (end < self._width and parallax[end] < parallax[start - 1]):
                donor = end
            else:
                donor = start - 1
            for x in range(start, end):
                parallax[x] = parallax[donor]
                self._first_origins[y, x] = self._first_origins[y, donor]
                self._second_origins[y, x] = self._second_origins[y, donor]
                self._second_weights[y, x] = self._second_weights[y, donor]
            start = end + 1

    cdef void _blend(
        self, const uint16_t[:, ::1] first, const uint16_t[:, ::1] second, int subsampling,
        int highest, uint16_t[:, ::1] plane,
    ) noexcept nogil:
        cdef int width = plane.shape[1], x, y, column, row, weight, origin, total
        for y in range(plane.shape[0]):
            for x in range(width):
                column, row = x << subsampling, y << subsampling
                weight = self._second_weights[row, column]
                total = 1 << WEIGHT_SHIFT + FILTER_GAIN_BITS - 1
                if weight < FULL_WEIGHT:
                    origin = self._first_origins[row, column] >> subsampling
                    total += (FULL_WEIGHT - weight) * _interpolate(&first[y, 0], width, origin)
                if weight > 0:
                    origin = self._second_origins[row, column] >> subsampling
                    total += weight * _interpolate(&second[y, 0], width, origin)
                plane[y, x] = clip(total >> WEIGHT_SHIFT + FILTER_GAIN_BITS, 0, highest)

    cdef void _soften_seams(
        self, uint16_t[:, ::1] plane, int subsampling, int right, int down
    ) noexcept nogil:
        """Mixes the samples across each outline, which warping cuts sharper than a lens does."""
        cdef const int32_t* here
        cdef const int32_t* beside
        cdef int x, y, change
        for y in range(down, plane.shape[0]):
            here = &self._parallax[y << subsampling, 0]
            beside = &self._parallax[y - down << subsampling, 0]
            for x in range(right, plane.shape[1]):
                if magnitude(here[x << subsampling] - beside[x - right << subsampling]) > EDGE:
                    change = (plane[y, x] - plane[y - down, x - right]) * SEAM_WEIGHT
                    change = (change + FULL_WEIGHT // 2) >> WEIGHT_SHIFT
                    plane[y, x] -= change
                    plane[y - down, x - right] += change


cdef inline int _interpolate(const uint16_t* row, int width, int position) noexcept nogil:
    """HEVC's luma filter at the nearest quarter sample, without its final shift."""
    cdef int quarters = (position + (1 << QUARTER_SHIFT - 1)) >> QUARTER_SHIFT
    cdef int left = (quarters >> 2) - TAPS_BEFORE, total = 0, tap
    cdef const int16_t* taps = LUMA_TAPS[quarters & 3]
    if 0 <= left <= width - MAX_TAPS:
        row += left
        for tap in range(MAX_TAPS):
            total += taps[tap] * row[tap]
    else:
        for tap in range(MAX_TAPS):
            total += taps[tap] * row[clip(left + tap, 0, width - 1)]
    return total
