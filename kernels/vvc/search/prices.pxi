"""The QP of a node, and what distortion costs there."""


cdef inline Cost priced(int64_t squared_error, int64_t worth) noexcept nogil:
    return squared_error * worth >> WORTH_SHIFT


cdef inline int64_t limited_worth(const SliceContext* context, int64_t worth) noexcept nogil:
    """Keeps the cost of a CTU's worst error within 64 bits."""
    return max(3, min(worth, <int64_t>1 << (48 - 2 * context.sequence.bit_depth)))


cdef inline int group_shift(const SliceContext* context) noexcept nogil:
    """The log2 of the side of a square quantisation group."""
    return context.sequence.log2_ctu_size - (context.parameters.qp_subdivision >> 1)


cdef inline int offset_qp(const PictureSearch* picture, int x, int y) noexcept nogil:
    cdef int shift = group_shift(picture.context)
    cdef int columns = ((picture.context.picture.data.width - 1) >> shift) + 1
    cdef int offset = picture.qp_offsets[(y >> shift) * columns + (x >> shift)]
    return clip(picture.context.parameters.qp + offset, 0, MAX_QP)


cdef inline Block within_picture(const SliceContext* context, Block block) noexcept nogil:
    block.width = min(block.width, context.picture.data.width - block.x)
    block.height = min(block.height, context.picture.data.height - block.y)
    return block


cdef int planned_qp(const PictureSearch* picture, const Node* node, int inherited) noexcept nogil:
    """The QP of a node's levels. One that starts a quantisation group takes its area's mean."""
    cdef const SliceContext* context = picture.context
    if picture.qp_offsets == NULL or not (
        node.may_start_group[0] and node.subdivision <= context.parameters.qp_subdivision
    ):
        return inherited
    cdef Block block = within_picture(context, node.site.block)
    cdef int total = 0, count = 0, x, y
    for y in range(block.y, block.y + block.height, 8):
        for x in range(block.x, block.x + block.width, 8):
            total += offset_qp(picture, x, y)
            count += 1
    return (2 * total + count) // (2 * count)


cdef inline int _weight_at(const PictureSearch* picture, int x, int y) noexcept nogil:
    return picture.weights[(y >> 3) * (picture.context.picture.data.width >> 3) + (x >> 3)]


cdef int _mean_weight(const PictureSearch* picture, Block block) noexcept nogil:
    cdef int total = 0, count = 0, x, y
    if picture.weights == NULL:
        return UNIT_WEIGHT
    for y in range(block.y, block.y + block.height, 8):
        for x in range(block.x, block.x + block.width, 8):
            total += _weight_at(picture, x, y)
            count += 1
    return (total + count // 2) >> floor_log2(count)


cdef void set_prices(Prices* prices, const PictureSearch* picture, Block block) noexcept nogil:
    cdef const SliceContext* context = picture.context
    cdef int weight = _mean_weight(picture, block), component
    cdef int64_t luma = limited_worth(context, picture.worths[0] * weight // UNIT_WEIGHT)
    if luma != prices.worths[0]:
        # As in HM, a SATD counts against the bits times the square root of lambda.
        prices.worths[0], prices.satd_worth = luma, square_root(luma << BIT_SHIFT)
        prices.byte_worth = prices.satd_worth << (context.sequence.bit_depth - 8)
    for component in range(1, 3):
        prices.worths[component] = limited_worth(
            context, picture.worths[component] * weight // UNIT_WEIGHT
        )


cdef struct Distortion:
    Cost total
    Cost excess  # the sum of what each 8x8 block has above a level of noise


cdef inline Cost _cell_error(
    const PictureSearch* picture, const Window* samples, Block block, Block cell, int component
) noexcept nogil:
    cdef int64_t error = block_sse(
        component_at(&picture.source, component, cell.x, cell.y),
        component_at(samples, component, cell.x - block.x, cell.y - block.y),
        in_component(cell, component),
    )
    if picture.weights == NULL:
        return priced(error, picture.worths[component])
    return priced(error, picture.worths[component] * _weight_at(picture, cell.x, cell.y) >> 8)


cdef Distortion measure_distortion(
    const PictureSearch* picture, const Window* samples, Block block, int first, int end, int noise
) noexcept nogil:
    """Of some components. Each 8x8 block has its own weight, so that a CU compares fairly with its
    children. The noise is a cost in hundredths of a bit for each luma sample.
    """
    cdef Block cell = make_block(0, 0, min(block.width, 8), min(block.height, 8))
    cdef Cost error, tolerated = cell.width * cell.height * noise * ONE_BIT // 100
    cdef Distortion distortion = Distortion(0, 0)
    cdef int x, y, component
    for y in range(block.y, block.y + block.height, 8):
        for x in range(block.x, block.x + block.width, 8):
            cell.x, cell.y, error = x, y, 0
            for component in range(first, end):
                error += _cell_error(picture, samples, block, cell, component)
            distortion.total += error
            distortion.excess += max(error - tolerated, 0)
    return distortion


cdef inline Cost promise_of(Distortion distortion, Cost bits) noexcept nogil:
    """A measure of what more search could gain. An even, faint error is noise that nothing will
    predict. Bits count twice, since a better prediction saves their distortion too.
    """
    return distortion.excess + 2 * bits
