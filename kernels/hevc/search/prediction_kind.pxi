"""Whether a block is predicted from its own view, from another, or from the average of both."""


cdef enum:
    INTRA = 0
    TEMPORAL = 1
    INTER_VIEW = 2
    AVERAGED = TEMPORAL | INTER_VIEW


cdef inline int prediction_kind(const SliceContext* context, const Motion* motion) noexcept nogil:
    cdef int list_index, kind = INTRA
    for list_index in range(2):
        if uses_list(motion, list_index):
            if is_inter_view(context, reference_of(context, motion, list_index)):
                kind |= INTER_VIEW
            else:
                kind |= TEMPORAL
    return kind


cdef inline bint averages_views(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef SubBlocks field
    cdef int part, index
    for part in range(part_count(cu.partition) if cu.mode != MODE_INTRA else 0):
        expand_motion(context, cu, part_block(cu, part), &cu.parts[part].motion, &field)
        for index in range(field.count):
            if prediction_kind(context, &field.motions[index]) == AVERAGED:
                return True
    return False
