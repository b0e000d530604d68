cdef void predict_inter_cu(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil
