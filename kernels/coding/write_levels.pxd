from viewlab.kernels.coding.bin_sink cimport BinSink
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.transform cimport TransformBlock


cdef void write_levels(
    BinSink* sink, const SliceContext* context, const TransformBlock* block
) noexcept nogil
