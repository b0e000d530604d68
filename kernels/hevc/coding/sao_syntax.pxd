cdef inline const Sao* sao_to_merge(
    const SliceContext* context, const Ctu* ctu, int origin
) noexcept nogil:
    """The offsets of the CTU to the left or above, or NULL."""
    cdef int x = ctu.x - (origin == SAO_FROM_LEFT), y = ctu.y - (origin != SAO_FROM_LEFT)
    return &ctu_at(context.picture, x, y).sao if is_available(context, ctu.x, ctu.y, x, y) else NULL


cdef inline bint has_sao(const SliceContext* context, int component) noexcept nogil:
    if component:
        return context.parameters.slice_sao_chroma_flag
    return context.parameters.slice_sao_luma_flag


cdef inline int largest_sao_offset(const SliceContext* context, int component) noexcept nogil:
    return (1 << (bit_depth_of(context.picture, component) - 5)) - 1


cdef void write_sao(
    BinSink* sink, const SliceContext* context, const Ctu* ctu, const Sao* sao
) noexcept nogil
