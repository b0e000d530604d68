from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.units cimport CodingUnit


cdef void add_history(
    const SliceContext* context, const CodingUnit* cu, int part, const Motion* left,
    const Motion* above, MergeList* merge,
) noexcept nogil
cdef void add_pairwise(MergeList* merge) noexcept nogil
