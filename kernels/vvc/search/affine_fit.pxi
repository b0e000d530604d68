"""Fits an affine model to a block by Gauss-Newton steps on the source's gradients.

Near a model, the squared error is a parabola in six terms: the vector at the block's centre, and
its change across and down, in the units of an AffineFlow. Once the parabola is known, any nearby
model can be costed without predicting a sample.
"""


cdef enum:
    TERMS = 6  # x and y of the centre, of the change across, and of the change down
    SAMPLE_SHIFT = 12  # a gradient times a term, shifted by this, is a change in samples
    FARTHEST_CENTRE = 1 << 13  # beyond these changes, the parabola says nothing
    FARTHEST_CHANGE = 1 << 8


cdef struct Curvature:
    int64_t values[TERMS][TERMS]


cdef struct Parabola:
    int64_t origin[TERMS]  # the model at which it was measured
    int64_t pull[TERMS]


# The directions in which the terms may move: all six, or as four parameters allow.
cdef int8_t[2][TERMS][TERMS] FREEDOMS = [
    [
        [1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 1, 0, 0, 1], [0, 0, 0, 1, -1, 0],
        [0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0],
    ],
    [
        [1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [0, 0, 1, 0, 0, 0], [0, 0, 0, 1, 0, 0],
        [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1],
    ],
]


cdef void measure_curvature(Search* search, Curvature* curvature) noexcept nogil:
    cdef Block block = search.blank.site.block
    cdef const Slopes* slopes
    cdef int64_t[3] places
    cdef int64_t product
    cdef int x, y, i, j
    memset(curvature, 0, sizeof(Curvature))
    for y in range(0, block.height, 4):
        for x in range(0, block.width, 4):
            slopes = slopes_at(search, block.x + x, block.y + y)
            places[0], places[1], places[2] = 1, x + 2 - block.width // 2, y + 2 - block.height // 2
            for i in range(3):
                for j in range(i, 3):
                    product = places[i] * places[j]
                    curvature.values[2 * i][2 * j] += product * slopes.across_squared
                    curvature.values[2 * i][2 * j + 1] += product * slopes.product
                    curvature.values[2 * i + 1][2 * j + 1] += product * slopes.down_squared
    for i in range(3):
        for j in range(i, 3):
            curvature.values[2 * i + 1][2 * j] = curvature.values[2 * i][2 * j + 1]
    for i in range(TERMS):
        for j in range(i):
            curvature.values[i][j] = curvature.values[j][i]


cdef inline void _terms_of(
    const MotionVector* corners, int points, Block block, int64_t* terms
) noexcept nogil:
    cdef AffineFlow flow = flow_of(corners, points, block.width, block.height)
    terms[0] = flow.start.x + flow.across.x * (block.width >> 1) + flow.down.x * (block.height >> 1)
    terms[1] = flow.start.y + flow.across.y * (block.width >> 1) + flow.down.y * (block.height >> 1)
    terms[2], terms[3], terms[4], terms[5] = flow.across.x, flow.across.y, flow.down.x, flow.down.y


cdef void predict_roughly(
    Search* search, const Phases* phases, const MotionVector* corners, int points, Bytes target,
    uint8_t* out, Parabola* parabola,
) noexcept nogil:
    """Predicts packed 4x4 sub-blocks, and measures the parabola unless that is NULL."""
    cdef Block block = search.blank.site.block
    cdef AffineFlow flow = flow_of(corners, points, block.width, block.height)
    cdef const Slopes* slopes
    cdef uint8_t[16] wanted, found
    cdef MotionVector exact, vector
    cdef Bytes samples
    cdef int x, y, i, across, down
    cdef int16_t error
    cdef int64_t pull_x, pull_y
    if parabola != NULL:
        _terms_of(corners, points, block, parabola.origin)
        memset(parabola.pull, 0, sizeof(parabola.pull))
    for y in range(0, block.height, 4):
        for x in range(0, block.width, 4):
            exact.x = flow.start.x + flow.across.x * (x + 2) + flow.down.x * (y + 2)
            exact.y = flow.start.y + flow.across.y * (x + 2) + flow.down.y * (y + 2)
            vector = make_vector((exact.x + 256) >> 9 << 2, (exact.y + 256) >> 9 << 2)
            samples = displaced_bytes(phases, make_block(block.x + x, block.y + y, 4, 4), vector)
            for i in range(4):
                memcpy(&found[4 * i], samples.samples + i * samples.stride, 4)
                memcpy(out + (y + i) * block.width + x, &found[4 * i], 4)
            if parabola == NULL:
                continue
            for i in range(4):
                memcpy(&wanted[4 * i], target.samples + (y + i) * target.stride + x, 4)
            slopes, across, down = slopes_at(search, block.x + x, block.y + y), 0, 0
            for i in range(16):
                error = wanted[i] - found[i]
                across += error * slopes.across[i]
                down += error * slopes.down[i]
            # The error was measured at the nearest quarter sample, and not at the model's vector.
            exact = make_vector((vector.x << 7) - exact.x, (vector.y << 7) - exact.y)
            pull_x = (<int64_t>across << SAMPLE_SHIFT) + (
                <int64_t>slopes.across_squared * exact.x + <int64_t>slopes.product * exact.y
            )
            pull_y = (<int64_t>down << SAMPLE_SHIFT) + (
                <int64_t>slopes.product * exact.x + <int64_t>slopes.down_squared * exact.y
            )
            parabola.pull[0] += pull_x
            parabola.pull[1] += pull_y
            parabola.pull[2] += pull_x * (x + 2 - block.width // 2)
            parabola.pull[3] += pull_y * (x + 2 - block.width // 2)
            parabola.pull[4] += pull_x * (y + 2 - block.height // 2)
            parabola.pull[5] += pull_y * (y + 2 - block.height // 2)


cdef inline int64_t _farthest(int term) noexcept nogil:
    return FARTHEST_CENTRE if term < 2 else FARTHEST_CHANGE


cdef bint error_change(
    const Curvature* curvature, const Parabola* parabola, const MotionVector* corners, int points,
    Block block, int64_t* change,
) noexcept nogil:
    """How a model's squared error differs from that at the origin, if it is near enough to say."""
    cdef int64_t[TERMS] moves
    cdef int64_t total = 0, row
    cdef int i, j
    _terms_of(corners, points, block, moves)
    for i in range(TERMS):
        moves[i] -= parabola.origin[i]
        if not -_farthest(i) <= moves[i] <= _farthest(i):
            return False
    for i in range(TERMS):
        row = -2 * parabola.pull[i]
        for j in range(TERMS):
            row += curvature.values[i][j] * moves[j]
        total += (row >> 8) * moves[i]
    change[0] = total >> (2 * SAMPLE_SHIFT - 8)
    return True


cdef void move_to_lowest(
    const Curvature* curvature, const Parabola* parabola, int points, Block block,
    MotionVector* corners,
) noexcept nogil:
    """Finds the parabola's lowest point, along one freedom at a time. They are nearly at right
    angles, as the terms count from the centre.
    """
    cdef int64_t[TERMS] moves, rest, bent
    cdef const int8_t* freedom
    cdef int64_t slope, bend, step
    cdef int turn, index, i, j, corner, x, y
    memset(moves, 0, sizeof(moves))
    memcpy(rest, parabola.pull, sizeof(rest))
    for turn in range(3 * 2 * points):
        index = turn % (2 * points)
        freedom, slope, bend = FREEDOMS[points - 2][index], 0, 1
        for i in range(TERMS):
            bent[i] = 0
            for j in range(TERMS):
                bent[i] += curvature.values[i][j] * freedom[j]
            slope += rest[i] * freedom[i]
            bend += bent[i] * freedom[i]
        step = max(-_farthest(index) // 4, min(slope // bend, _farthest(index) // 4))
        for i in range(TERMS):
            moves[i] += step * freedom[i]
            rest[i] -= step * bent[i]
    for i in range(TERMS):
        moves[i] += parabola.origin[i]
    for corner in range(3):
        x = block.width // 2 if corner == TOP_RIGHT else -block.width // 2
        y = block.height // 2 if corner == BOTTOM_LEFT else -block.height // 2
        corners[corner] = limited_vector(
            round_shift(moves[0] + moves[2] * x + moves[4] * y, AFFINE_SHIFT),
            round_shift(moves[1] + moves[3] * x + moves[5] * y, AFFINE_SHIFT),
        )
