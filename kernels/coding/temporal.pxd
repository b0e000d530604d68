from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport Motion, MotionVector


cdef bint collocated_motion(
    const SliceContext* context, int x, int y, Motion* motion
) noexcept nogil
cdef int corner_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil
cdef int temporal_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil
