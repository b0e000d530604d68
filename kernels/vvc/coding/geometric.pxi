"""Geometric partitions: the line, and the motion on its two sides (8.5.4, 8.5.7)."""


cdef struct Line:
    # start + x * step_x + y * step_y grows toward the first part, and is 0 on the line.
    int start
    int step_x
    int step_y


cdef Line partition_line(int partition, int width, int height) noexcept nogil:
    cdef int angle = LINE_ANGLES[partition], x = -width >> 1, y = -height >> 1
    cdef int distance = LINE_DISTANCES[partition] * (1 if angle < 16 else -1)
    cdef int sense = -1 if 13 <= angle <= 27 else 1
    cdef int cosine = sense * LINE_COSINES[angle], sine = sense * LINE_COSINES[(angle + 8) & 31]
    if angle & 15 == 8 or angle & 15 != 0 and height >= width:
        y += distance * height // 8
    else:
        x += distance * width // 8
    return Line((2 * x + 1) * cosine + (2 * y + 1) * sine, 2 * cosine, 2 * sine)


cdef inline Motion geometric_candidate(const MergeList* merge, int index) noexcept nogil:
    """One list of a merge candidate: that of the index's parity, if the candidate uses it."""
    cdef const Motion* candidate = &merge.candidates[index]
    cdef Motion motion = no_motion()
    copy_list(&motion, candidate, (index & 1) ^ (not uses_list(candidate, index & 1)))
    return motion


cdef void fill_geometric_field(const CodingUnit* cu, MotionField* field) noexcept nogil:
    """The motion that neighbours see. Near the line it joins both parts', if their lists differ."""
    cdef Line line = partition_line(cu.syntax.partition, cu.site.block.width, cu.site.block.height)
    cdef Motion joined = cu.motion
    cdef int x, y, side
    copy_list(&joined, &cu.second_motion, first_list(&cu.second_motion))
    field.log2_size, field.columns = 2, cu.site.block.width >> 2
    for y in range(cu.site.block.height >> 2):
        for x in range(field.columns):
            side = line.start + (4 * x + 2) * line.step_x + (4 * y + 2) * line.step_y
            field.cells[y * field.columns + x] = (
                joined if magnitude(side) < 32 else cu.motion if side > 0 else cu.second_motion
            )
