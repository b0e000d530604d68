"""The merge list (8.5.2.2 to 8.5.2.6), and merging with a difference (8.5.2.7)."""


cdef struct MergeList:
    int count
    int wanted  # the list is built no further than this
    Motion candidates[MAX_MERGE_CANDIDATES]
    int origins[MAX_MERGE_CANDIDATES]
    int origin  # of the candidates that are being added
    const Motion* left  # these two neighbours prune the history too; each may be NULL
    const Motion* above


cdef inline bint is_full(const MergeList* merge) noexcept nogil:
    return merge.count >= merge.wanted


cdef inline void add_candidate(MergeList* merge, const Motion* motion) noexcept nogil:
    if not is_full(merge):
        merge.candidates[merge.count], merge.origins[merge.count] = motion[0], merge.origin
        merge.count += 1


cdef inline void _add_unless_like(
    MergeList* merge, const Motion* motion, const Motion* one, const Motion* other
) noexcept nogil:
    if motion != NULL and not (
        one != NULL and same_motion(motion, one) or other != NULL and same_motion(motion, other)
    ):
        add_candidate(merge, motion)


cdef inline void _add_corner(
    MergeList* merge, const SliceContext* context, const Site* site, int place, const Motion* one,
    const Motion* other,
) noexcept nogil:
    merge.origin = origin_at(context, site, place)
    _add_unless_like(merge, mergeable_motion(context, site, place), one, other)


cdef void _add_spatial(
    MergeList* merge, const SliceContext* context, const Site* site
) noexcept nogil:
    merge.above = mergeable_motion(context, site, ABOVE)
    merge.left = mergeable_motion(context, site, LEFT)
    _add_unless_like(merge, merge.above, NULL, NULL)
    _add_unless_like(merge, merge.left, merge.above, NULL)
    if is_full(merge):
        return
    _add_corner(merge, context, site, ABOVE_RIGHT, merge.above, NULL)
    _add_corner(merge, context, site, BELOW_LEFT, merge.left, NULL)
    if merge.count < 4:
        _add_corner(merge, context, site, ABOVE_LEFT, merge.left, merge.above)


cdef void _add_temporal(MergeList* merge, const SliceContext* context, Block block) noexcept nogil:
    cdef Motion motion = no_motion()
    cdef int side
    merge.origin = COLLOCATED
    for side in range(0 if is_full(merge) else list_count(context)):
        if temporal_vector(context, block, side, 0, &motion.vectors[side], &merge.origin):
            motion.references[side] = 0
    if is_inter(&motion):
        add_candidate(merge, &motion)


cdef void _add_recent(
    MergeList* merge, const SliceContext* context, const History* history
) noexcept nogil:
    """The last place is kept for the average. Only the two latest are pruned."""
    cdef const Motion* motion
    cdef int age
    for age in range(history.count):
        if is_full(merge) or merge.count >= context.sequence.max_num_merge_cand - 1:
            return
        motion = &history.entries[history.count - 1 - age]
        if age < 2:
            _add_unless_like(merge, motion, merge.left, merge.above)
        else:
            add_candidate(merge, motion)


cdef void _add_average(MergeList* merge) noexcept nogil:
    if is_full(merge) or merge.count < 2:
        return
    cdef Motion motion = merge.candidates[0]
    cdef const Motion* other = &merge.candidates[1]
    cdef int side
    motion.weight, motion.is_smooth = 0, motion.is_smooth and other.is_smooth
    for side in range(2):
        if not uses_list(&motion, side):
            copy_list(&motion, other, side)
        elif uses_list(other, side):
            motion.vectors[side] = mean_vector(motion.vectors[side], other.vectors[side])
    add_candidate(merge, &motion)


cdef void _add_zeros(MergeList* merge, const SliceContext* context) noexcept nogil:
    cdef Motion motion = no_motion()
    cdef int shared = min(
        context.reference_counts[0], context.reference_counts[list_count(context) - 1]
    )
    cdef int index = 0, side
    while not is_full(merge):
        for side in range(list_count(context)):
            motion.references[side] = index if index < shared else 0
        add_candidate(merge, &motion)
        index += 1


cdef void build_merge_list(
    MergeList* merge, const SliceContext* context, const Site* site, const Histories* histories,
    int wanted,
) noexcept nogil:
    merge.count, merge.wanted, merge.origin = 0, wanted, 0
    _add_spatial(merge, context, site)
    _add_temporal(merge, context, site.block)
    merge.origin = RECENT
    _add_recent(merge, context, &histories.inter)
    merge.origin = AVERAGED
    _add_average(merge)
    merge.origin = 0
    _add_zeros(merge, context)


cdef void add_merge_difference(
    Motion* motion, const SliceContext* context, int distance, int direction
) noexcept nogil:
    """The farther reference gets the difference as coded, and the other gets it to scale."""
    cdef int size = QUARTER << distance << 2 * context.picture.parameters.ph_mmvd_fullpel_only_flag
    cdef int step = -size if direction & 1 else size, far = first_list(motion), side
    cdef MotionVector[2] differences
    cdef const Reference* farther
    cdef const Reference* nearer
    differences[0] = make_vector(0, step) if direction > 1 else make_vector(step, 0)
    differences[1] = differences[0]
    if is_bi(motion):
        far = magnitude(reference_of(context, motion, 0).distance) < magnitude(
            reference_of(context, motion, 1).distance
        )
        farther, nearer = reference_of(context, motion, far), reference_of(context, motion, 1 - far)
        if not (farther.is_long_term or nearer.is_long_term):
            differences[1 - far] = scale_vector(
                differences[far], farther.distance, nearer.distance, 0
            )
        elif (farther.distance > 0) != (nearer.distance > 0):
            differences[1 - far] = opposite_vector(differences[far])
    for side in range(2):
        if uses_list(motion, side):
            motion.vectors[side] = limited_sum(motion.vectors[side], differences[side])


cdef inline void restrict_small_block(Motion* motion, Block block) noexcept nogil:
    """Blocks of 8x4 and 4x8 predict from one list only."""
    if block.width * block.height == 32 and is_bi(motion):
        motion.references[1], motion.vectors[1], motion.weight = UNUSED, make_vector(0, 0), 0
