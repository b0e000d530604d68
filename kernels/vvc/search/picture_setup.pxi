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


cdef void map_source(PictureSearch* picture, Plane mapped, uint16_t* weights) noexcept nogil:
    """Maps the source's luma. An error there shrinks by the slope when it is mapped back."""
    cdef const SliceContext* context = picture.context
    cdef const PictureData* data = context.picture.data
    cdef const LumaMap* forward = &context.mapping.forward
    cdef Plane plain = picture.source.planes[0]
    cdef int shift = context.sequence.bit_depth - 4, x, y, i, piece, sample, at = 0
    cdef int64_t[PIECES] shrinking
    cdef int64_t total
    for piece in range(PIECES):
        i = forward.slopes[piece] or UNIT_SLOPE
        shrinking[piece] = (<int64_t>UNIT_WEIGHT << 22) // (i * i)
    for y in range(0, data.height, 8):
        for x in range(0, data.width, 8):
            total = 0
            for i in range(64):
                sample = plain.samples[(y + (i >> 3)) * plain.stride + x + (i & 7)]
                mapped.samples[(y + (i >> 3)) * mapped.stride + x + (i & 7)] = forward.table[sample]
                total += shrinking[sample >> shift]
            total *= picture.weights[1][at] if picture.weights[1] else UNIT_WEIGHT
            weights[at] = max(1, min((total + (1 << 13)) >> 14, UINT16_MAX))
            at += 1
    picture.source.planes[0], picture.weights[0] = mapped, weights
