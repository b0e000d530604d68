"""Reads the levels of a block that skips the transform (7.3.11.12)."""


cdef struct SkippedReader:
    Layout layout
    bint is_differential
    int budget
    int16_t* levels
    int8_t signs[MAP_SIZE]  # -1, 0 or 1


cdef inline int _read_skipped_flags(
    BinSource* source, SkippedReader* reader, int8_t* sign, bint is_implied
) noexcept nogil:
    """The first pass over one level. Returns its size as far as that tells, and sets its sign."""
    cdef int left = (sign - 1)[0], above = sign[-MAP_STRIDE]
    cdef int neighbours = magnitude(left) + magnitude(above), leaning = left + above
    if not is_implied:
        reader.budget -= 1
        if not get_bin(source, SKIPPED_SIGNIFICANCE + neighbours):
            return 0
    cdef int model = skipped_sign_model(leaning, reader.is_differential)
    sign[0] = 1 - 2 * get_bin(source, model)
    reader.budget -= 2
    if not get_bin(source, SKIPPED_ABOVE_ONE + (3 if reader.is_differential else neighbours)):
        return 1
    reader.budget -= 1
    return 2 + get_bin(source, SKIPPED_PARITY)


cdef inline int _unmapped(int size, const int16_t* level, int x, int y, int width) noexcept nogil:
    """Undoes the mapping that gives the size of the larger neighbour the shortest code."""
    cdef int left = (level - 1)[0] if x else 0, above = level[-width] if y else 0
    cdef int likely = max(magnitude(left), magnitude(above))
    return likely if size == 1 and likely else size - (0 < size <= likely)


cdef void _read_skipped_group(
    BinSource* source, SkippedReader* reader, int left, int top
) noexcept nogil:
    cdef const Scan* scan = reader.layout.within
    cdef int count = reader.layout.group_size, width = 1 << reader.layout.log2_width
    cdef int8_t* signs = &reader.signs[MAP_ORIGIN + top * MAP_STRIDE + left]
    cdef int[16] sizes
    cdef int flagged = 0, extended = 0, seen = 0, rank, step, size, x, y
    cdef int8_t* sign
    cdef int16_t* level
    while flagged < count and reader.budget >= 4:
        sign = signs + scan.ys[flagged] * MAP_STRIDE + scan.xs[flagged]
        sizes[flagged] = _read_skipped_flags(
            source, reader, sign, flagged == count - 1 and not seen
        )
        seen |= sizes[flagged]
        flagged += 1
    while extended < count and reader.budget >= 4:
        for step in range(4):
            if sizes[extended] < 2 + 2 * step:
                break
            sizes[extended] += 2 * get_bin(source, SKIPPED_ABOVE_THREE + step)
            reader.budget -= 1
        extended += 1
    for rank in range(count):
        x, y = left + scan.xs[rank], top + scan.ys[rank]
        sign, level = &reader.signs[MAP_ORIGIN + y * MAP_STRIDE + x], reader.levels + y * width + x
        if rank >= flagged:
            size = get_remainder(source, 1)
            sign[0] = 1 - 2 * get_bypass(source, 1) if size else 0
        else:
            size = sizes[rank]
            if size >= (10 if rank < extended else 2):
                size += 2 * get_remainder(source, 1)
            if not reader.is_differential:
                size = _unmapped(size, level, x, y, width)
        level[0] = clip(sign[0] * size, INT16_MIN, INT16_MAX)


cdef void read_skipped_levels(
    BinSource* source, TransformBlock* block, Block area, bint is_differential
) noexcept nogil:
    cdef SkippedReader reader
    cdef Layout layout = layout_of(floor_log2(area.width), floor_log2(area.height))
    cdef int count = area.width * area.height // layout.group_size, group, x, y
    cdef uint64_t coded = 0  # a bit for each group, in rows of 8
    reader.layout, reader.is_differential, reader.levels = layout, is_differential, block.levels
    reader.budget = context_bin_budget(&layout)
    memset(block.levels, 0, area.width * area.height * sizeof(int16_t))
    memset(reader.signs, 0, (area.height + 2) * MAP_STRIDE)
    block.last, block.columns, block.rows = 0, area.width, area.height
    for group in range(count):
        x, y = layout.groups.xs[group], layout.groups.ys[group]
        if group == count - 1 and not coded or get_bin(source, skipped_group_model(coded, x, y)):
            coded |= <uint64_t>1 << (8 * y + x)
            _read_skipped_group(
                source, &reader, x << layout.log2_group_width, y << layout.log2_group_height
            )
