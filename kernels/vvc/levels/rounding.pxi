"""The quantiser with a dead zone, and the change of one level that hides a sign (7.4.12.11)."""


cdef enum:
    ROUNDING = (2 << UNIT_SHIFT) // 3  # a third of a step


cdef void round_values(Choice* choice, const Task* task) noexcept nogil:
    cdef int rank, index, size = task.order.layout.group_size
    choice.last, choice.groups = -1, 0
    memset(choice.indices, 0, max(task.count, size) * sizeof(int16_t))
    for rank in range(task.count):
        index = (units_of_value(task, task.spectrum.values[rank]) + ROUNDING) >> UNIT_SHIFT & -2
        if index:
            choice.indices[rank], choice.last = index, rank
            choice.groups |= <uint64_t>1 << (rank >> task.order.log2_group_size)


cdef inline Cost _cost_of_change(const Task* task, int value, int index, int change) noexcept nogil:
    """With a rough rate: a level that appears or vanishes counts for more than one that grows."""
    cdef int error = min(units_of_value(task, value) - (index << UNIT_SHIFT), 8 << UNIT_SHIFT)
    cdef int rate = 3 * ONE_BIT if min(index, index + change) == 0 else 5 * ONE_BIT // 4
    cdef Cost growth = change * ((change << UNIT_SHIFT) - 2 * error) * task.unit_cost
    return (growth >> UNIT_SHIFT) + (rate if change > 0 else -rate)


cdef void _hide_sign(
    int16_t* indices, const int16_t* values, int count, const Task* task
) noexcept nogil:
    """Makes the parity of a group's sum tell the sign of its first level, if that is hidden."""
    cdef int first = -1, last = 0, parity = 0, rank, change, best_rank = 0, best_change = 0
    cdef Cost cost, best = INT64_MAX
    for rank in range(count):
        if indices[rank]:
            first, last = rank if first < 0 else first, rank
            parity ^= indices[rank] >> 1 & 1
    if first < 0 or last - first <= 3 or parity == (values[first] < 0):
        return
    for rank in range(count):
        # A level before the first would bring its own sign to be hidden.
        if rank < first and (values[rank] < 0) != (values[first] < 0):
            continue
        for change in range(-2, 3, 4):
            if (2 if rank == first or rank == last else 0) <= indices[rank] + change < INT16_MAX:
                cost = _cost_of_change(task, values[rank], indices[rank], change)
                if cost < best:
                    best, best_rank, best_change = cost, rank, change
    indices[best_rank] += best_change


cdef void hide_signs(Choice* choice, const Task* task) noexcept nogil:
    cdef int first
    if task.order.layout.group_size < 16:
        return  # no two levels of such a group lie far enough apart
    for first in range(0, choice.last + 1, 16):
        if choice.groups >> (first >> 4) & 1:
            _hide_sign(
                &choice.indices[first], &task.spectrum.values[first],
                min(16, choice.last + 1 - first), task,
            )
