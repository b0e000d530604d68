"""Lets a picture read the finished CTU rows of others, which other threads are still decoding."""


cdef enum:
    # Luma lines below a displaced block that the interpolation of any component stays within.
    FILTER_REACH = 8
    ALL_LINES = 0x7FFFFFFF


cdef class RowProgress:
    cdef Rows rows

    def __cinit__(self):
        start_progress(&self.rows.progress)

    def __dealloc__(self):
        end_progress(&self.rows.progress)

    def end(self, *, bint is_whole):
        self.rows.final_lines = ALL_LINES if is_whole else self.rows.progress.lines
        publish_lines(&self.rows.progress, ALL_LINES)

    def wait(self):
        cdef int lines
        with nogil:
            lines = _await_rows(&self.rows, ALL_LINES)
        if lines < ALL_LINES:
            raise ValueError("a picture that it reads is damaged")


cdef int _await_rows(Rows* rows, int lines) noexcept nogil:
    """Returns the number of finished lines, which is below `lines` only after a failure."""
    cdef int published = await_lines(&rows.progress, lines)
    return rows.final_lines if published == ALL_LINES else published


cdef bint await_line(CtuDecoder* decoder, int y) noexcept nogil:
    """Waits until the awaited pictures can be read down to a luma line. False if one failed."""
    cdef int index, ready = ALL_LINES
    if y < decoder.awaited.ready_lines:
        return True
    for index in range(decoder.awaited.count):
        ready = min(ready, _await_rows(decoder.awaited.pictures[index], y + 1))
    if ready <= y:
        report_fault(&decoder.source, "a picture that it reads is damaged")
        return False
    decoder.awaited.ready_lines = ready
    return True


cdef inline bint await_prediction(CtuDecoder* decoder, const CodingUnit* cu) noexcept nogil:
    """Waits for the samples that an inter CU of plain HEVC is predicted from."""
    cdef const Motion* motion
    cdef int part, lowest = 0
    if decoder.awaited.ready_lines == ALL_LINES:
        return True
    for part in range(part_count(cu.partition)):
        motion = &cu.parts[part].motion
        lowest = max(lowest, motion.vectors[0].y, motion.vectors[1].y)
    return await_line(decoder, cu.y + (1 << cu.log2_size) + (lowest >> 4) + FILTER_REACH)
