"""Where research tools set up their `slice_data`, and hand on their `history_data`.

The build includes every file of this folder in the decoder and in the search.
"""


cdef void prepare_tools(SliceContext* context) noexcept nogil:
    """Called once for each slice, after its references are set. `context.tools` is zero."""


cdef inline void update_tool_history(
    ToolHistory* history, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Called after each CU that has motion. The history is zero at the start of a row of CTUs."""
