# The list that each source of merge candidates appends to.


cdef struct MergeList:
    int count
    int wanted
    Motion candidates[MAX_MERGE_CANDIDATES]
    ToolSet credits[MAX_MERGE_CANDIDATES]  # the tools that supplied each candidate


cdef inline bint is_full(const MergeList* merge) noexcept nogil:
    return merge.count >= merge.wanted


cdef inline void append_candidate(
    MergeList* merge, const Motion* motion, ToolSet credits
) noexcept nogil:
    if not is_full(merge):
        merge.candidates[merge.count] = motion[0]
        merge.credits[merge.count] = credits
        merge.count += 1


cdef inline void append_if_unlisted(
    MergeList* merge, const Motion* motion, ToolSet credits
) noexcept nogil:
    cdef int index
    for index in range(merge.count):
        if same_motion(motion, &merge.candidates[index]):
            return
    append_candidate(merge, motion, credits)


cdef inline bint repeats(
    const Motion* motion, const Motion* rival, const Motion* other_rival
) noexcept nogil:
    """Whether either rival has this motion. A rival may be NULL."""
    return (rival != NULL and same_motion(motion, rival)) or (
        other_rival != NULL and same_motion(motion, other_rival)
    )
