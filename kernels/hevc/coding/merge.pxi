"""The merge candidate list, as a sequence of sources (8.5.3.2.2 to 5)."""


# Table 8-7: which candidates lend their list 0 and list 1 to each combined candidate.
cdef int[12] COMBINED_FIRST = [0, 1, 0, 2, 1, 2, 0, 3, 1, 3, 2, 3]
cdef int[12] COMBINED_SECOND = [1, 0, 2, 0, 2, 1, 3, 0, 3, 1, 3, 2]


cdef enum:
    # The spatial neighbours, in the order of their candidates.
    LEFT
    ABOVE
    ABOVE_RIGHT
    BELOW_LEFT
    ABOVE_LEFT


cdef struct Part:
    const SliceContext* context
    const CodingUnit* cu
    int index
    Block block
    const Motion* left  # A1 and B1, or NULL
    const Motion* above
    int listed  # a bit for each spatial neighbour that gave a candidate


cdef inline const Motion* _add_neighbour(
    Part* part, int place, int x, int y, const Motion* rival, const Motion* other_rival,
    MergeList* merge,
) noexcept nogil:
    """Appends the motion at (x, y) unless a rival has it. Returns it either way."""
    cdef const SliceContext* context = part.context
    cdef int region = context.picture.parameters.log2_parallel_merge_level
    if is_full(merge) or ((x ^ part.block.x) | (y ^ part.block.y)) >> region == 0:
        return NULL
    cdef const Motion* motion = neighbour_motion(context, part.cu, part.index, x, y)
    if motion == NULL:
        return NULL
    if context.compares_all_candidates:
        append_if_unlisted(merge, motion, wrap_credit(context, x))
    elif not repeats(motion, rival, other_rival):
        append_candidate(merge, motion, wrap_credit(context, x))
        part.listed |= 1 << place
    return motion


cdef void _add_spatial(Part* part, MergeList* merge) noexcept nogil:
    cdef int left = part.block.x - 1, right = part.block.x + part.block.width
    cdef int top = part.block.y - 1, bottom = part.block.y + part.block.height
    cdef int count_before = merge.count
    # A second part that took the first one's motion would only repeat PART_2Nx2N.
    if not (part.index == 1 and is_side_by_side(part.cu.partition)):
        part.left = _add_neighbour(part, LEFT, left, bottom - 1, NULL, NULL, merge)
    if not (part.index == 1 and is_stacked(part.cu.partition)):
        part.above = _add_neighbour(part, ABOVE, right - 1, top, part.left, NULL, merge)
    _add_neighbour(part, ABOVE_RIGHT, right, top, part.above, NULL, merge)
    _add_neighbour(part, BELOW_LEFT, left, bottom, part.left, NULL, merge)
    if merge.count - count_before < 4:
        _add_neighbour(part, ABOVE_LEFT, left, top, part.left, part.above, merge)


cdef void _add_temporal(const SliceContext* context, Block block, MergeList* merge) noexcept nogil:
    if is_full(merge):
        return
    cdef Motion motion = no_motion()
    cdef ToolSet found, credits = no_tools()
    cdef int list_index
    for list_index in range(list_count(context)):
        found = temporal_vector(context, block, list_index, 0, &motion.vectors[list_index])
        if has_any(found):
            motion.references[list_index] = 0
            credits = joined(credits, found)
    if has_any(credits):
        append_candidate(merge, &motion, credits)


cdef void _add_combined(const SliceContext* context, MergeList* merge) noexcept nogil:
    if context.parameters.slice_type != SLICE_B:
        return
    cdef const Motion* first
    cdef const Motion* second
    cdef Motion motion
    cdef int pair, originals = min(merge.count, 4)
    for pair in range(originals * (originals - 1)):
        if is_full(merge):
            return
        first = &merge.candidates[COMBINED_FIRST[pair]]
        second = &merge.candidates[COMBINED_SECOND[pair]]
        if not (uses_list(first, 0) and uses_list(second, 1)):
            continue
        motion = first[0]
        motion.layout = UNIFORM
        motion.vectors[1], motion.references[1] = second.vectors[1], second.references[1]
        if (
            reference_of(context, &motion, 0).picture.poc
            != reference_of(context, &motion, 1).picture.poc
            or not same_vector(motion.vectors[0], motion.vectors[1])
        ):
            append_candidate(merge, &motion, no_tools())


cdef void _add_zero(const SliceContext* context, MergeList* merge) noexcept nogil:
    cdef Motion motion = no_motion()
    cdef int list_index, index = 0, reference_count = context.reference_counts[0]
    if context.parameters.slice_type == SLICE_B:
        reference_count = min(reference_count, context.reference_counts[1])
    while not is_full(merge):
        for list_index in range(list_count(context)):
            motion.references[list_index] = index if index < reference_count else 0
        append_candidate(merge, &motion, no_tools())
        index += 1


cdef void _add_candidates(Part* own, MergeList* merge) noexcept nogil:
    """HEVC's candidates, with those of the research tools among them."""
    cdef const SliceContext* context = own.context
    cdef const CodingUnit* cu = own.cu
    cdef int part = own.index
    if is_on(context, TOOL_MOTION_INHERITANCE):
        add_inherited(context, cu, part, merge)
    if is_on(context, TOOL_INTER_VIEW_MOTION):
        add_inter_view(context, cu, part, merge)
    if is_on(context, TOOL_SYNTHESIS_PREDICTION):
        add_synthesized(context, cu, merge)
    _add_spatial(own, merge)
    if is_on(context, TOOL_INTER_VIEW_MOTION):
        add_disparity(context, cu, merge)
    _add_temporal(context, own.block, merge)
    if is_on(context, TOOL_INTER_VIEW_MOTION):
        add_shifted_inter_view(context, cu, part, merge)
    if is_on(context, TOOL_HMVP):
        add_history(context, cu, part, own.left, own.above, merge)
    if is_on(context, TOOL_PAIRWISE):
        add_pairwise(merge)
    _add_combined(context, merge)
    _add_zero(context, merge)


cdef void build_merge_list(
    const SliceContext* context, const CodingUnit* cu, int part, int wanted, MergeList* merge
) noexcept nogil:
    """Derives the first `wanted` candidates."""
    cdef bint may_be_bi = allows_bi(part_block(cu, part)) and not cu.annex.has_depth_partitions
    cdef CodingUnit whole
    cdef int index
    if context.picture.parameters.log2_parallel_merge_level > 2 and cu.log2_size == 3:
        whole = cu[0]
        whole.partition = PART_2Nx2N
        cu, part = &whole, 0
    cdef Part own = Part(context, cu, part, part_block(cu, part), NULL, NULL, 0)
    merge.count, merge.wanted = 0, wanted
    if context.picture.is_annex_i:
        add_annex_candidates(&own, merge)
    else:
        _add_candidates(&own, merge)
    if not may_be_bi:
        for index in range(merge.count):
            if is_bi(&merge.candidates[index]):
                drop_list(&merge.candidates[index], 1)
