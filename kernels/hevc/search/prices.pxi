"""The QP of a CU, and the exchange rates between distortion and bits that follow from it."""


cdef int[3] THIRD_POWERS_OF_TWO = [32768, 41285, 52016]


cdef int64_t _weight_of_decrease(int qp_decrease) noexcept nogil:
    """2 ** (qp_decrease / 3) in 32768ths, as lambda halves with every three QP steps."""
    cdef int thirds = clip(qp_decrease, -30, 30) + 30
    return (<int64_t>THIRD_POWERS_OF_TWO[thirds % 3] << (thirds // 3)) >> 10


cdef int _planned_qp(const PictureSearch* picture, int x, int y, int log2_size) noexcept nogil:
    """The QP of a CU. One of several quantisation groups takes the mean of their offsets."""
    cdef int slice_qp = picture.context.parameters.slice_qp
    if picture.qp_offsets == NULL:
        return slice_qp
    cdef const PictureContext* coded = picture.context.picture
    cdef int shift = coded.parameters.log2_quantization_group_size
    cdef int columns = ((coded.data.width - 1) >> shift) + 1
    cdef int last = (1 << log2_size) - 1, total = 0, count = 0, row, column
    for row in range(y >> shift, (min(y + last, coded.data.height - 1) >> shift) + 1):
        for column in range(x >> shift, (min(x + last, coded.data.width - 1) >> shift) + 1):
            total += clip(slice_qp + picture.qp_offsets[row * columns + column], 0, 51)
            count += 1
    return (2 * total + count) // (2 * count)


cdef inline int _weight_at(const PictureSearch* picture, int x, int y) noexcept nogil:
    return picture.weights[(y >> 3) * (picture.context.picture.data.width >> 3) + (x >> 3)]


cdef int _mean_weight(const PictureSearch* picture, int x, int y, int size) noexcept nogil:
    cdef int right = min(x + size, picture.context.picture.data.width), row, column
    cdef int bottom = min(y + size, picture.context.picture.data.height), total = 0
    for row in range(y, bottom, 8):
        for column in range(x, right, 8):
            total += _weight_at(picture, column, row)
    return max(64 * total // ((right - x) * (bottom - y)), 1)


cdef void set_prices(
    Prices* prices, const PictureSearch* picture, int x, int y, int log2_size
) noexcept nogil:
    cdef const PictureContext* coded = picture.context.picture
    cdef int qp = _planned_qp(picture, x, y, log2_size), component, own_qp, weight
    cdef int64_t own_lambda, step
    if picture.weights == NULL:
        weight = _weight_of_decrease(picture.context.parameters.slice_qp - qp) >> (
            BIT_SHIFT - WEIGHT_SHIFT
        )
        weight = max(weight, 1)
    else:
        weight = _mean_weight(picture, x, y, 1 << log2_size)
    if weight == prices.weight and qp == prices.qp:
        return
    prices.qp, prices.weight, prices.rate_weight = qp, weight, picture.rate_weight
    for component in range(3):
        own_qp = prices.component_qps[component] = component_qp(picture.context, component, qp)
        prices.distortion_weights[component] = max(
            weight * _weight_of_decrease(qp + qp_range_offset(coded, component) - own_qp)
            >> WEIGHT_SHIFT,
            1,
        )
        own_lambda = (picture.rate_weight << BIT_SHIFT) // prices.distortion_weights[component]
        step = quantizer_step(own_qp)
        prices.level_rate_weights[component] = (own_lambda << 15) // (step * step)
        if component == 0:
            prices.estimate_rate_weight = square_root(own_lambda << LAMBDA_SHIFT) >> (
                coded.parameters.bit_depth_luma - 8
            )


cdef Cost _area_distortion(
    const Search* search, const CuSearch* node, const Window* samples, int x, int y, int size
) noexcept nogil:
    cdef Cost total = 0
    cdef Plane source, other
    cdef int component, side
    for component in range(search.context.picture.data.component_count):
        source = component_at(&node.source, component, x, y)
        other, side = component_at(samples, component, x, y), size >> subsampling(component)
        total += search.prices.distortion_weights[component] * <int64_t>dsp.sse(
            source.samples, source.stride, other.samples, other.stride, side, side
        )
    return total


cdef Cost cu_distortion(
    const Search* search, const CuSearch* node, const Window* samples
) noexcept nogil:
    """A CU's distortion, weighed by 8x8 blocks so that it compares fairly with its children."""
    cdef int x, y, size = 1 << node.blank.log2_size
    cdef Cost total = 0
    if search.picture.weights == NULL:
        return _area_distortion(search, node, samples, 0, 0, size)
    for y in range(0, size, 8):
        for x in range(0, size, 8):
            total += _area_distortion(search, node, samples, x, y, 8) * _weight_at(
                search.picture, node.blank.x + x, node.blank.y + y
            )
            if total > INT64_MAX >> 1:  # the worst errors at the highest weights would overflow
                return NO_COST
    return total // search.prices.weight
