"""Keeps the history up to date: DDV's vector, and the table of recent motion (H.266 8.5.2.16)."""

from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport UNIFORM, Motion, same_motion
from viewlab.kernels.coding.units cimport (
    HISTORY_LENGTH, MODE_INTRA, CodingUnit, History, part_count
)


cdef inline void _remember(History* history, const Motion* motion) noexcept nogil:
    """Makes it the newest entry, at the expense of its twin or else of the oldest."""
    cdef int index, dropped = 0 if history.count == HISTORY_LENGTH else history.count
    for index in range(history.count):
        if same_motion(motion, &history.recent[index]):
            dropped = index
    history.count = max(history.count, dropped + 1)
    for index in range(dropped, history.count - 1):
        history.recent[index] = history.recent[index + 1]
    history.recent[history.count - 1] = motion[0]


cdef inline void remember_parts(History* history, const CodingUnit* cu, int count) noexcept nogil:
    cdef int part
    for part in range(count):
        if cu.parts[part].motion.layout == UNIFORM:
            _remember(history, &cu.parts[part].motion)


cdef inline void update_history(
    const SliceContext* context, const CodingUnit* cu, History* history
) noexcept nogil:
    if context.derives_disparity:
        history.derived_disparity = cu.disparity.unrefined
    if context.tools.hmvp and cu.mode != MODE_INTRA:
        remember_parts(history, cu, part_count(cu.partition))
