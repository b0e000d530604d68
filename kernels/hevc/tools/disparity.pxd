cdef void derive_base_view_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil
