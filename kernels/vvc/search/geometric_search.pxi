"""Offers geometric partitions (GPM).

Each candidate's error is summed over a grid of 8x8 cells. Running sums along the grid's rows then
give its error on either side of all 64 lines, with eight subtractions for each.
"""


cdef enum:
    PARTITIONS = 64
    GRID = 8
    LANES = 8  # for the candidates, as a length that the compiler vectorises


cdef struct CellRun:
    uint8_t start
    uint8_t end


# The cells of each row that lie in the first part, by the log2 of the width and height, from 8.
cdef CellRun[4][4][PARTITIONS][GRID] FIRST_PARTS


cdef void _find_first_parts(int width, int height, int partition, CellRun* runs) noexcept:
    cdef Line line = partition_line(partition, width, height)
    cdef int row, column, count
    for row in range(GRID):
        count = 0
        for column in range(GRID):
            count += 2 * line.start + line.step_y * ((2 * row + 1) * height // GRID - 1) + (
                line.step_x * ((2 * column + 1) * width // GRID - 1)
            ) > 0
        runs[row] = CellRun(GRID - count, GRID) if line.step_x > 0 else CellRun(0, count)


cdef void _find_all_first_parts() noexcept:
    cdef int across, down, partition
    for across in range(4):
        for down in range(4):
            for partition in range(PARTITIONS):
                _find_first_parts(
                    8 << across, 8 << down, partition, FIRST_PARTS[across][down][partition]
                )


_find_all_first_parts()


cdef struct RunningErrors:
    int32_t sums[GRID][GRID + 1][LANES]  # by row, by the cells so far, and by candidate
    int32_t totals[LANES]


cdef void _sum_errors(
    const Search* search, const Motion* motion, int lane, RunningErrors* errors
) noexcept nogil:
    cdef Block block = search.blank.site.block
    cdef int side = first_list(motion), width = block.width, lines = block.height // GRID
    cdef Bytes source = source_bytes(search)
    cdef Bytes found = displaced_bytes(phases_of(search, motion, side), block, motion.vectors[side])
    cdef uint16_t[MAX_TB_SIZE] columns
    cdef const uint8_t* a
    cdef const uint8_t* b
    cdef int row, y, x, cell, total, cell_width = width // GRID
    for row in range(GRID):
        memset(columns, 0, sizeof(columns))
        for y in range(row * lines, (row + 1) * lines):
            a, b = bytes_at(source, 0, y).samples, bytes_at(found, 0, y).samples
            for x in range(width):
                columns[x] += <uint8_t>(max(a[x], b[x]) - min(a[x], b[x]))
        total = 0
        for cell in range(GRID):
            for x in range(cell * cell_width, (cell + 1) * cell_width):
                total += columns[x]
            errors.sums[row][cell + 1][lane] = total
        errors.totals[lane] += total


cdef void _rank_partitions(
    const Search* search, const RunningErrors* errors, const int* indices, int count,
    Ranking* ranking,
) noexcept nogil:
    """Ranks each line with its best two candidates, as 64 * partition + 8 * first + second."""
    cdef Block block = search.blank.site.block
    cdef int bit = (ONE_BIT << 8) // search.prices.byte_worth + 1  # as a SAD
    cdef const CellRun* runs
    cdef int32_t[LANES] inside
    cdef int partition, row, lane, first, second, outside, entry
    for partition in range(PARTITIONS):
        runs = FIRST_PARTS[floor_log2(block.width) - 3][floor_log2(block.height) - 3][partition]
        memset(inside, 0, sizeof(inside))
        for row in range(GRID):
            for lane in range(LANES):
                inside[lane] += (
                    errors.sums[row][runs[row].end][lane] - errors.sums[row][runs[row].start][lane]
                )
        first = second = INT32_MAX
        for lane in range(count):
            first = min(first, 8 * (inside[lane] + bit * indices[lane]) + indices[lane])
            outside = errors.totals[lane] - inside[lane]
            second = min(second, 8 * (outside + bit * indices[lane]) + indices[lane])
        if (first ^ second) & 7:
            entry = 64 * partition + 8 * (first & 7) + (second & 7)
            rank(ranking, (first >> 3) + (second >> 3), entry)


cdef void offer_geometric_partitions(Search* search) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef const Effort* effort = search.effort
    cdef CodingUnit cu = merged_cu(search, MERGED_GEOMETRICALLY, 0)
    cdef Motion[MAX_MERGE_CANDIDATES] motions
    cdef int[MAX_MERGE_CANDIDATES] indices
    cdef RunningErrors errors
    cdef Ranking ranking
    cdef int count = 0, index, earlier, place, entry
    if not effort.gpm_trials or not may_split_geometrically(context, cu.site.block):
        return
    memset(&errors, 0, sizeof(errors))
    for index in range(context.sequence.max_num_gpm_merge_cand):
        motions[count], indices[count] = geometric_candidate(&search.merge, index), index
        for earlier in range(count):
            if same_motion(&motions[earlier], &motions[count]):
                break
        else:
            _sum_errors(search, &motions[count], count, &errors)
            count += 1
    start_ranking(&ranking, effort.gpm_trials)
    _rank_partitions(search, &errors, indices, count, &ranking)
    for place in range(ranking.count):
        entry = ranking.entries[place]
        cu.syntax.partition = entry >> 6
        cu.syntax.candidates[0], cu.syntax.candidates[1] = entry >> 3 & 7, entry & 7
        take_merge_candidate(context, &cu, &search.merge)
        if not is_within(make_offer(search, &cu), search.offered.costs[0], effort.gpm_margin):
            return
