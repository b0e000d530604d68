"""The contest between the ways to code one CU."""


cdef inline Candidate* begin_trial(CuSearch* node, const CodingUnit* cu) noexcept nogil:
    node.trial.cu = cu[0]
    node.trial.sink = node.sink
    return node.trial


cdef inline bint _is_eligible(const Search* search, const CodingUnit* cu) noexcept nogil:
    return can_signal_flags(search.context, cu) and not (
        search.picture.keeps_views_apart and averages_views(search.context, cu)
    )


cdef inline bint submit_trial(
    const Search* search, CuSearch* node, const Window* samples
) noexcept nogil:
    """Counts the rest of the trial's bits, after its levels. If it wins it becomes `node.best`."""
    cdef Candidate* trial = node.trial
    cdef Residual residual = residual_at(&trial.residual, 0)
    cdef QpTracker qp
    restart_qp(&qp, search.previous_qp)
    qp.has_coded_delta = trial.cu.qp == search.previous_qp and (
        trial.cu.log2_size < search.context.picture.parameters.log2_quantization_group_size
    )
    write_coding_unit(&trial.sink, search.context, &trial.cu, &residual, &qp, False)
    cdef Cost distortion = cu_distortion(search, node, samples)
    cdef Cost rate = rate_cost(search, trial.sink.bits)
    trial.cost = distortion + rate
    if renders_views(search):
        node.least_own_cost = min(node.least_own_cost, trial.cost)
        trial.cost = rendered_cost(search, node, samples.planes[0], distortion, rate)
    if search.journal != NULL and trial.cost < NO_COST and _is_eligible(search, &trial.cu):
        note_trial(search, trial, rate)
    if trial.cost >= node.best.cost or not _is_eligible(search, &trial.cu):
        return False
    node.trial, node.best = node.best, trial
    return True


cdef inline void submit_samples(
    const Search* search, CuSearch* node, const Window* samples
) noexcept nogil:
    """Submits a trial that was rebuilt elsewhere than in its own buffer."""
    cdef int size = 1 << node.blank.log2_size
    cdef Window kept = buffer_window(&node.trial.reconstruction, size)
    if submit_trial(search, node, samples):
        copy_window(&kept, samples, size, search.context.picture.data.component_count)
