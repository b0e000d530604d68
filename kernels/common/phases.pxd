from libc.stddef cimport ptrdiff_t
from libc.stdint cimport uint8_t

from viewlab.kernels.common.arithmetic cimport clip
from viewlab.kernels.common.blocks cimport Block
from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.common.picture cimport nearest_column


cdef struct Bytes:
    const uint8_t* samples
    ptrdiff_t stride


cdef struct Phases:
    uint8_t* planes[16]  # by 4 * phase_y + phase_x
    ptrdiff_t stride
    int width
    int height
    int wraparound_offset


cdef class SearchPlanes:
    cdef Phases phases
    cdef Arena _arena


cdef inline Bytes make_bytes(const uint8_t* samples, ptrdiff_t stride) noexcept nogil:
    cdef Bytes block
    block.samples, block.stride = samples, stride
    return block


cdef inline Bytes displaced(const Phases* phases, Block block, MotionVector vector) noexcept nogil:
    """The block's prediction by one vector, to the nearest quarter sample."""
    vector.x += 2
    vector.y += 2
    cdef int x = nearest_column(
        block.x + (vector.x >> 4), -block.width - 4, phases.width + 4, phases.wraparound_offset
    )
    cdef int y = clip(block.y + (vector.y >> 4), -block.height - 4, phases.height + 4)
    cdef const uint8_t* plane = phases.planes[(vector.y & 12) | ((vector.x >> 2) & 3)]
    return make_bytes(plane + y * phases.stride + x, phases.stride)
