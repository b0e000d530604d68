"""The two predictors of a signalled motion vector, as a sequence of sources (8.5.3.2.6 and 7)."""

from viewlab.kernels.coding.context cimport distance_to, reference_of
from viewlab.kernels.coding.motion cimport make_vector, same_vector, scale_vector, uses_list
from viewlab.kernels.coding.neighbours cimport neighbour_motion
from viewlab.kernels.coding.picture cimport ReferenceEntry
from viewlab.kernels.coding.temporal cimport temporal_vector
from viewlab.kernels.coding.units cimport TOOL_INTER_VIEW_MOTION, TOOL_TMVP, part_block


cdef struct Target:
    const SliceContext* context
    const ReferenceEntry* reference
    int list_index


cdef void find_surroundings(
    const SliceContext* context, const CodingUnit* cu, int part, Surroundings* around
) noexcept nogil:
    cdef Block block = part_block(cu, part)
    cdef int left = block.x - 1, right = block.x + block.width
    cdef int top = block.y - 1, bottom = block.y + block.height
    around.block, around.disparity = block, cu.disparity.vector
    around.left[0] = neighbour_motion(context, cu, part, left, bottom)
    around.left[1] = neighbour_motion(context, cu, part, left, bottom - 1)
    around.above[0] = neighbour_motion(context, cu, part, right, top)
    around.above[1] = neighbour_motion(context, cu, part, right - 1, top)
    around.above[2] = neighbour_motion(context, cu, part, left, top)


cdef inline bint _first_vector(
    const Target* target, const Motion** neighbours, int count, bint may_scale, MotionVector* vector
) noexcept nogil:
    """The first vector to the target picture or, with `may_scale`, to one marked like it."""
    cdef const Motion* motion
    cdef const ReferenceEntry* reference
    cdef int index, attempt, list_index
    for index in range(count):
        motion = neighbours[index]
        if motion == NULL:
            continue
        for attempt in range(2):
            list_index = target.list_index ^ attempt
            if not uses_list(motion, list_index):
                continue
            reference = reference_of(target.context, motion, list_index)
            if may_scale:
                if reference.is_long_term != target.reference.is_long_term:
                    continue
            elif reference.picture.poc != target.reference.picture.poc:
                continue
            vector[0] = motion.vectors[list_index]
            if may_scale and not reference.is_long_term:
                vector[0] = scale_vector(
                    vector[0],
                    distance_to(target.context, reference),
                    distance_to(target.context, target.reference),
                )
            return True
    return False


cdef void _add_spatial(
    const Target* target, const Surroundings* around, PredictorList* predictors
) noexcept nogil:
    cdef const Motion** left = <const Motion**>around.left
    cdef const Motion** above = <const Motion**>around.above
    cdef MotionVector a = make_vector(0, 0), b = a
    cdef bint has_a, has_b
    if left[0] != NULL or left[1] != NULL:
        has_a = _first_vector(target, left, 2, False, &a)
        has_a = has_a or _first_vector(target, left, 2, True, &a)
        has_b = _first_vector(target, above, 3, False, &b)
    else:
        has_a = _first_vector(target, above, 3, False, &a)
        has_b = _first_vector(target, above, 3, True, &b)
    if has_a:
        append_predictor(predictors, a, 0)
    if has_b and not (has_a and same_vector(a, b)):
        append_predictor(predictors, b, 0)


cdef void build_predictor_list(
    const SliceContext* context,
    const Surroundings* around,
    int list_index,
    int reference,
    PredictorList* predictors,
) noexcept nogil:
    cdef Target target
    cdef MotionVector vector
    target.context, target.list_index = context, list_index
    target.reference = &context.references[list_index][reference]
    predictors.count = 0

    _add_spatial(&target, around, predictors)
    if context.tools.inter_view_motion and target.reference.picture == context.base_view:
        if predictors.count == 0 or not same_vector(predictors.vectors[0], around.disparity):
            append_predictor(predictors, around.disparity, 1 << TOOL_INTER_VIEW_MOTION)
    if predictors.count < 2:
        if temporal_vector(context, around.block, list_index, reference, &vector):
            append_predictor(predictors, vector, 1 << TOOL_TMVP)
    while predictors.count < 2:
        append_predictor(predictors, make_vector(0, 0), 0)
