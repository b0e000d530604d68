cdef void write_levels(
    BinSink* sink, const SliceContext* context, const TransformBlock* block
) noexcept nogil
