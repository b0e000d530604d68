"""The diagonal scans (6.5.3), and how a transform block is divided into groups of levels."""


cdef struct Scan:
    uint8_t xs[64]
    uint8_t ys[64]
    uint8_t ranks[64]  # by y * width + x


cdef struct Layout:
    # The part of a transform block that may hold levels.
    int log2_width
    int log2_height
    int log2_group_width
    int log2_group_height
    int group_size
    const Scan* groups
    const Scan* within


# By the log2 of the width and of the height.
cdef Scan[5][5] SCANS


cdef void _build_scans() noexcept:
    cdef int log2_width, log2_height, diagonal, x, count
    cdef Scan* scan
    for log2_width in range(5):
        for log2_height in range(min(5, 7 - log2_width)):
            scan, count = &SCANS[log2_width][log2_height], 0
            for diagonal in range((1 << log2_width) + (1 << log2_height)):
                for x in range(1 << log2_width):
                    if 0 <= diagonal - x < 1 << log2_height:
                        scan.xs[count], scan.ys[count] = x, diagonal - x
                        scan.ranks[((diagonal - x) << log2_width) + x] = count
                        count += 1


_build_scans()


cdef inline Layout layout_of(int log2_width, int log2_height) noexcept nogil:
    cdef Layout layout
    cdef int across = 2, down = 2
    if log2_width + log2_height < 4:
        across = down = 1
    elif log2_width < 2:
        across, down = log2_width, 4 - log2_width
    elif log2_height < 2:
        across, down = 4 - log2_height, log2_height
    layout.log2_width, layout.log2_height = log2_width, log2_height
    layout.log2_group_width, layout.log2_group_height = across, down
    layout.group_size = 1 << (across + down)
    layout.groups = &SCANS[log2_width - across][log2_height - down]
    layout.within = &SCANS[across][down]
    return layout


cdef inline int scan_rank(const Layout* layout, int x, int y) noexcept nogil:
    cdef int across = layout.log2_group_width, down = layout.log2_group_height
    cdef int columns = 1 << (layout.log2_width - across)
    cdef int group = layout.groups.ranks[(y >> down) * columns + (x >> across)]
    x, y = x & ((1 << across) - 1), y & ((1 << down) - 1)
    return group * layout.group_size + layout.within.ranks[(y << across) + x]


cdef inline int level_stride(int width) noexcept nogil:
    return min(width, MAX_CODED_SIZE)


cdef inline int context_bin_budget(const Layout* layout) noexcept nogil:
    return (7 << (layout.log2_width + layout.log2_height)) >> 2
