"""3D-HEVC's merge list: its own candidates, woven into a finished HEVC list (I.8.5.3.2.1 to 8)."""


cdef struct Weave:
    const Part* part
    MergeList* merge
    MergeList plain  # HEVC's list
    int taken  # how many of its entries have been passed
    int dropped  # a bit for each spatial neighbour that repeats borrowed motion
    Motion borrowed  # from the texture or another view; without references if there is none


cdef bint _collocated_candidate(
    const SliceContext* context, int x, int y, int list_index, Motion* motion
) noexcept nogil:
    """As HEVC's, but it may take the other kind of reference, and scales between views."""
    cdef int stored_list = list_index, index = 0
    cdef const StoredMotion* stored = _collocated_block(context, x, y, &stored_list)
    cdef const ReferenceEntry* targets = context.references[list_index]
    cdef MotionVector* vector = &motion.vectors[list_index]
    if not _stretch(context, stored, stored_list, &targets[0], vector):
        index = context.annex.other_kind_references[list_index]
        if index == UNUSED or not _stretch(context, stored, stored_list, &targets[index], vector):
            return False
    motion.references[list_index] = index
    if context.picture.annex.scales_disparities and is_inter_view(context, &targets[index]):
        vector[0] = scale_vector(
            vector[0],
            context.collocated.view - stored.reference_views[stored_list],
            context.picture.data.view - targets[index].picture.view,
            context.scaling_shift,
        )
    return True


cdef void _add_collocated_candidate(
    const SliceContext* context, Block block, MergeList* merge
) noexcept nogil:
    if is_full(merge) or context.collocated == NULL:
        return
    cdef Motion motion = no_motion()
    cdef int list_index, right = block.x + block.width, bottom = block.y + block.height
    cdef int x = block.x + (block.width >> 1), y = block.y + (block.height >> 1)
    for list_index in range(list_count(context)):
        if _may_read_corner(context, block, right):
            if _collocated_candidate(context, right, bottom, list_index, &motion):
                continue
        _collocated_candidate(context, x, y, list_index, &motion)
    if is_inter(&motion):
        append_candidate(merge, &motion, only(TOOL_TMVP))


cdef void _build_plain_list(Part* part, int wanted, MergeList* plain) noexcept nogil:
    cdef int index
    plain.count, plain.wanted = 0, wanted
    _add_spatial(part, plain)
    _add_collocated_candidate(part.context, part.block, plain)
    if plain.count < 5:
        _add_combined(part.context, plain)
    _add_zero(part.context, plain)
    for index in range(plain.count):
        plain.candidates[index].origin = UNMARKED


cdef inline int _twin_neighbour(const Weave* weave, const Motion* motion) noexcept nogil:
    """The bit of the left or the upper neighbour, if its candidate has this motion."""
    cdef const Part* part = weave.part
    cdef int listed = part.listed & ~weave.dropped
    if listed & (1 << LEFT) and same_motion(motion, part.left):
        return 1 << LEFT
    if listed & (1 << ABOVE) and same_motion(motion, part.above):
        return 1 << ABOVE
    return 0


cdef inline void _add_laid_out(Weave* weave, Motion motion, int layout, int tool) noexcept nogil:
    motion.layout = layout
    append_candidate(weave.merge, &motion, only(tool))


cdef void _add_texture_motion(Weave* weave) noexcept nogil:
    cdef const SliceContext* context = weave.part.context
    cdef Block centre = central_sub_block(context, weave.part.block)
    cdef int x = centre.x + (centre.width >> 1), y = centre.y + (centre.height >> 1)
    if texture_motion(context, x, y, False, &weave.borrowed):
        weave.dropped = _twin_neighbour(weave, &weave.borrowed)
        _add_laid_out(weave, weave.borrowed, LIKE_TEXTURE, TOOL_MOTION_INHERITANCE)


cdef void _add_view_motion(Weave* weave) noexcept nogil:
    cdef const SliceContext* context = weave.part.context
    cdef const CodingUnit* cu = weave.part.cu
    cdef bint is_depth = context.picture.annex.is_depth
    cdef bint is_whole = is_depth or cu.annex.has_depth_partitions
    cdef Block centre = weave.part.block
    cdef Motion motion
    if not is_whole:
        centre = central_sub_block(context, centre)
    if cu.annex.compensates_illumination or not view_motion(
        context, cu, centre.x + (centre.width >> 1), centre.y + (centre.height >> 1), &motion
    ):
        return
    if not is_depth:
        weave.borrowed, weave.dropped = motion, _twin_neighbour(weave, &motion)
    elif same_motion(&motion, &weave.borrowed):
        return
    _add_laid_out(weave, motion, UNIFORM if is_whole else LIKE_BASE_VIEW, TOOL_INTER_VIEW_MOTION)


cdef inline bint _may_warp(const Part* part) noexcept nogil:
    cdef const AnnexCu* cu = &part.cu.annex
    return is_on(part.context, TOOL_SYNTHESIS_PREDICTION) and not (
        cu.compensates_illumination or cu.residual_weight or cu.has_depth_partitions
    )


cdef inline bint _is_left_warped(const Part* part) noexcept nogil:
    return part.listed & (1 << LEFT) != 0 and part.left.origin == WARPED_BY_DEPTH


cdef inline void _add_warped(Weave* weave, Motion motion) noexcept nogil:
    motion.origin = WARPED_BY_DEPTH
    _add_laid_out(weave, motion, SYNTHESIZED, TOOL_SYNTHESIS_PREDICTION)


cdef inline void _take_neighbour(Weave* weave, int place) noexcept nogil:
    """Takes a spatial candidate of HEVC's list. The left one hands on synthesis prediction."""
    if not weave.part.listed & (1 << place):
        return
    cdef const Motion* motion = &weave.plain.candidates[weave.taken]
    weave.taken += 1
    if weave.dropped & (1 << place):
        return
    if place == LEFT and _is_left_warped(weave.part) and _may_warp(weave.part):
        _add_warped(weave, motion[0])
    else:
        append_candidate(weave.merge, motion, no_tools())


cdef Motion _into_view(const Part* part, MotionVector vector) noexcept nogil:
    """The motion along this vector into the CU's reference view, in each list that holds it."""
    cdef Motion motion = no_motion()
    cdef int list_index
    for list_index in range(2):
        motion.references[list_index] = index_of_view(part.context, list_index, part.cu.annex.view)
        if uses_list(&motion, list_index):
            motion.vectors[list_index] = vector
    return motion


cdef void _add_synthesis(Weave* weave) noexcept nogil:
    cdef Motion motion = _into_view(weave.part, weave.part.cu.tools.disparity.unrefined)
    if uses_list(&motion, 0):
        drop_list(&motion, 1)
    _add_warped(weave, motion)


cdef void _add_disparity_vector(Weave* weave) noexcept nogil:
    cdef int x = weave.part.cu.tools.disparity.vector.x
    cdef Motion motion = _into_view(weave.part, make_vector(x, 0))
    if not _twin_neighbour(weave, &motion):
        append_candidate(weave.merge, &motion, only(TOOL_INTER_VIEW_MOTION))


cdef void _add_shifted(Weave* weave) noexcept nogil:
    """The view's motion beyond the part's far corner, or else the disparity plus one sample."""
    cdef const Part* part = weave.part
    cdef Block block = part.block
    cdef Motion motion
    if part.cu.annex.compensates_illumination or not view_motion(
        part.context, part.cu, block.x + block.width, block.y + block.height, &motion
    ):
        motion = _into_view(part, make_vector(part.cu.tools.disparity.vector.x + WHOLE, 0))
    elif same_motion(&motion, &weave.borrowed):
        return
    append_candidate(weave.merge, &motion, only(TOOL_INTER_VIEW_MOTION))


cdef void add_annex_candidates(Part* part, MergeList* merge) noexcept nogil:
    cdef const SliceContext* context = part.context
    cdef bint is_large = allows_bi(part.block)
    cdef bint borrows = is_large and is_on(context, TOOL_INTER_VIEW_MOTION)
    cdef bint adds_disparities = borrows and not context.picture.annex.is_depth
    cdef Weave weave
    weave.part, weave.merge, weave.borrowed = part, merge, no_motion()
    weave.taken = weave.dropped = 0
    _build_plain_list(part, merge.wanted, &weave.plain)

    if is_large and is_on(context, TOOL_MOTION_INHERITANCE):
        _add_texture_motion(&weave)
    if borrows and not is_full(merge):
        _add_view_motion(&weave)
    _take_neighbour(&weave, LEFT)
    _take_neighbour(&weave, ABOVE)
    if is_large and _may_warp(part) and not _is_left_warped(part):
        _add_synthesis(&weave)
    _take_neighbour(&weave, ABOVE_RIGHT)
    if adds_disparities and not is_full(merge):
        _add_disparity_vector(&weave)
    _take_neighbour(&weave, BELOW_LEFT)
    _take_neighbour(&weave, ABOVE_LEFT)
    if adds_disparities and not is_full(merge):
        _add_shifted(&weave)
    while not is_full(merge):
        append_candidate(
            merge, &weave.plain.candidates[weave.taken], weave.plain.credits[weave.taken]
        )
        weave.taken += 1
