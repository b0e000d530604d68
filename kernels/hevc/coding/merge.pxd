cdef void build_merge_list(
    const SliceContext* context, const CodingUnit* cu, int part, int wanted, MergeList* merge
) noexcept nogil
