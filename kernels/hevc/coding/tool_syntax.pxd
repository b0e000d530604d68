# The CU flags that tools declare, and what a block is credited to.


cdef inline bint has_flag(const BlockMarks* marks, int flag) noexcept nogil:
    return (marks.flags[flag >> 3] >> (flag & 7)) & 1


cdef inline bint is_flagged(const CodingUnit* cu, int flag) noexcept nogil:
    return has_flag(&cu.marks, flag)


cdef inline void set_flag(CodingUnit* cu, int flag) noexcept nogil:
    cu.marks.flags[flag >> 3] |= 1 << (flag & 7)


cdef bint may_flag(const SliceContext* context, const CodingUnit* cu, int flag) noexcept nogil


cdef inline bint carries_flag(
    const SliceContext* context, const CodingUnit* cu, int flag
) noexcept nogil:
    """Whether the flag is in this CU's syntax."""
    return is_on(context, cu_flag_syntax(flag).tool) and may_flag(context, cu, flag)


cdef ToolSet used_tools(const SliceContext* context, const CodingUnit* cu, int part) noexcept nogil
