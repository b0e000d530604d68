"""Tries residual prediction and illumination compensation on top of a whole CU's motion."""

from viewlab.kernels.coding.blocks cimport Plane, Window
from viewlab.kernels.coding.context cimport bit_depth_of
from viewlab.kernels.coding.syntax_rules cimport has_illumination_flag, has_residual_weight
from viewlab.kernels.coding.units cimport (
    FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT, CodingUnit, PredictionUnit
)
from viewlab.kernels.dsp.table cimport dsp
from viewlab.kernels.search.inter_trial cimport predict, try_inter, try_without_residual
from viewlab.kernels.search.workspace cimport NO_COST, Cost, estimate, is_within


cdef struct Variant:
    CodingUnit cu
    Cost estimate


cdef void _try_variant(
    Search* search, CuSearch* node, const CodingUnit* cu, Variant* best
) noexcept nogil:
    cdef Window prediction = predict(search, cu)
    cdef Plane source = node.source.planes[0], luma = prediction.planes[0]
    cdef int size = 1 << cu.log2_size
    cdef int satd = dsp.satd(source.samples, source.stride, luma.samples, luma.stride, size, size)
    cdef int bits = try_without_residual(search, node, cu, &prediction)
    cdef Cost cost = estimate(search, satd >> (bit_depth_of(search.context.picture, 0) - 8), bits)
    if cost < best.estimate:
        best.cu, best.estimate = cu[0], cost


cdef void try_layer_tools(
    Search* search, CuSearch* node, const PredictionUnit* units, int count
) noexcept nogil:
    """Each motion tries each tool without a residual. The best by SATD then tries one."""
    cdef CodingUnit cu
    cdef Variant best
    cdef int index, weight
    best.estimate = NO_COST
    for index in range(count):
        cu = node.blank
        cu.parts[0] = units[index]
        if has_illumination_flag(search.context, &cu):
            cu.compensates_illumination = True
            _try_variant(search, node, &cu, &best)
            cu.compensates_illumination = False
        if has_residual_weight(search.context, &cu):
            for weight in range(FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT + 1):
                cu.residual_weight = weight
                _try_variant(search, node, &cu, &best)
    if is_within(best.estimate, node.best_estimate, search.effort.merge_margin):
        try_inter(search, node, &best.cu, True)
