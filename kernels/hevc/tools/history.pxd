# Keeps the history up to date: DDV's vector, and the table of recent motion (H.266 8.5.2.16).


cdef inline void _remember(History* history, const Motion* motion) noexcept nogil:
    """Makes the motion the newest entry, at the expense of its twin or else of the oldest."""
    cdef int length = sizeof(history.hmvp.recent) // sizeof(Motion)
    cdef int index, dropped = 0 if history.hmvp.count == length else history.hmvp.count
    for index in range(history.hmvp.count):
        if same_motion(motion, &history.hmvp.recent[index]):
            dropped = index
    history.hmvp.count = max(history.hmvp.count, dropped + 1)
    for index in range(dropped, history.hmvp.count - 1):
        history.hmvp.recent[index] = history.hmvp.recent[index + 1]
    history.hmvp.recent[history.hmvp.count - 1] = motion[0]


cdef inline void remember_parts(History* history, const CodingUnit* cu, int count) noexcept nogil:
    cdef int part
    for part in range(count):
        if cu.parts[part].motion.layout == UNIFORM:
            _remember(history, &cu.parts[part].motion)


cdef inline void update_history(
    const SliceContext* context, const CodingUnit* cu, History* history
) noexcept nogil:
    if context.tools.disparity.is_derived:
        history.ddv.vector = cu.tools.disparity.unrefined
    if is_on(context, TOOL_HMVP) and cu.mode != MODE_INTRA:
        remember_parts(history, cu, part_count(cu.partition))


cdef inline void restart_history(History* history) noexcept nogil:
    """Clears the history for a slice, tile or CTU row. DDV's vector lasts through a picture."""
    cdef MotionVector vector = history.ddv.vector
    memset(history, 0, sizeof(History))
    history.ddv.vector = vector
