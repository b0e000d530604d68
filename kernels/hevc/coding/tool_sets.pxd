# Sets of tools: those that are on in a slice, and those that a candidate or a block is credited to.


cdef struct ToolSet:
    uint64_t words[TOOL_WORDS]


cdef inline ToolSet only_if(bint condition, int tool) noexcept nogil:
    cdef ToolSet tools
    memset(&tools, 0, sizeof(ToolSet))
    tools.words[tool >> 6] = <uint64_t>(condition != 0) << (tool & 63)
    return tools


cdef inline ToolSet only(int tool) noexcept nogil:
    return only_if(True, tool)


cdef inline ToolSet no_tools() noexcept nogil:
    return only_if(False, 0)


cdef inline ToolSet joined(ToolSet tools, ToolSet others) noexcept nogil:
    cdef int word
    for word in range(TOOL_WORDS):
        tools.words[word] |= others.words[word]
    return tools


cdef inline void add_if(ToolSet* tools, bint condition, int tool) noexcept nogil:
    tools.words[tool >> 6] |= <uint64_t>(condition != 0) << (tool & 63)


cdef inline void remove_tool(ToolSet* tools, int tool) noexcept nogil:
    tools.words[tool >> 6] &= ~(<uint64_t>1 << (tool & 63))


cdef inline bint has_tool(const ToolSet* tools, int tool) noexcept nogil:
    return (tools.words[tool >> 6] >> (tool & 63)) & 1


cdef inline bint has_any(ToolSet tools) noexcept nogil:
    cdef uint64_t bits = 0
    cdef int word
    for word in range(TOOL_WORDS):
        bits |= tools.words[word]
    return bits != 0
