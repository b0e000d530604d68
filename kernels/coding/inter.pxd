from viewlab.kernels.coding.blocks cimport Window
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.units cimport CodingUnit


cdef void predict_inter_cu(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil
