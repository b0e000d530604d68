"""The QP of a CU, and the exchange rates between distortion and bits that follow from it."""

from libc.stdint cimport int64_t

from viewlab.kernels.coding.arithmetic cimport clip, square_root
from viewlab.kernels.coding.models cimport BIT_SHIFT
from viewlab.kernels.coding.qp cimport component_qp, qp_range_offset
from viewlab.kernels.coding.state cimport PictureContext
from viewlab.kernels.coding.transform cimport quantizer_step
from viewlab.kernels.search.workspace cimport LAMBDA_SHIFT

cdef int[3] THIRD_POWERS_OF_TWO = [32768, 41285, 52016]


cdef int64_t _distortion_weight(int qp_decrease) noexcept nogil:
    """2 ** (qp_decrease / 3), as lambda halves with every three QP steps."""
    cdef int thirds = clip(qp_decrease, -30, 30) + 30
    return (<int64_t>THIRD_POWERS_OF_TWO[thirds % 3] << (thirds // 3)) >> 10


cdef void set_prices(Prices* prices, const PictureSearch* picture, int qp) noexcept nogil:
    cdef const PictureContext* coded = picture.context.picture
    cdef int64_t own_lambda, step
    cdef int component, own_qp
    prices.qp, prices.rate_weight = qp, picture.rate_weight
    for component in range(3):
        own_qp = prices.component_qps[component] = component_qp(picture.context, component, qp)
        prices.distortion_weights[component] = _distortion_weight(
            picture.context.parameters.slice_qp + qp_range_offset(coded, component) - own_qp
        )
        own_lambda = (picture.rate_weight << BIT_SHIFT) // prices.distortion_weights[component]
        step = quantizer_step(own_qp)
        prices.level_rate_weights[component] = (own_lambda << 15) // (step * step)
        if component == 0:
            prices.estimate_rate_weight = square_root(own_lambda << LAMBDA_SHIFT) >> (
                coded.parameters.bit_depth_luma - 8
            )


cdef int planned_qp(const PictureSearch* picture, int x, int y, int log2_size) noexcept nogil:
    """A CU of several quantisation groups takes the mean of their offsets."""
    cdef int slice_qp = picture.context.parameters.slice_qp
    if picture.qp_offsets == NULL:
        return slice_qp
    cdef const PictureContext* coded = picture.context.picture
    cdef int shift = coded.parameters.log2_quantization_group_size
    cdef int columns = ((coded.data.width - 1) >> shift) + 1
    cdef int log2_side = max(log2_size - shift, 0), total = 0, row, column
    for row in range(y >> shift, (y >> shift) + (1 << log2_side)):
        for column in range(x >> shift, (x >> shift) + (1 << log2_side)):
            total += picture.qp_offsets[row * columns + column]
    return clip(slice_qp + (((2 * total >> (2 * log2_side)) + 1) >> 1), 0, 51)
