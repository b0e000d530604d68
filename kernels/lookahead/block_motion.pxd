from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.common.picture cimport Picture
from viewlab.kernels.dsp.table cimport Sample


cdef enum:
    LOG2_BLOCK = 3
    BLOCK = 8  # the side of a block, in luma samples
    BLOCK_AREA = 64
    BLOCK_BUFFER = 80  # a packed block, and room for the vector kernels' reads past it


cdef class BlockMotion:
    cdef Picture picture
    cdef Picture reference
    cdef int bit_depth
    cdef int columns
    cdef int rows
    cdef MotionVector* vectors
    cdef Arena _arena

    cdef void predict(
        self, int component, int column, int row, MotionVector vector, Sample* out
    ) noexcept nogil
