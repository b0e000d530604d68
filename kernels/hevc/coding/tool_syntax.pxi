"""Writes and reads the CU flags and intra modes that tools declare, and credits their use."""


cdef int _flag_model(const SliceContext* context, const CodingUnit* cu, int flag) noexcept nogil:
    cdef ToolSyntax syntax = cu_flag_syntax(flag)
    cdef Beside beside = blocks_beside(context, cu.x, cu.y)
    cdef int count = (
        (beside.left != NULL and has_flag(&beside.left.marks, flag))
        + (beside.above != NULL and has_flag(&beside.above.marks, flag))
    )
    return syntax.first_model + min(count, syntax.model_count - 1)


cdef inline void write_cu_flags(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef int flag
    for flag in range(CU_FLAG_COUNT):
        if carries_flag(context, cu, flag):
            put_bin(sink, _flag_model(context, cu, flag), is_flagged(cu, flag))


cdef inline void read_cu_flags(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    cdef int flag
    for flag in range(CU_FLAG_COUNT):
        if carries_flag(context, cu, flag) and get_bin(source, _flag_model(context, cu, flag)):
            set_flag(cu, flag)


cdef inline bint write_tool_mode(
    BinSink* sink, const SliceContext* context, int mode
) noexcept nogil:
    """Writes a flag for each tool's mode, up to the one that is set. Returns whether any is."""
    cdef int index
    for index in range(TOOL_MODE_COUNT):
        if is_on(context, tool_mode_syntax(index).tool):
            put_bin(sink, tool_mode_syntax(index).first_model, mode == INTRA_MODE_COUNT + index)
            if mode == INTRA_MODE_COUNT + index:
                return True
    return False


cdef inline int read_tool_mode(BinSource* source, const SliceContext* context) noexcept nogil:
    """Reads which tool's mode a part has. Returns zero for one of the standard's modes."""
    cdef int index
    for index in range(TOOL_MODE_COUNT):
        if is_on(context, tool_mode_syntax(index).tool):
            if get_bin(source, tool_mode_syntax(index).first_model):
                return INTRA_MODE_COUNT + index
    return 0


cdef ToolSet used_tools(const SliceContext* context, const CodingUnit* cu, int part) noexcept nogil:
    """The tools that a part counts for. A tool with no candidate, flag or mode adds itself here."""
    cdef ToolSet tools = no_tools()
    cdef int flag, mode = cu.luma_modes[part] - INTRA_MODE_COUNT
    if cu.mode != MODE_INTRA:
        tools = joined(cu.parts[part].credits, only_if(is_asymmetric(cu.partition), TOOL_AMP))
        add_inter_credits(context, cu, part, &tools)
    elif mode >= 0 and not cu.is_pcm:
        tools = only(tool_mode_syntax(mode).tool)
    if context.picture.is_annex_i:
        add_annex_credits(context, cu, part, &tools)
    for flag in range(CU_FLAG_COUNT):
        add_if(&tools, is_flagged(cu, flag), cu_flag_syntax(flag).tool)
    return tools
