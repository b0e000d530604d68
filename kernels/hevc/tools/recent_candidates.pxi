"""H.266's history-based and pairwise average merge candidates (its 8.5.2.6 and 8.5.2.4)."""


cdef void add_history(
    const SliceContext* context, const CodingUnit* cu, int part, const Motion* left,
    const Motion* above, MergeList* merge,
) noexcept nogil:
    """Adds recent motion, newest first, but for the last place. A1 and B1 prune two entries."""
    cdef History history = cu.history[0]
    cdef const Motion* motion
    cdef int age
    remember_parts(&history, cu, part)
    for age in range(history.hmvp.count):
        motion = &history.hmvp.recent[history.hmvp.count - 1 - age]
        if merge.count < context.merge_count - 1 and not (age < 2 and repeats(motion, left, above)):
            append_candidate(merge, motion, only(TOOL_HMVP))


cdef void add_pairwise(MergeList* merge) noexcept nogil:
    """Adds the mean of the first two candidates' vectors, even if their references differ."""
    if merge.count < 2:
        return
    cdef const Motion* first = &merge.candidates[0]
    cdef const Motion* second = &merge.candidates[1]
    cdef const Motion* leading
    cdef Motion motion = no_motion()
    cdef MotionVector total
    cdef int i
    for i in range(2):
        leading = first if uses_list(first, i) else second
        motion.references[i], motion.vectors[i] = leading.references[i], leading.vectors[i]
        if uses_list(first, i) and uses_list(second, i):
            total = add_vectors(first.vectors[i], second.vectors[i])
            motion.vectors[i] = make_vector(round_shift(total.x, 1), round_shift(total.y, 1))
    append_candidate(merge, &motion, only(TOOL_PAIRWISE))


cdef void add_recent_predictors(
    const Target* target, const Surroundings* around, PredictorList* predictors
) noexcept nogil:
    """Adds the four oldest entries' vectors to the target picture (H.266 8.5.2.8)."""
    cdef History history = around.cu.history[0]
    cdef const Motion* motion
    cdef int index, attempt, own
    remember_parts(&history, around.cu, around.part)
    for index in range(min(history.hmvp.count, 4)):
        motion = &history.hmvp.recent[index]
        for attempt in range(2):
            own = target.list_index ^ attempt
            if refers_to(target.context, motion, own, target.reference):
                append_predictor(predictors, motion.vectors[own], only(TOOL_HMVP))
