from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.motion cimport MotionVector
from viewlab.kernels.coding.state cimport SliceContext


cdef bint temporal_vector(
    const SliceContext* context, Block block, int list_index, int reference, MotionVector* vector
) noexcept nogil
