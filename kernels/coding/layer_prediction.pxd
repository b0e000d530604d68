from viewlab.kernels.coding.blocks cimport Plane
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.fetch cimport Area
from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.units cimport CodingUnit


cdef void predict_with_layer_tools(
    const SliceContext* context, const CodingUnit* cu, const Area* area, const Motion* motion,
    Plane out,
) noexcept nogil
