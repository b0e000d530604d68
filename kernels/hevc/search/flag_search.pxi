"""Tries the CU flags that tools declare, each on top of the best mode so far."""


cdef inline bint can_signal_flags(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether the CU carries every flag that is set. A trial may end in a mode that does not."""
    cdef int flag
    for flag in range(CU_FLAG_COUNT):
        if is_flagged(cu, flag) and not carries_flag(context, cu, flag):
            return False
    return True


cdef void _try_cu_flag(Search* search, CuSearch* node, int flag) noexcept nogil:
    cdef CodingUnit cu = node.best.cu, blank = node.blank
    set_flag(&cu, flag)
    if cu.mode == MODE_INTRA:
        node.blank.marks = cu.marks
        try_intra(search, node, cu.partition)
        node.blank = blank
    else:
        cu.mode = MODE_INTER
        try_inter(search, node, &cu, True)


cdef inline void try_cu_flags(Search* search, CuSearch* node) noexcept nogil:
    cdef int flag
    for flag in range(CU_FLAG_COUNT):
        if cu_flag_syntax(flag).is_searched and carries_flag(search.context, &node.best.cu, flag):
            _try_cu_flag(search, node, flag)
