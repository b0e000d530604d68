"""The error that a block of coded depth causes in the views that are rendered beside its own.

Each rendering is made once from the sources, and once from the neighbouring view alone, as far as
that is coded. A block is then warped into it by the renderer's rules, with a few samples round it.
The soft seams are left out, and a hole is taken to be filled from two samples away.
"""

import numpy as np

from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy, memset

from viewlab.kernels.common.arithmetic cimport clip
from viewlab.kernels.common.blocks cimport plane_at
from viewlab.kernels.common.picture cimport Picture, same_size
from viewlab.kernels.dsp.constants cimport FILTER_GAIN_BITS, LUMA_TAPS, MAX_TAPS
from viewlab.kernels.dsp.table cimport dsp
from viewlab.kernels.synthesis.units cimport EDGE, HOLE, POSITION_SHIFT
from viewlab.kernels.synthesis.warp cimport Row, warp_row

cdef enum:
    MARGIN = 16  # samples to each side of a row

include "error_model/patches.pxi"
include "error_model/landings.pxi"


cdef class RenderedError:
    def __init__(self, view, neighbours, int count):
        cdef ErrorModel* model = &self.model
        cdef Picture texture = view[0], depth = view[1]
        if not 1 <= len(neighbours) <= 2 or count not in (0, 1, 3):
            raise ValueError("the model takes up to three renderings to one or two sides")
        for picture in (*view, *[of for neighbour in neighbours for of in neighbour[0]]):
            if picture is not None and not same_size(&(<Picture?>picture).data, &depth.data):
                raise ValueError("the views differ in size")
        self._arena, self._kept = Arena(), view
        model.width, model.height = depth.data.width, depth.data.height
        model.stride = model.width + 2 * MARGIN
        model.texture, model.depth = texture.data.samples.planes[0], depth.data.samples.planes[0]
        model.importance = <uint8_t*>self._arena.take(<size_t>model.width * model.height, False)
        for pictures, there, back in neighbours if count else ():
            _add_side(model, self._arena, view, pictures, there, back, count)
        self._steepness = np.zeros((model.height >> 3, model.width >> 3), np.int64)
        cdef int64_t[:, ::1] cells = self._steepness
        cdef int y
        with nogil:
            for y in range(model.height):
                _rate_row(model, y, &cells[y >> 3, 0])

    def steepness(self):
        return self._steepness

    def added_error(self, Picture coded not None, int x, int y, int side):
        cdef const ErrorModel* model = &self.model
        cdef Plane plane = coded.data.samples.planes[0]
        cdef Patch patch
        if (coded.data.width, coded.data.height) != (model.width, model.height):
            raise ValueError("the depth has another size")
        room = min(model.width - x, model.height - y)
        if not (model.count and side in (8, 16, 32, 64) and min(x, y) >= 0 and side <= room):
            raise ValueError("the block does not fit, or there is no rendering")
        open_patch(model, &patch, plane, x, y, side)
        return rendered_error(model, &patch, plane_at(plane, x, y)) / float(1 << ERROR_SHIFT)


cdef void _rate_row(ErrorModel* model, int y, int64_t* sums) noexcept nogil:
    cdef const Sample* row = plane_at(model.texture, 0, y).samples
    cdef uint8_t* importance = model.importance + y * model.width
    cdef int x, left = 0, right
    for x in range(model.width):
        right = row[min(x + 1, model.width - 1)] - row[x]
        right *= right
        importance[x] = min(1 + ((left + right) >> 4), 255)
        sums[x >> 3] += left + right
        left = right
