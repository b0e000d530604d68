"""The motion of the latest CUs in a row of CTUs (8.5.2.16, 8.6.2.6)."""


cdef enum:
    HISTORY_SIZE = 5


cdef struct History:
    int count
    Motion entries[HISTORY_SIZE]  # the oldest first


cdef struct Histories:
    History inter
    History copies
    ToolHistory tools


cdef inline void restart_histories(Histories* histories) noexcept nogil:
    histories.inter.count = histories.copies.count = 0
    memset(&histories.tools, 0, sizeof(ToolHistory))


cdef inline void _remember(History* history, const Motion* motion) noexcept nogil:
    cdef int dropped = 0, i
    while dropped < history.count and not same_motion(&history.entries[dropped], motion):
        dropped += 1
    if dropped == HISTORY_SIZE:
        dropped = 0
    elif dropped == history.count:
        history.count += 1
    for i in range(dropped, history.count - 1):
        history.entries[i] = history.entries[i + 1]
    history.entries[history.count - 1] = motion[0]


cdef void update_histories(
    Histories* histories, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef Block block = cu.site.block
    cdef int level = context.sequence.log2_parallel_merge_level
    update_tool_history(&histories.tools, context, cu)
    if cu.mode == MODE_COPY and block.width * block.height > 16:
        _remember(&histories.copies, &cu.motion)
    elif (
        cu.mode == MODE_INTER
        and not has_sub_blocks(cu)
        and cu.syntax.kind != MERGED_GEOMETRICALLY
        and (block.x + block.width) >> level > block.x >> level
        and (block.y + block.height) >> level > block.y >> level
    ):
        _remember(&histories.inter, &cu.motion)
