"""Describes a split in integers, from what the search has found and from sums over the source."""


cdef enum:
    FEATURE_COUNT = 39
    HIGHEST_FEATURE = 1 << 24  # up to which a library's 32-bit floats hold every integer
    NOTHING = -1


cdef Features _blank
FEATURE_NAMES = tuple(<object>_blank)
assert len(FEATURE_NAMES) == FEATURE_COUNT == sizeof(Features) // sizeof(int32_t)


cdef struct Texture:
    # Means over a block of the source, in 16ths.
    int mean
    int variance
    int gradients[2]


cdef inline Block _within(const Course* course, Block block) noexcept nogil:
    block.width = min(block.width, course.width - block.x)
    block.height = min(block.height, course.height - block.y)
    return block


cdef void _measure_source(Course* course, Bytes source) noexcept nogil:
    """Sums down each column first, in runs that the compiler turns into vector code."""
    cdef uint32_t[64] squares
    cdef uint16_t[64] totals, across, down
    cdef SourceCell* cell = course.cells
    cdef const uint8_t* line
    cdef const uint8_t* above
    cdef int left, top, x, y, count
    for top in range(0, course.height, 4):
        for left in range(0, course.width, 64):
            count = min(course.width - left, 64)
            for x in range(64):
                squares[x] = totals[x] = across[x] = down[x] = 0
            for y in range(top, top + 4):
                line = source.samples + y * source.stride + left
                above = line - source.stride if y else line
                for x in range(count):
                    totals[x] += line[x]
                    squares[x] += <uint16_t>(line[x] * line[x])
                    down[x] += max(line[x], above[x]) - min(line[x], above[x])
                for x in range(left == 0, count):
                    across[x] += max(line[x], line[x - 1]) - min(line[x], line[x - 1])
            for x in range(0, count, 4):
                cell.squares = squares[x] + squares[x + 1] + squares[x + 2] + squares[x + 3]
                cell.total = totals[x] + totals[x + 1] + totals[x + 2] + totals[x + 3]
                cell.gradients[0] = across[x] + across[x + 1] + across[x + 2] + across[x + 3]
                cell.gradients[1] = down[x] + down[x + 1] + down[x + 2] + down[x + 3]
                cell += 1


cdef Texture _texture_of(const Course* course, Block block) noexcept nogil:
    cdef int x, y, columns = block.width >> 2, count = columns * (block.height >> 2)
    cdef int64_t squares = 0, total = 0
    cdef int across = 0, down = 0
    cdef const SourceCell* cells
    cdef Texture texture
    for y in range(block.y >> 2, (block.y + block.height) >> 2):
        cells = course.cells + y * (course.width >> 2) + (block.x >> 2)
        for x in range(columns):
            squares, total = squares + cells[x].squares, total + cells[x].total
            across, down = across + cells[x].gradients[0], down + cells[x].gradients[1]
    texture.mean = total // count
    texture.variance = (16 * count * squares - total * total) // (16 * count * count)
    texture.gradients[0], texture.gradients[1] = across // count, down // count
    return texture


cdef inline int _part_count(int split) noexcept nogil:
    return 4 if split == IN_QUARTERS else 3 if split >= IN_THREE_ROWS else 2


cdef Block _part_of(Block block, int split, int part) noexcept nogil:
    cdef int start = 2 * part, quarters = 2
    if split == IN_QUARTERS:
        return make_block(
            block.x + (part & 1) * block.width // 2, block.y + (part >> 1) * block.height // 2,
            block.width // 2, block.height // 2,
        )
    if split >= IN_THREE_ROWS:
        start, quarters = (1 << part) - 1, 1 + (part == 1)
    if split & 1:
        block.x, block.width = block.x + start * block.width // 4, quarters * block.width // 4
    else:
        block.y, block.height = block.y + start * block.height // 4, quarters * block.height // 4
    return block


cdef int64_t _error_of(const NodeFacts* facts, Block part) noexcept nogil:
    cdef int x, y, left = part.x - facts.block.x, top = part.y - facts.block.y
    cdef int64_t total = 0
    cdef Plane source, rebuilt
    for y in range(top, top + part.height, 64):
        for x in range(left, left + part.width, 64):
            source, rebuilt = plane_at(facts.source, x, y), plane_at(facts.rebuilt, x, y)
            total += dsp.sse(
                source.samples, source.stride, rebuilt.samples, rebuilt.stride,
                min(part.width, 64), min(part.height, 64),
            )
    return total


cdef inline int _scaled(int64_t value, int64_t factor, int64_t divisor) noexcept nogil:
    """A quotient within the range of features. No factor is above 2 ** 16."""
    if value < 0 or divisor < 0:
        return NOTHING
    return min(min(value, <int64_t>1 << 46) * factor // max(divisor, 1), HIGHEST_FEATURE)


cdef void _describe_parts(
    const Course* course, const NodeFacts* facts, int split, int mean, Features* out
) noexcept nogil:
    """How unlike each other the parts are, in the source and in the error of the unsplit CU."""
    cdef int index, share, variances = 0, gradients = 0, gradient
    cdef int least_variance = HIGHEST_FEATURE, least_gradient = HIGHEST_FEATURE
    cdef int64_t error, errors = 0, peak = 0, low = 0, first = 0, between = 0
    cdef Texture texture
    cdef Block part
    for index in range(_part_count(split)):
        part = _part_of(facts.block, split, index)
        share, texture = out.area // (part.width * part.height), _texture_of(course, part)
        gradient = texture.gradients[0] + texture.gradients[1]
        between += (texture.mean - mean) * (texture.mean - mean) // share
        variances = max(variances, texture.variance)
        least_variance = min(least_variance, texture.variance)
        gradients, least_gradient = max(gradients, gradient), min(least_gradient, gradient)
        error = _error_of(facts, part)
        errors += error
        if index == 0:
            first = low = error * share
        peak, low = max(peak, error * share), min(low, error * share)
    out.variance_between = _scaled(between, 1000, 16 * (out.variance + 16))
    out.variance_contrast = _scaled(least_variance + 16, 1000, variances + 16)
    out.gradient_contrast = _scaled(least_gradient + 16, 1000, gradients + 16)
    out.error_peak, out.error_low = _scaled(peak, 1000, errors), _scaled(low, 1000, errors)
    out.error_first = _scaled(first, 1000, errors)


cdef inline int _halvings(int side, int neighbour) noexcept nogil:
    return floor_log2(side) - floor_log2(neighbour) if neighbour else 0


cdef void _describe(
    const Course* course, const NodeFacts* facts, int split, Features* out
) noexcept nogil:
    cdef Block block = facts.block
    cdef int64_t cost = facts.costs[UNSPLIT]
    cdef bint is_vertical = split & 1
    memset(out, 0, sizeof(Features))
    out.split, out.width, out.height = split, block.width, block.height
    out.area = block.width * block.height
    out.cut_side = block.width if is_vertical else block.height
    out.quad_depth, out.mtt_depth, out.qp = facts.quad_depth, facts.mtt_depth, facts.qp
    out.reference_distance, out.parent_split = facts.reference_distance, facts.parent_split
    out.is_chroma, out.is_depth = facts.is_chroma, facts.is_depth
    if cost < 0:
        return
    out.mode, out.has_residual = facts.mode, facts.has_residual
    out.cost, out.bits = _scaled(cost, 16, course.bit), _scaled(facts.rate, 16, course.bit)
    out.promise = _scaled(facts.promise, 16, course.bit)
    out.error_density = _scaled(max(out.cost - out.bits, 0), 256, out.area)
    out.bit_density = _scaled(out.bits, 256, out.area)
    out.visits, out.earlier_split = facts.visits, facts.earlier_split
    out.parent_ratio = _scaled(cost, 1000 * (facts.parent_area // out.area), facts.parent_cost)
    out.best_split, out.best_ratio = facts.best_split, _scaled(facts.best, 1000, cost)
    out.ceiling_ratio = HIGHEST_FEATURE
    if facts.ceiling >= 0:
        out.ceiling_ratio = _scaled(facts.ceiling, 1000, facts.best)
    out.quad_ratio = _scaled(facts.costs[IN_QUARTERS], 1000, facts.best)
    out.same_way_ratio = _scaled(facts.costs[IN_TWO_ROWS + is_vertical], 1000, facts.best)
    out.other_way_ratio = _scaled(facts.costs[IN_TWO_COLUMNS - is_vertical], 1000, facts.best)
    cdef int[2] cuts = [
        _halvings(block.height, facts.left_height), _halvings(block.width, facts.above_width)
    ]
    out.neighbour_cuts, out.other_neighbour_cuts = cuts[is_vertical], cuts[not is_vertical]
    cdef Texture texture = _texture_of(course, block)
    out.variance, out.gradient = texture.variance, texture.gradients[0] + texture.gradients[1]
    out.gradient_share = _scaled(texture.gradients[not is_vertical] + 8, 1000, out.gradient + 16)
    _describe_parts(course, facts, split, texture.mean, out)
