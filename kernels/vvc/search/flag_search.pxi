"""Tries the CU flags that research tools declare, each on top of the best mode so far."""


cdef void _try_cu_flag(Search* search, int flag) noexcept nogil:
    cdef CodingUnit cu = search.best.cu
    set_flag(&cu, flag, True)
    if cu.mode == MODE_INTRA:
        search.blank.marks = cu.marks
        try_intra(search, True)
        return
    cu.residual_cut = UNCUT
    start_ranking(&search.offered, 1)
    make_offer(search, &cu)
    code_best_offers(search)


cdef inline void try_cu_flags(Search* search) noexcept nogil:
    cdef int flag
    for flag in range(CU_FLAG_COUNT):
        if cu_flag_syntax(flag).is_searched and carries_flag(search.context, &search.best.cu, flag):
            _try_cu_flag(search, flag)
