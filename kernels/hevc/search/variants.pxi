"""Tools that change a whole CU's prediction: each is tried as it is, and the best with levels."""


cdef struct Variant:
    CodingUnit cu
    Cost estimate


cdef void try_variant(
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


cdef inline void code_best_variant(
    Search* search, CuSearch* node, const Variant* best
) noexcept nogil:
    if is_within(best.estimate, node.best_estimate, search.effort.merge_margin):
        try_inter(search, node, &best.cu, True)
