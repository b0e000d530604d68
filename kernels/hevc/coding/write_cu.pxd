cdef void write_split_cu_flag(
    BinSink* sink, const SliceContext* context, int x, int y, int log2_size, bint is_split
) noexcept nogil
cdef void write_coding_unit(
    BinSink* sink,
    const SliceContext* context,
    const CodingUnit* cu,
    const Residual* residual,
    QpTracker* qp,
    bint with_levels,
) noexcept nogil


cdef inline int probable_rank(const uint8_t* probable, int mode) noexcept nogil:
    """mpm_idx, or 3 for a mode that is not among the most probable."""
    cdef int rank = 0
    while rank < 3 and probable[rank] != mode:
        rank += 1
    return rank
