from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.units cimport CodingUnit


cdef void build_merge_list(
    const SliceContext* context, const CodingUnit* cu, int part, int wanted, MergeList* merge
) noexcept nogil
