"""The two predictors of a signalled vector (8.5.2.8 to 8.5.2.10)."""


cdef struct Places:
    # Neighbours in the order in which they are asked.
    int count
    int places[3]


cdef Places[2] SIDES = [
    Places(2, [BELOW_LEFT, LEFT, 0]), Places(3, [ABOVE_RIGHT, ABOVE, ABOVE_LEFT])
]


cdef struct PredictorList:
    int count
    int shift
    MotionVector vectors[2]
    int origins[2]


cdef inline bint refers_to(
    const SliceContext* context, const Motion* motion, int side, const Reference* wanted
) noexcept nogil:
    return uses_list(motion, side) and (
        reference_of(context, motion, side).distance == wanted.distance
    )


cdef inline int list_referring_to(
    const SliceContext* context, const Motion* motion, int side, const Reference* wanted
) noexcept nogil:
    """The list in which a neighbour refers to a picture, this one if both do, or else UNUSED."""
    if motion == NULL:
        return UNUSED
    if refers_to(context, motion, side, wanted):
        return side
    return 1 - side if refers_to(context, motion, 1 - side, wanted) else UNUSED


cdef bint first_vector_to(
    const SliceContext* context, const Site* site, const Places* places, int side,
    const Reference* wanted, MotionVector* vector, int* origin,
) noexcept nogil:
    """Finds the first of some neighbours that has a vector to a picture."""
    cdef const Motion* motion
    cdef int i, found
    for i in range(places.count):
        motion = neighbour_motion(context, site, places.places[i], MODE_INTER)
        found = list_referring_to(context, motion, side, wanted)
        if found != UNUSED:
            vector[0], origin[0] = motion.vectors[found], origin_at(context, site, places.places[i])
            return True
    return False


cdef inline void _add_predictor(
    PredictorList* predictors, MotionVector vector, int origin
) noexcept nogil:
    if predictors.count < 2:
        predictors.origins[predictors.count] = origin
        predictors.vectors[predictors.count] = rounded_vector(vector, predictors.shift)
        predictors.count += 1


cdef void build_predictor_list(
    PredictorList* predictors, const SliceContext* context, const Site* site,
    const History* history, int side, int index, int shift,
) noexcept nogil:
    cdef const Reference* wanted = &context.references[side][index]
    cdef MotionVector vector
    cdef int i, other, origin
    predictors.count, predictors.shift = 0, shift
    for i in range(2):
        if first_vector_to(context, site, &SIDES[i], side, wanted, &vector, &origin):
            _add_predictor(predictors, vector, origin)
    if predictors.count == 2 and same_vector(predictors.vectors[0], predictors.vectors[1]):
        predictors.count = 1
    origin = COLLOCATED
    if predictors.count < 2 and temporal_vector(context, site.block, side, index, &vector, &origin):
        _add_predictor(predictors, vector, origin)
    for i in range(min(history.count, 4) if predictors.count < 2 else 0):
        for other in range(2):
            if refers_to(context, &history.entries[i], side ^ other, wanted):
                _add_predictor(predictors, history.entries[i].vectors[side ^ other], RECENT)
    while predictors.count < 2:
        _add_predictor(predictors, make_vector(0, 0), 0)
