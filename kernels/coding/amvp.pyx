"""The two predictors of a signalled motion vector, as a sequence of sources (8.5.3.2.6 and 7)."""

from viewlab.kernels.coding.context cimport distance_to, reference_of, refers_to
from viewlab.kernels.coding.history cimport remember_parts
from viewlab.kernels.coding.motion cimport (
    make_vector, same_vector, scale_vector, to_quarters, uses_list
)
from viewlab.kernels.coding.neighbours cimport neighbour_motion, wrap_credit
from viewlab.kernels.coding.picture cimport ReferenceEntry
from viewlab.kernels.coding.temporal cimport temporal_vector
from viewlab.kernels.coding.units cimport TOOL_HMVP, TOOL_INTER_VIEW_MOTION, History, part_block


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
    around.block, around.cu, around.part = block, cu, part
    around.left[0] = neighbour_motion(context, cu, part, left, bottom)
    around.left[1] = neighbour_motion(context, cu, part, left, bottom - 1)
    around.above[0] = neighbour_motion(context, cu, part, right, top)
    around.above[1] = neighbour_motion(context, cu, part, right - 1, top)
    around.above[2] = neighbour_motion(context, cu, part, left, top)


cdef inline int _first_vector(
    const Target* target, const Motion** neighbours, int count, bint may_scale, MotionVector* vector
) noexcept nogil:
    """The first vector to the target picture or, with `may_scale`, to one marked like it.

    Returns one more than the neighbour's index, or zero.
    """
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
                    target.context.has_fine_motion,
                )
            return index + 1
    return 0


cdef inline int _credit_above(const Target* target, Block block, int place) noexcept nogil:
    if place == 2:
        return 0
    return wrap_credit(target.context, block.x + block.width if place == 1 else block.x - 1)


cdef void _add_spatial(
    const Target* target, const Surroundings* around, PredictorList* predictors
) noexcept nogil:
    cdef const Motion** left = <const Motion**>around.left
    cdef const Motion** above = <const Motion**>around.above
    cdef MotionVector a = make_vector(0, 0), b = a
    cdef int a_place, b_place, a_tools = 0
    if left[0] != NULL or left[1] != NULL:
        a_place = _first_vector(target, left, 2, False, &a)
        a_place = a_place or _first_vector(target, left, 2, True, &a)
        b_place = _first_vector(target, above, 3, False, &b)
    else:
        a_place = _first_vector(target, above, 3, False, &a)
        a_tools = _credit_above(target, around.block, a_place)
        b_place = _first_vector(target, above, 3, True, &b)
    if a_place:
        append_predictor(predictors, a, a_tools)
    if b_place and not (a_place and same_vector(to_quarters(a), to_quarters(b))):
        append_predictor(predictors, b, _credit_above(target, around.block, b_place))


cdef void _add_history(
    const Target* target, const Surroundings* around, PredictorList* predictors
) noexcept nogil:
    """The four oldest entries' vectors to the target picture (H.266 8.5.2.8)."""
    cdef History history = around.cu.history[0]
    cdef const Motion* motion
    cdef int index, attempt, own
    remember_parts(&history, around.cu, around.part)
    for index in range(min(history.count, 4)):
        motion = &history.recent[index]
        for attempt in range(2):
            own = target.list_index ^ attempt
            if refers_to(target.context, motion, own, target.reference):
                append_predictor(predictors, motion.vectors[own], 1 << TOOL_HMVP)


cdef void build_predictor_list(
    const SliceContext* context,
    const Surroundings* around,
    int list_index,
    int reference,
    PredictorList* predictors,
) noexcept nogil:
    cdef Target target
    cdef MotionVector vector, disparity = around.cu.disparity.vector
    cdef int tools
    target.context, target.list_index = context, list_index
    target.reference = &context.references[list_index][reference]
    predictors.count = 0

    _add_spatial(&target, around, predictors)
    if context.tools.inter_view_motion and target.reference.picture == context.base_view:
        if predictors.count == 0 or not same_vector(predictors.vectors[0], disparity):
            append_predictor(predictors, disparity, 1 << TOOL_INTER_VIEW_MOTION)
    if predictors.count < 2:
        tools = temporal_vector(context, around.block, list_index, reference, &vector)
        if tools:
            append_predictor(predictors, vector, tools)
    if context.tools.hmvp and predictors.count < 2:
        _add_history(&target, around, predictors)
    while predictors.count < 2:
        append_predictor(predictors, make_vector(0, 0), 0)
