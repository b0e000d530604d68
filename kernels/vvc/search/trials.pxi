"""Trials of the CU in hand: counting their bits by the real syntax, and keeping the cheapest."""


cdef inline void code_levels(
    BinCoder* coder, const SliceContext* context, TransformBlock* block, Block area, bint is_chroma,
    int coded_size,
) noexcept nogil:
    if coder.models == NULL:
        coder.bits += block.bits
    else:
        write_levels(coder, context, block, area, is_chroma, coded_size)


cdef inline void code_skipped_levels(
    BinCoder* coder, TransformBlock* block, Block area, bint is_differential
) noexcept nogil:
    if coder.models == NULL:
        coder.bits += block.bits
    else:
        write_skipped_levels(coder, block, area, is_differential)


cdef inline BinCoder counter_of(const Search* search) noexcept nogil:
    return counting_coder(&search.statistics.rates.bins)


cdef inline int bin_rate(const Search* search, int model, int value) noexcept nogil:
    return search.statistics.rates.bins.bins[model][value]


cdef inline int flag_rate(const Search* search, int model) noexcept nogil:
    """How much more a flag costs when it is set."""
    return bin_rate(search, model, 1) - bin_rate(search, model, 0)


cdef void write_units(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, QpState* state
) noexcept nogil:
    """Codes the transform units, with the QP delta that leads to the CU's QP if they have one."""
    cdef int count = MAX_QP + 1 + qp_depth_offset(context)
    if not cu.has_residual:
        return
    if not state.has_delta:
        state.delta = (cu.qp - state.predicted + count + count // 2) % count - count // 2
    code_residual(coder, context, cu, state)
    if not state.has_delta:
        state.delta = 0


cdef Cost prediction_bits(const Search* search, CodingUnit* cu) noexcept nogil:
    cdef BinCoder coder = counter_of(search)
    code_prediction(&coder, search.context, search.node, cu)
    return coder.bits


cdef Cost cu_bits(const Search* search, CodingUnit* cu) noexcept nogil:
    cdef BinCoder coder = counter_of(search)
    cdef QpState qp = search.carried.qp
    write_units(&coder, search.context, cu, &qp)
    return prediction_bits(search, cu) + coder.bits


cdef inline CodingUnit* start_trial(
    const Search* search, Trial* trial, const CodingUnit* cu
) noexcept nogil:
    """Starts from a CU's modes, with nothing coded in its transform units."""
    trial.cu = cu[0]
    trial.cu.units = trial.units
    lay_out_units(search.context, &trial.cu)
    return &trial.cu


cdef inline void copy_trial(Trial* out, const Trial* trial) noexcept nogil:
    """The copy shares the levels, which stay as they are until the search of the CU ends."""
    out.cu, out.cost = trial.cu, trial.cost
    out.cu.units = out.units
    memcpy(out.units, trial.units, trial.cu.unit_count * sizeof(TransformUnit))


cdef inline bint keep_cheaper(Trial* best, const Trial* trial) noexcept nogil:
    if trial.cost >= best.cost:
        return False
    copy_trial(best, trial)
    return True


cdef inline bint submit_trial(
    const Search* search, Trial* best, Trial* trial, bint is_luma_alone
) noexcept nogil:
    """Enters a trial that has just been costed. Its luma alone is compared only with its like."""
    if search.journal != NULL and trial.cost < NO_COST:
        note_trial(search, &trial.cu, trial.cost, cu_bits(search, &trial.cu), is_luma_alone)
    return keep_cheaper(best, trial)


cdef bint has_any_levels(const CodingUnit* cu) noexcept nogil:
    cdef int index, component
    for index in range(cu.unit_count):
        for component in range(3):
            if cu.units[index].blocks[component].is_coded:
                return True
    return False


cdef inline bint can_signal_transforms(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """The indices of LFNST and MTS come after the levels, and only some levels allow them."""
    return (not cu.secondary or may_use_secondary(context, cu)) and (
        not cu.transforms or may_choose_transforms(context, cu)
    )
