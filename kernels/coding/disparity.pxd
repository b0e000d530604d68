from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport MotionVector
from viewlab.kernels.coding.units cimport CodingUnit


cdef int base_depth_disparity(
    const SliceContext* context, Block block, MotionVector towards
) noexcept nogil
cdef void derive_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil
