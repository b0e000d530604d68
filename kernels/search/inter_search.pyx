"""The inter modes of one CU: estimates pick the contenders, and real coding decides."""

from libc.stdint cimport int64_t

from viewlab.kernels.coding.blocks cimport Plane, Window, buffer_window, copy_window
from viewlab.kernels.coding.context cimport bit_depth_of
from viewlab.kernels.coding.inter cimport predict_inter_cu
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.models cimport ONE_BIT
from viewlab.kernels.coding.motion cimport same_motion
from viewlab.kernels.coding.record cimport record_part_motion
from viewlab.kernels.coding.syntax_rules cimport (
    has_illumination_flag, has_residual_weight, has_root_cbf, is_smallest
)
from viewlab.kernels.coding.units cimport (
    FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT, MODE_SKIP, PART_2NxN, PART_2NxnU, PART_nLx2N,
    PART_Nx2N, CodingUnit, PredictionUnit, TreeNode, has_any_levels, has_levels, is_asymmetric,
    root_node
)
from viewlab.kernels.dsp.table cimport dsp
from viewlab.kernels.search.candidates cimport begin_trial, submit_trial
from viewlab.kernels.search.motion_search cimport MotionChoice, rank_merge_candidates, search_motion
from viewlab.kernels.search.prices cimport cu_distortion
from viewlab.kernels.search.ranking cimport Ranking, rank
from viewlab.kernels.search.transform_tree cimport (
    Outcome, TreeSearch, add_outcome, code_chroma_tree, search_luma_tree
)
from viewlab.kernels.search.workspace cimport (
    NO_COST, Candidate, Cost, estimate, is_within, residual_at
)

cdef enum:
    NEAR_TIE = 2  # percent
    FEWEST_VECTOR_BITS = 8 * ONE_BIT


cdef int64_t _try_without_residual(
    Search* search, CuSearch* node, const CodingUnit* cu, const Window* prediction
) noexcept nogil:
    """Returns the CU's bits."""
    cdef Candidate* trial = begin_trial(node, cu)
    cdef Window kept = buffer_window(&trial.reconstruction, 1 << cu.log2_size)
    trial.cu.has_residual = False
    if not has_root_cbf(cu):
        trial.cu.mode = MODE_SKIP
    if submit_trial(search, node, cu_distortion(search, node, prediction)):
        copy_window(
            &kept, prediction, 1 << cu.log2_size, search.context.picture.data.component_count
        )
    return trial.sink.bits


cdef bint _try_with_residual(
    Search* search, CuSearch* node, const CodingUnit* cu, const Window* prediction
) noexcept nogil:
    """Returns False if the residual came out empty."""
    cdef Candidate* trial = begin_trial(node, cu)
    cdef TreeNode root = root_node(cu)
    cdef TreeSearch tree = TreeSearch(
        search, &trial.cu, &trial.sink, node.source, prediction[0],
        buffer_window(&trial.reconstruction, 1 << cu.log2_size), residual_at(&trial.residual, 0),
    )
    cdef Outcome total = search_luma_tree(&tree, root, search.effort.inter_transform_depth, NULL)
    if total.cost >= node.best.cost:
        return has_levels(&tree.residual, root, 0)
    add_outcome(&total, code_chroma_tree(&tree, root))
    trial.cu.has_residual = has_any_levels(&tree.residual, root)
    if not trial.cu.has_residual:
        return False
    submit_trial(search, node, cu_distortion(search, node, &tree.reconstruction))
    return True


cdef inline Window _predict(Search* search, const CodingUnit* cu) noexcept nogil:
    cdef Window prediction = buffer_window(&search.prediction, 1 << cu.log2_size)
    predict_inter_cu(search.context, cu, &prediction)
    return prediction


cdef bint _try_inter(
    Search* search, CuSearch* node, const CodingUnit* cu, bint with_residual
) noexcept nogil:
    """Returns whether a residual was tried and had levels."""
    cdef Window prediction = _predict(search, cu)
    _try_without_residual(search, node, cu, &prediction)
    return with_residual and _try_with_residual(search, node, cu, &prediction)


cdef struct Variant:
    # The best use of the layer tools so far, which alone gets to try a residual.
    CodingUnit cu
    Cost estimate


cdef void _try_variant(
    Search* search, CuSearch* node, const CodingUnit* cu, Variant* best
) noexcept nogil:
    cdef Window prediction = _predict(search, cu)
    cdef Plane source = node.source.planes[0], luma = prediction.planes[0]
    cdef int size = 1 << cu.log2_size
    cdef Cost cost = estimate(
        search,
        dsp.satd(source.samples, source.stride, luma.samples, luma.stride, size, size)
        >> (bit_depth_of(search.context.picture, 0) - 8),
        _try_without_residual(search, node, cu, &prediction),
    )
    if cost < best.estimate:
        best.cu, best.estimate = cu[0], cost


cdef void _try_layer_tools(
    Search* search, CuSearch* node, const CodingUnit* plain, Variant* best
) noexcept nogil:
    """Tries the CU's motion with each weight of residual prediction, and with illumination."""
    cdef CodingUnit cu = plain[0]
    cdef int weight
    if has_illumination_flag(search.context, plain):
        cu.compensates_illumination = True
        _try_variant(search, node, &cu, best)
        cu.compensates_illumination = False
    if has_residual_weight(search.context, plain):
        for weight in range(FULL_RESIDUAL_WEIGHT, HALF_RESIDUAL_WEIGHT + 1):
            cu.residual_weight = weight
            _try_variant(search, node, &cu, best)


cdef inline void _try_best_variant(Search* search, CuSearch* node, Variant* best) noexcept nogil:
    if is_within(best.estimate, node.best_estimate, search.effort.merge_margin):
        _try_inter(search, node, &best.cu, True)


cdef inline void _take_candidate(
    PredictionUnit* unit, const MergeList* merge, int index
) noexcept nogil:
    unit.motion, unit.tools, unit.merge_index = merge.candidates[index], merge.tools[index], index


cdef void try_merge(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef MergeList merge
    cdef Ranking ranking
    cdef Variant variant
    cdef bint needs_residual = True
    cdef int place
    rank_merge_candidates(search, node, &cu, 0, &merge, &ranking)
    node.best_estimate = ranking.costs[0]
    for place in range(min(ranking.count, search.effort.skip_trials)):
        if not is_within(ranking.costs[place], ranking.costs[0], search.effort.merge_margin):
            break
        _take_candidate(&cu.parts[0], &merge, ranking.options[place])
        needs_residual = _try_inter(
            search, node, &cu, needs_residual and place < search.effort.merge_trials
        )
    if search.context.tools.residual_prediction or search.context.tools.illumination:
        variant.estimate = NO_COST
        for place in range(min(ranking.count, search.effort.layer_tool_trials)):
            _take_candidate(&cu.parts[0], &merge, ranking.options[place])
            _try_layer_tools(search, node, &cu, &variant)
        _try_best_variant(search, node, &variant)


cdef void try_motion(Search* search, CuSearch* node) noexcept nogil:
    """One signalled motion for the whole CU."""
    cdef CodingUnit cu = node.blank
    cdef MotionChoice[2] choices
    cdef Variant variant
    cdef int place
    search_motion(search, node, &cu, 0, choices)
    node.best_estimate = min(node.best_estimate, choices[0].estimate)
    for place in range(search.effort.motion_trials):
        if not is_within(choices[place].estimate, node.best_estimate, search.effort.merge_margin):
            break
        if not same_motion(&choices[place].unit.motion, &node.best.cu.parts[0].motion):
            cu.parts[0] = choices[place].unit
            _try_inter(search, node, &cu, True)
    if search.context.tools.residual_prediction or search.context.tools.illumination:
        variant.estimate = NO_COST
        for place in range(search.effort.motion_trials):
            if choices[place].estimate != NO_COST:
                cu.parts[0] = choices[place].unit
                _try_layer_tools(search, node, &cu, &variant)
        _try_best_variant(search, node, &variant)


cdef Cost _estimate_partition(
    Search* search, CuSearch* node, int partition, bint may_signal, CodingUnit* cu
) noexcept nogil:
    cdef MotionChoice[2] choices
    cdef MergeList merge
    cdef Ranking ranking
    cdef Cost cost, total = estimate(search, 0, (4 if is_asymmetric(partition) else 2) * ONE_BIT)
    cdef int part
    cu[0] = node.blank
    cu.partition = partition
    for part in range(2):
        rank_merge_candidates(search, node, cu, part, &merge, &ranking)
        _take_candidate(&cu.parts[part], &merge, ranking.options[0])
        cost = ranking.costs[0]
        if may_signal and cost > estimate(search, 0, FEWEST_VECTOR_BITS):
            search_motion(search, node, cu, part, choices)
            if choices[0].estimate < cost:
                cu.parts[part], cost = choices[0].unit, choices[0].estimate
        total += cost
        if part == 0:
            record_part_motion(search.context, cu, 0)
    return NO_COST if same_motion(&cu.parts[0].motion, &cu.parts[1].motion) else total


cdef void _rank_asymmetric(
    Search* search, CuSearch* node, CodingUnit* cus, Ranking* ranking
) noexcept nogil:
    """Searches for motion only in cuts that run like a promising pair of halves."""
    cdef Ranking halves = ranking[0]
    cdef Cost best = min(halves.costs[0], node.best_estimate), cost
    cdef int place, partition, first
    cdef bint may_signal
    for place in range(halves.count):
        first = PART_2NxnU if halves.options[place] == PART_2NxN else PART_nLx2N
        may_signal = search.effort.amp_search and is_within(halves.costs[place], best, NEAR_TIE)
        for partition in range(first, first + 2):
            cost = _estimate_partition(search, node, partition, may_signal, &cus[partition])
            rank(ranking, partition, cost)


cdef void try_partitions(Search* search, CuSearch* node) noexcept nogil:
    """Every shape of two parts."""
    cdef CodingUnit[8] cus
    cdef Ranking ranking
    cdef Cost cost
    cdef int partition, place
    ranking.count = 0
    for partition in range(PART_2NxN, PART_Nx2N + 1):
        cost = _estimate_partition(search, node, partition, True, &cus[partition])
        rank(&ranking, partition, cost)
    if search.context.picture.parameters.amp_enabled_flag:
        if not is_smallest(search.context, &node.blank):
            _rank_asymmetric(search, node, cus, &ranking)
    node.best_estimate = min(node.best_estimate, ranking.costs[0])
    for place in range(min(ranking.count, search.effort.partition_trials)):
        if not is_within(ranking.costs[place], node.best_estimate, search.effort.partition_margin):
            break
        _try_inter(search, node, &cus[ranking.options[place]], True)
