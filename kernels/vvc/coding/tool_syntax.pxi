"""The CU flags and intra modes that research tools declare, and what they are credited with."""


cdef inline int credit_of(int tool) noexcept nogil:
    """The origin of a candidate that a research tool adds."""
    return FIRST_TOOL_ORIGIN << tool


cdef inline int wrap_credit(const SliceContext* context, int x) noexcept nogil:
    """The origin of a candidate from this column."""
    return credit_of(TOOL_WRAPAROUND_MVP) if wrapped_column(context, x) != x else 0


cdef inline int origin_at(const SliceContext* context, const Site* site, int place) noexcept nogil:
    return wrap_credit(context, neighbour_position(site.block, place).x)


cdef inline bint has_flag(const BlockMarks* marks, int flag) noexcept nogil:
    return marks.flags[flag >> 3] >> (flag & 7) & 1


cdef inline bint is_flagged(const CodingUnit* cu, int flag) noexcept nogil:
    return has_flag(&cu.marks, flag)


cdef inline void set_flag(CodingUnit* cu, int flag, bint value) noexcept nogil:
    cu.marks.flags[flag >> 3] &= ~(1 << (flag & 7))
    cu.marks.flags[flag >> 3] |= value << (flag & 7)


cdef inline bint carries_flag(
    const SliceContext* context, const CodingUnit* cu, int flag
) noexcept nogil:
    """Whether the flag is in this CU's syntax. A CU of chroma alone has none."""
    return (
        is_on(context, cu_flag_syntax(flag).tool) and has_luma(cu) and may_flag(context, cu, flag)
    )


cdef inline void code_cu_flags(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef const Cell* left
    cdef const Cell* above
    cdef ToolSyntax syntax
    cdef int flag, count
    for flag in range(CU_FLAG_COUNT):
        if not carries_flag(context, cu, flag):
            set_flag(cu, flag, False)
            continue
        left = neighbour(context, &cu.site, LEFT_TOP, False)
        above = neighbour(context, &cu.site, ABOVE_START, False)
        count = left != NULL and has_flag(&left.marks, flag)
        count += above != NULL and has_flag(&above.marks, flag)
        syntax = cu_flag_syntax(flag)
        count = syntax.first_model + min(count, syntax.model_count - 1)
        set_flag(cu, flag, code_flag(coder, count, is_flagged(cu, flag)))


cdef inline bint code_tool_mode(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Codes a flag for each tool's intra mode, until one is set. Returns whether any is."""
    cdef int index
    for index in range(TOOL_MODE_COUNT):
        if is_on(context, tool_mode_syntax(index).tool) and code_flag(
            coder, tool_mode_syntax(index).first_model, cu.intra.tool_mode == 1 + index
        ):
            cu.intra.tool_mode = 1 + index
            return True
    return False


cdef inline uint64_t used_research_tools(const CodingUnit* cu) noexcept nogil:
    """A bit for each. A tool with no candidate, flag or mode adds itself here."""
    cdef uint64_t tools = cu.origins // FIRST_TOOL_ORIGIN
    cdef int flag
    if cu.intra.tool_mode:
        tools |= 1 << tool_mode_syntax(cu.intra.tool_mode - 1).tool
    for flag in range(CU_FLAG_COUNT):
        tools |= is_flagged(cu, flag) << cu_flag_syntax(flag).tool
    return tools
