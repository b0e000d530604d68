"""The two predictors of a signalled motion vector, as a sequence of sources (8.5.3.2.6 and 7)."""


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
                    target.context.scaling_shift,
                )
            return index + 1
    return 0


cdef inline ToolSet _credit_above(const Target* target, Block block, int place) noexcept nogil:
    if place == 2:
        return no_tools()
    return wrap_credit(target.context, block.x + block.width if place == 1 else block.x - 1)


cdef void _add_spatial_predictors(
    const Target* target, const Surroundings* around, PredictorList* predictors
) noexcept nogil:
    cdef const Motion** left = <const Motion**>around.left
    cdef const Motion** above = <const Motion**>around.above
    cdef MotionVector a = make_vector(0, 0), b = a
    cdef ToolSet a_credits = no_tools()
    cdef int a_place, b_place
    if left[0] != NULL or left[1] != NULL:
        a_place = _first_vector(target, left, 2, False, &a)
        a_place = a_place or _first_vector(target, left, 2, True, &a)
        b_place = _first_vector(target, above, 3, False, &b)
    else:
        a_place = _first_vector(target, above, 3, False, &a)
        a_credits = _credit_above(target, around.block, a_place)
        b_place = _first_vector(target, above, 3, True, &b)
    if a_place:
        append_predictor(predictors, a, a_credits)
    if b_place and not (a_place and same_vector(to_quarters(a), to_quarters(b))):
        append_predictor(predictors, b, _credit_above(target, around.block, b_place))


cdef void build_predictor_list(
    const SliceContext* context,
    const Surroundings* around,
    int list_index,
    int reference,
    PredictorList* predictors,
) noexcept nogil:
    cdef const PictureData* base_view = context.tools.disparity.base_view
    cdef Target target
    cdef MotionVector vector, disparity = around.cu.tools.disparity.vector
    cdef ToolSet credits
    target.context, target.list_index = context, list_index
    target.reference = &context.references[list_index][reference]
    predictors.count = 0

    _add_spatial_predictors(&target, around, predictors)
    if is_on(context, TOOL_INTER_VIEW_MOTION) and target.reference.picture == base_view:
        if predictors.count == 0 or not same_vector(predictors.vectors[0], disparity):
            append_predictor(predictors, disparity, only(TOOL_INTER_VIEW_MOTION))
    if predictors.count < 2:
        credits = temporal_vector(context, around.block, list_index, reference, &vector)
        if has_any(credits):
            append_predictor(predictors, vector, credits)
    if is_on(context, TOOL_HMVP) and predictors.count < 2:
        add_recent_predictors(&target, around, predictors)
    while predictors.count < 2:
        append_predictor(predictors, make_vector(0, 0), no_tools())
