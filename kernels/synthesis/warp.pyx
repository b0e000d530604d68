"""Projects a view's depth into another camera, with the nearest surface on top."""

import numpy as np

from libc.stdint cimport int32_t, uint16_t

from viewlab.kernels.common.arithmetic cimport magnitude
from viewlab.kernels.synthesis.units cimport EDGE, HOLE, ONE_SAMPLE, POSITION_SHIFT

SAMPLE = ONE_SAMPLE

cdef enum:
    HALF_SAMPLE = ONE_SAMPLE // 2

# A stretch of a source row, and the stretch of the target row that it covers.
cdef struct Span:
    int origin
    int length
    int start
    int end


def warp(depth, displacements, parallaxes):
    if depth.max() >= min(len(displacements), len(parallaxes)):
        raise ValueError("the tables do not cover every depth")
    landings = np.zeros((2, *depth.shape), np.int32)
    landings[1] = HOLE
    cdef const uint16_t[:, ::1] grown = _grow_foreground(depth).astype(np.uint16)
    cdef const int32_t[::1] displacement_of = displacements, parallax_of = parallaxes
    cdef int32_t[:, :, ::1] target = landings
    cdef Row row
    cdef int y
    with nogil:
        for y in range(grown.shape[0]):
            row = Row(&target[0, y, 0], &target[1, y, 0], grown.shape[1])
            warp_row(&grown[y, 0], &displacement_of[0], &parallax_of[0], row)
    return landings


cdef _grow_foreground(depth):
    """Grows the foreground over its outline, whose mixed colours would else draw a ghost."""
    grown = depth.copy()
    before, after = slice(None, -1), slice(1, None)
    for own, neighbour in (before, after), (after, before):
        np.maximum(grown[own], depth[neighbour], out=grown[own])
        np.maximum(grown[:, own], depth[:, neighbour], out=grown[:, own])
    return grown


cdef void warp_row(
    const uint16_t* depth, const int32_t* displacement_of, const int32_t* parallax_of, Row row
) noexcept nogil:
    """Warps a row. A surface stretches between its samples, and half a sample beyond."""
    cdef int x, origin, here, step, parallax
    cdef bint continues = False
    for x in range(row.width):
        origin = x << POSITION_SHIFT
        here = origin + displacement_of[depth[x]]
        parallax = parallax_of[depth[x]]
        if not continues:
            _land(Span(origin - HALF_SAMPLE, HALF_SAMPLE, here - HALF_SAMPLE, here), parallax, row)
        step = displacement_of[depth[min(x + 1, row.width - 1)]] - displacement_of[depth[x]]
        continues = x + 1 < row.width and magnitude(step) <= EDGE
        if continues:
            _land(Span(origin, ONE_SAMPLE, here, here + ONE_SAMPLE + step), parallax, row)
        else:
            _land(Span(origin, HALF_SAMPLE, here, here + HALF_SAMPLE), parallax, row)


cdef inline void _land(Span span, int parallax, Row row) noexcept nogil:
    cdef int covered = span.end - span.start, column, along
    for column in range(max(_next_column(span.start), 0), min(_next_column(span.end), row.width)):
        if parallax > row.parallax[column]:
            along = (column << POSITION_SHIFT) - span.start
            if covered != span.length:  # most spans keep their length, and dividing is slow
                along = along * span.length // covered
            row.origins[column] = span.origin + along
            row.parallax[column] = parallax


cdef inline int _next_column(int position) noexcept nogil:
    return (position + ONE_SAMPLE - 1) >> POSITION_SHIFT
