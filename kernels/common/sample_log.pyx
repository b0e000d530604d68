"""Keeps a picture's prediction, its levels, and its samples before each loop filter.

An `area` is in its component's own samples.
"""

import numpy as np

from libc.string cimport memcpy

from viewlab.kernels.common.blocks cimport make_plane, plane_at, subsampling
from viewlab.kernels.common.picture cimport planes_as_arrays
from viewlab.kernels.dsp.table cimport Sample


cdef enum:
    NO_RESIDUAL = 0xFFFF  # no sample has this value
    OVERREAD = 16  # samples, by vector kernels past the end of a row


cdef class SampleLog:
    def __init__(self, int width, int height, int component_count, int bit_depth):
        cdef int component
        self._format, self._stages = (width, height, component_count, bit_depth), {}
        self._arrays = []
        for component in range(component_count):
            shift = subsampling(component)
            both = np.zeros((2, height >> shift, (width >> shift) + OVERREAD), np.uint16)
            both[0] = NO_RESIDUAL
            self.kept.prediction.planes[component] = _plane_of(both[0])
            self.kept.levels.planes[component] = _plane_of(both[1])
            self._arrays.append(both[..., :-OVERREAD])

    cdef int end_prediction(self, const Window* rebuilt) except -1:
        """Where no residual was added, the prediction is what the picture holds."""
        self.keep_stage("prediction", rebuilt)
        for both, samples in zip(self._arrays, self._stages["prediction"]):
            np.copyto(both[0], samples, where=both[0] == NO_RESIDUAL)
        return 0

    cdef int keep_stage(self, str name, const Window* samples) except -1:
        width, height, component_count, bit_depth = self._format
        self._stages[name] = planes_as_arrays(samples, width, height, component_count, bit_depth)
        return 0

    def planes(self):
        self.keep_stage("prediction", &self.kept.prediction)
        return self._stages | {"levels": tuple([both[1].view(np.int16) for both in self._arrays])}


cdef Plane _plane_of(array) except *:
    return make_plane(<Sample*><size_t>array.ctypes.data, array.shape[1])


cdef inline void _copy(Plane out, Plane source, Block area) noexcept nogil:
    cdef int y
    for y in range(area.height):
        memcpy(
            plane_at(out, area.x, area.y + y).samples, source.samples + y * source.stride,
            area.width * sizeof(Sample),
        )


cdef void keep_prediction(KeptSamples* kept, int component, Block area, Plane own) noexcept nogil:
    """Takes a block's samples just before its residual is added."""
    _copy(kept.prediction.planes[component], own, area)


cdef void keep_levels(
    KeptSamples* kept, int component, Block area, const int16_t* levels, int stride
) noexcept nogil:
    _copy(kept.levels.planes[component], make_plane(<Sample*>levels, stride), area)
