cdef enum:
    # The values of `tools.disparity`.
    DISPARITY_ZERO
    DISPARITY_GLOBAL
    DISPARITY_NBDV
    DISPARITY_DEPTH


cdef enum:
    # Where a CU's disparity vector came from.
    FROM_NOWHERE
    FROM_LEFT
    FROM_ABOVE
    FROM_FIRST_PICTURE
    FROM_SECOND_PICTURE
    FROM_DDV
    FROM_HEADER
    FROM_DEPTH


cdef void derive_disparity(const SliceContext* context, CodingUnit* cu) noexcept nogil


cdef inline bint uses_disparity(const ToolSet* tools) noexcept nogil:
    return (
        has_tool(tools, TOOL_INTER_VIEW_MOTION)
        or has_tool(tools, TOOL_RESIDUAL_PREDICTION)
        or has_tool(tools, TOOL_SYNTHESIS_PREDICTION)
    )
