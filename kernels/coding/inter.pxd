from viewlab.kernels.coding.blocks cimport Block, Window
from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.state cimport SliceContext
from viewlab.kernels.coding.units cimport CodingUnit


cdef void predict_block(
    const SliceContext* context, Block block, const Motion* motion, const Window* out
) noexcept nogil
cdef void predict_inter_cu(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil
