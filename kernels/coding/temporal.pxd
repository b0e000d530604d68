from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport MotionVector


cdef bint temporal_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil
