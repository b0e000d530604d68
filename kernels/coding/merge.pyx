"""The merge candidate list, as a sequence of sources (8.5.3.2.2 to 5)."""

from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport SLICE_B, list_count, reference_of
from viewlab.kernels.coding.layer_candidates cimport (
    add_disparity, add_inherited, add_inter_view, add_shifted_inter_view, add_synthesized
)
from viewlab.kernels.coding.merge_list cimport append_candidate, append_if_unlisted, is_full
from viewlab.kernels.coding.motion cimport (
    UNIFORM, Motion, drop_list, is_bi, is_inter, no_motion, same_motion, same_vector, uses_list
)
from viewlab.kernels.coding.neighbours cimport neighbour_motion
from viewlab.kernels.coding.temporal cimport temporal_vector
from viewlab.kernels.coding.units cimport (
    PART_2Nx2N, TOOL_TMVP, allows_bi, is_side_by_side, is_stacked, part_block
)

# Table 8-7: which candidates lend their list 0 and list 1 to each combined candidate.
cdef int[12] COMBINED_FIRST = [0, 1, 0, 2, 1, 2, 0, 3, 1, 3, 2, 3]
cdef int[12] COMBINED_SECOND = [1, 0, 2, 0, 2, 1, 3, 0, 3, 1, 3, 2]


cdef inline const Motion* _neighbour(
    const SliceContext* context, const CodingUnit* cu, int part, Block block, int x, int y
) noexcept nogil:
    cdef int region = context.picture.parameters.log2_parallel_merge_level
    if ((x ^ block.x) | (y ^ block.y)) >> region == 0:
        return NULL
    return neighbour_motion(context, cu, part, x, y)


cdef inline void _append_if_new(
    const SliceContext* context,
    MergeList* merge,
    const Motion* motion,
    const Motion* rival,
    const Motion* other_rival,
) noexcept nogil:
    if motion == NULL:
        return
    if context.merge_count > context.parameters.max_num_merge_cand:
        # HEVC compares only some pairs, which would miss the candidates of other sources.
        append_if_unlisted(merge, motion, 0)
        return
    if rival != NULL and same_motion(motion, rival):
        return
    if other_rival != NULL and same_motion(motion, other_rival):
        return
    append_candidate(merge, motion, 0)


cdef void _add_spatial(
    const SliceContext* context, const CodingUnit* cu, int part, MergeList* merge
) noexcept nogil:
    cdef Block block = part_block(cu, part)
    cdef int left = block.x - 1, right = block.x + block.width
    cdef int top = block.y - 1, bottom = block.y + block.height
    cdef int count_before = merge.count
    cdef const Motion* a1 = NULL
    cdef const Motion* b1 = NULL
    # A second part that took the first one's motion would only repeat PART_2Nx2N.
    if not (part == 1 and is_side_by_side(cu.partition)):
        a1 = _neighbour(context, cu, part, block, left, bottom - 1)
    _append_if_new(context, merge, a1, NULL, NULL)
    if is_full(merge):
        return
    if not (part == 1 and is_stacked(cu.partition)):
        b1 = _neighbour(context, cu, part, block, right - 1, top)
    _append_if_new(context, merge, b1, a1, NULL)
    _append_if_new(context, merge, _neighbour(context, cu, part, block, right, top), b1, NULL)
    _append_if_new(context, merge, _neighbour(context, cu, part, block, left, bottom), a1, NULL)
    if merge.count - count_before < 4:
        _append_if_new(context, merge, _neighbour(context, cu, part, block, left, top), a1, b1)


cdef void _add_temporal(const SliceContext* context, Block block, MergeList* merge) noexcept nogil:
    if is_full(merge):
        return
    cdef Motion motion = no_motion()
    cdef int list_index
    for list_index in range(list_count(context)):
        if temporal_vector(context, block, list_index, 0, &motion.vectors[list_index]):
            motion.references[list_index] = 0
    if is_inter(&motion):
        append_candidate(merge, &motion, 1 << TOOL_TMVP)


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
            append_candidate(merge, &motion, 0)


cdef void _add_zero(const SliceContext* context, MergeList* merge) noexcept nogil:
    cdef Motion motion = no_motion()
    cdef int list_index, index = 0, reference_count = context.reference_counts[0]
    if context.parameters.slice_type == SLICE_B:
        reference_count = min(reference_count, context.reference_counts[1])
    while not is_full(merge):
        for list_index in range(list_count(context)):
            motion.references[list_index] = index if index < reference_count else 0
        append_candidate(merge, &motion, 0)
        index += 1


cdef void build_merge_list(
    const SliceContext* context, const CodingUnit* cu, int part, int wanted, MergeList* merge
) noexcept nogil:
    """Derives the first `wanted` candidates."""
    cdef bint may_be_bi = allows_bi(part_block(cu, part))
    cdef CodingUnit whole
    cdef int index
    if context.picture.parameters.log2_parallel_merge_level > 2 and cu.log2_size == 3:
        whole = cu[0]
        whole.partition = PART_2Nx2N
        cu, part = &whole, 0
    merge.count, merge.wanted = 0, wanted

    if context.tools.motion_inheritance:
        add_inherited(context, cu, part, merge)
    if context.tools.inter_view_motion:
        add_inter_view(context, cu, part, merge)
    if context.tools.synthesis_prediction:
        add_synthesized(context, cu, merge)
    _add_spatial(context, cu, part, merge)
    if context.tools.inter_view_motion:
        add_disparity(context, cu, merge)
    _add_temporal(context, part_block(cu, part), merge)
    if context.tools.inter_view_motion:
        add_shifted_inter_view(context, cu, part, merge)
    _add_combined(context, merge)
    _add_zero(context, merge)

    if not may_be_bi:
        for index in range(merge.count):
            if is_bi(&merge.candidates[index]):
                drop_list(&merge.candidates[index], 1)
