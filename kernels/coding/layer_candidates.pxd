from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.units cimport CodingUnit


cdef void add_inherited(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil
cdef void add_inter_view(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil
cdef void add_shifted_inter_view(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil
cdef void add_disparity(
    const SliceContext* context, const CodingUnit* cu, MergeList* merge
) noexcept nogil
cdef void add_synthesized(
    const SliceContext* context, const CodingUnit* cu, MergeList* merge
) noexcept nogil
