"""Readies a picture for its search: the source as it is coded, and how much its errors count."""


cdef int[3] THIRD_POWERS_OF_TWO = [32768, 41285, 52016]


cdef int64_t _weight_of_decrease(int qp_decrease) noexcept nogil:
    """2 ** (qp_decrease / 3) in 32768ths, as lambda halves with every three QP steps."""
    cdef int thirds = clip(qp_decrease, -30, 30) + 30
    return (<int64_t>THIRD_POWERS_OF_TWO[thirds % 3] << (thirds // 3)) >> 10


cdef void set_worths(PictureSearch* picture, int64_t lambda_q16) noexcept nogil:
    """Chroma's error counts more by as much as its QP lies below luma's."""
    cdef const SliceContext* context = picture.context
    cdef int qp = context.parameters.qp, component, chroma_qp
    cdef int64_t worth = (<int64_t>1 << (BIT_SHIFT + WORTH_SHIFT + 16)) // (
        max(lambda_q16, 1) << 2 * (context.sequence.bit_depth - 8)
    )
    picture.worths[0] = limited_worth(context, worth)
    for component in range(1, 3):
        chroma_qp = context.sequence.chroma_qp_tables[component - 1][qp + qp_depth_offset(context)]
        chroma_qp += context.parameters.chroma_qp_offsets[component - 1]
        picture.worths[component] = limited_worth(
            context, picture.worths[0] * _weight_of_decrease(qp - chroma_qp) >> 15
        )


cdef void weigh_by_qp(const PictureSearch* picture, uint16_t* weights) noexcept nogil:
    cdef const PictureData* data = picture.context.picture.data
    cdef int x, y, decrease
    for y in range(0, data.height, 8):
        for x in range(0, data.width, 8):
            decrease = picture.context.parameters.qp - offset_qp(picture, x, y)
            weights[0] = clip(_weight_of_decrease(decrease) >> 7, 1, UINT16_MAX)
            weights += 1


cdef void map_source(PictureSearch* picture, Plane mapped) noexcept nogil:
    """Errors are then measured between mapped samples, so a steeper bin's count for more."""
    cdef const SliceContext* context = picture.context
    cdef Block whole = make_block(0, 0, context.picture.data.width, context.picture.data.height)
    copy_block(mapped, picture.source.planes[0], whole.width, whole.height)
    map_block(context, &context.mapping.forward, mapped, whole)
    picture.source.planes[0] = mapped
