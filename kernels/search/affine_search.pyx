"""Searches a CU's affine motion by gradient steps: each list alone, then both together."""

from libc.stdint cimport int16_t
from libc.string cimport memcpy

from viewlab.kernels.coding.affine cimport affine_vector
from viewlab.kernels.coding.affine_candidates cimport CornerPredictors, build_corner_predictors
from viewlab.kernels.coding.arithmetic cimport magnitude
from viewlab.kernels.coding.blocks cimport Plane, make_block
from viewlab.kernels.coding.context cimport SLICE_B, SliceContext, bit_depth_of, list_count
from viewlab.kernels.coding.fetch cimport PRECISE_SIZE, Area, interpolate, locate
from viewlab.kernels.coding.models cimport ONE_BIT
from viewlab.kernels.coding.motion cimport (
    AFFINE, MotionVector, add_vectors, make_vector, no_motion, same_vector, subtract_vectors
)
from viewlab.kernels.coding.picture cimport PictureData
from viewlab.kernels.coding.units cimport NOT_MERGED, CodingUnit
from viewlab.kernels.dsp.table cimport Sample, dsp
from viewlab.kernels.search.affine_fit cimport fit_corner_steps
from viewlab.kernels.search.inter_trial cimport try_inter
from viewlab.kernels.search.vector_search cimport LONGEST_VECTOR, difference_cost
from viewlab.kernels.search.workspace cimport NO_COST, Cost, estimate, is_within

cdef enum:
    MODE_BITS = 6 * ONE_BIT  # the flags and indices of an affine CU, roughly
    SIX_PARAMETER_MARGIN = 8  # percent within which four parameters must come first


cdef struct Side:
    # One list's model, and the luma that it predicts.
    int reference
    CornerPredictors predictors
    MotionVector corners[3]
    int predictor
    Cost rate
    Sample samples[PRECISE_SIZE]


cdef struct AffineSearch:
    Search* search
    CuSearch* node
    int points
    Side sides[2]


cdef void _render(
    const AffineSearch* affine, int list_index, const MotionVector* corners, Sample* out
) noexcept nogil:
    """By 8x8 blocks, which are several times as quick as the real 4x4 ones and nearly the same."""
    cdef const CodingUnit* cu = &affine.node.blank
    cdef const PictureData* picture = affine.search.context.references[list_index][
        affine.sides[list_index].reference
    ].picture
    cdef int16_t[64 + 16] precise
    cdef int x, y, size = 1 << cu.log2_size
    cdef Area area
    cdef MotionVector vector
    area.component, area.bit_depth = 0, bit_depth_of(affine.search.context.picture, 0)
    for y in range(0, size, 8):
        for x in range(0, size, 8):
            area.block = make_block(cu.x + x, cu.y + y, 8, 8)
            vector = affine_vector(corners, affine.points, cu.log2_size, x + 4, y + 4)
            interpolate(&area, locate(&area, picture, vector), precise)
            dsp.round_single(out + y * size + x, size, precise, 8, 8, 8, area.bit_depth)


cdef Cost _error(const AffineSearch* affine, const Sample* own, const Sample* other) noexcept nogil:
    """Of a prediction, or of its average with another if that is not NULL."""
    cdef Sample[PRECISE_SIZE] average
    cdef Plane source = affine.node.source.planes[0]
    cdef int i, size = 1 << affine.node.blank.log2_size
    if other != NULL:
        for i in range(size * size):
            average[i] = (own[i] + other[i] + 1) >> 1
        own = average
    return estimate(
        affine.search,
        dsp.satd(source.samples, source.stride, own, size, size, size)
        >> (bit_depth_of(affine.search.context.picture, 0) - 8),
        0,
    )


cdef Cost _rate(
    const AffineSearch* affine, const Side* side, const MotionVector* corners, int* predictor
) noexcept nogil:
    cdef const MotionVector* predicted
    cdef MotionVector first
    cdef Cost cost, best = NO_COST
    cdef int index, corner
    for index in range(2):
        predicted = side.predictors.corners[index]
        first = subtract_vectors(corners[0], predicted[0])
        cost = difference_cost(affine.search, corners[0], predicted[0])
        for corner in range(1, affine.points):
            cost += difference_cost(
                affine.search, corners[corner], add_vectors(predicted[corner], first)
            )
        if cost < best:
            best, predictor[0] = cost, index
    return best


cdef bint _offer(
    AffineSearch* affine, int list_index, const MotionVector* corners, const Sample* other,
    Cost* best,
) noexcept nogil:
    """Makes the corners the side's own if they beat `best`."""
    cdef Side* side = &affine.sides[list_index]
    cdef Sample[PRECISE_SIZE] samples
    cdef int corner, predictor = 0
    for corner in range(affine.points):
        if max(magnitude(corners[corner].x), magnitude(corners[corner].y)) > LONGEST_VECTOR:
            return False
    cdef Cost rate = _rate(affine, side, corners, &predictor)
    _render(affine, list_index, corners, samples)
    cdef Cost cost = _error(affine, samples, other) + rate
    if cost >= best[0]:
        return False
    best[0], side.rate, side.predictor = cost, rate, predictor
    memcpy(side.corners, corners, sizeof(side.corners))
    memcpy(side.samples, samples, sizeof(Sample) << (2 * affine.node.blank.log2_size))
    return True


cdef void _find_errors(
    const AffineSearch* affine, const Sample* own, const Sample* other, int16_t* errors
) noexcept nogil:
    """With another prediction in the average, this one must make up for both their errors."""
    cdef Plane source = affine.node.source.planes[0]
    cdef const Sample* row
    cdef int x, y, size = 1 << affine.node.blank.log2_size
    for y in range(size):
        row = source.samples + y * source.stride
        for x in range(size):
            errors[y * size + x] = row[x] - own[y * size + x]
        for x in range(size if other != NULL else 0):
            errors[y * size + x] += row[x] - other[y * size + x]


cdef Cost _descend(
    AffineSearch* affine, int list_index, const Sample* other, Cost best
) noexcept nogil:
    cdef Side* side = &affine.sides[list_index]
    cdef int16_t[PRECISE_SIZE] errors
    cdef MotionVector[3] corners
    cdef int corner, _, log2_size = affine.node.blank.log2_size
    cdef bint has_moved
    for _ in range(affine.search.effort.affine_rounds):
        _find_errors(affine, side.samples, other, errors)
        corners[2], has_moved = make_vector(0, 0), False
        fit_corner_steps(side.samples, errors, log2_size, affine.points, corners)
        for corner in range(affine.points):
            has_moved |= not same_vector(corners[corner], make_vector(0, 0))
            corners[corner] = add_vectors(corners[corner], side.corners[corner])
        if not (has_moved and _offer(affine, list_index, corners, other, &best)):
            break
    return best


cdef Cost _search_alone(AffineSearch* affine, CodingUnit* cu, int list_index) noexcept nogil:
    """Starts from the predictors, and from the translation or else the four-parameter model."""
    cdef Side* side = &affine.sides[list_index]
    cdef MotionVector[3] corners = side.corners
    cdef Cost best = NO_COST
    cdef int index
    build_corner_predictors(affine.search.context, cu, list_index, side.reference, &side.predictors)
    corners[2] = affine_vector(corners, 2, 1, 0, 2)
    _offer(affine, list_index, corners, NULL, &best)
    for index in range(2):
        _offer(affine, list_index, side.predictors.corners[index], NULL, &best)
    return _descend(affine, list_index, NULL, best) if best < NO_COST else NO_COST


cdef void _signal(const AffineSearch* affine, int list_index, CodingUnit* cu) noexcept nogil:
    cdef const Side* side = &affine.sides[list_index]
    cdef const MotionVector* predicted = side.predictors.corners[side.predictor]
    cdef MotionVector first = subtract_vectors(side.corners[0], predicted[0])
    cdef int corner
    cu.parts[0].motion.references[list_index] = side.reference
    cu.parts[0].predictors[list_index], cu.parts[0].differences[list_index] = side.predictor, first
    cu.parts[0].tools |= side.predictors.tools[side.predictor]
    memcpy(cu.affine.corners[list_index], side.corners, sizeof(side.corners))
    for corner in range(1, affine.points):
        cu.corner_differences[list_index][corner - 1] = subtract_vectors(
            side.corners[corner], add_vectors(predicted[corner], first)
        )


cdef Cost _search_together(AffineSearch* affine, int first_list) noexcept nogil:
    cdef Side* sides = affine.sides
    cdef Cost cost = NO_COST
    cdef int turn, index, own = 0
    if affine.search.context.parameters.mvd_l1_zero_flag:
        for index in range(2):
            if _offer(affine, 1, sides[1].predictors.corners[index], sides[0].samples, &cost):
                own = index
        if cost == NO_COST:
            return NO_COST
        sides[1].predictor, sides[1].rate, first_list = own, 0, 0
    cost = _error(affine, sides[0].samples, sides[1].samples) + sides[0].rate + sides[1].rate
    for turn in range(1 if affine.search.context.parameters.mvd_l1_zero_flag else 2):
        own = first_list ^ turn
        cost = _descend(affine, own, sides[1 - own].samples, cost - sides[1 - own].rate)
        cost += sides[1 - own].rate
    return cost


cdef Cost _search_model(AffineSearch* affine, CodingUnit* cu) noexcept nogil:
    cdef const SliceContext* context = affine.search.context
    cdef Cost[2] costs = [NO_COST, NO_COST]
    cdef int i
    cu[0] = affine.node.blank
    cu.affine.points, cu.parts[0].merge_index = affine.points, NOT_MERGED
    cu.parts[0].motion = no_motion()
    cu.parts[0].motion.layout = AFFINE
    for i in range(list_count(context)):
        costs[i] = _search_alone(affine, cu, i)
        if costs[i] == NO_COST:
            return NO_COST
    cdef int better = costs[1] < costs[0]
    _signal(affine, better, cu)
    if context.parameters.slice_type == SLICE_B:
        costs[1 - better] = _search_together(affine, 1 - better)
        if costs[1 - better] < costs[better]:
            for i in range(2):
                _signal(affine, i, cu)
    return min(costs[0], costs[1]) + estimate(affine.search, 0, MODE_BITS)


cdef void try_affine(Search* search, CuSearch* node) noexcept nogil:
    """Keeps to the reference that suited each list's translation best."""
    cdef AffineSearch affine
    cdef CodingUnit cu
    cdef Side* side
    cdef Cost cost
    cdef int i, reference, points
    affine.search, affine.node = search, node
    for i in range(list_count(search.context)):
        side = &affine.sides[i]
        side.reference = 0
        for reference in range(search.context.reference_counts[i]):
            if node.vector_estimates[i][reference] < node.vector_estimates[i][side.reference]:
                side.reference = reference
        side.corners[0] = side.corners[1] = node.vectors[i][side.reference]
    for points in range(2, 4):
        affine.points = points
        cost = _search_model(&affine, &cu)
        if not is_within(cost, node.best_estimate, SIX_PARAMETER_MARGIN):
            return
        if is_within(cost, node.best_estimate, search.effort.partition_margin):
            try_inter(search, node, &cu, True)
        node.best_estimate = min(node.best_estimate, cost)
