from libc.stdint cimport int16_t

from viewlab.kernels.common.blocks cimport Block, Plane, Window


cdef struct KeptSamples:
    Window prediction
    Window levels


cdef class SampleLog:
    cdef KeptSamples kept
    cdef tuple _format
    cdef list _arrays
    cdef dict _stages

    cdef int end_prediction(self, const Window* rebuilt) except -1
    cdef int keep_stage(self, str name, const Window* samples) except -1


cdef void keep_prediction(KeptSamples* kept, int component, Block area, Plane own) noexcept nogil
cdef void keep_levels(
    KeptSamples* kept, int component, Block area, const int16_t* levels, int stride
) noexcept nogil
