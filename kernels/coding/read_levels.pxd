from viewlab.kernels.coding.bin_source cimport BinSource
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.transform cimport TransformBlock


cdef void read_levels(
    BinSource* source, const SliceContext* context, TransformBlock* block
) noexcept nogil
