"""The sample work of DMVR (H.266, 8.5.3) and of BDOF (8.5.6.5)."""


cdef enum:
    REFINED_SIZE = 16
    SEARCHED_SIZE = REFINED_SIZE + 4
    FLOW_STRIDE = REFINED_SIZE + 2
    LARGEST_FLOW = 15


cdef struct Gradients:
    int16_t across[REFINED_SIZE * REFINED_SIZE]
    int16_t down[REFINED_SIZE * REFINED_SIZE]


cdef void _bilinear(
    int16_t* out, const Sample* samples, ptrdiff_t stride, const int32_t* phases, int width,
    int height, int bit_depth,
) noexcept nogil:
    """Interpolates a block and two samples all round it, at 10 bits."""
    cdef int x, y, phase_x = phases[0], phase_y = phases[1]
    cdef const Sample* line
    cdef int16_t* row
    for y in range(height + 5):
        line, row = samples + (y - 2) * stride - 2, out + y * SEARCHED_SIZE
        for x in range(width + 4):
            row[x] = round_shift((16 - phase_x) * line[x] + phase_x * line[x + 1], bit_depth - 6)
    for x in range((height + 4) * SEARCHED_SIZE):
        out[x] = round_shift((16 - phase_y) * out[x] + phase_y * out[x + SEARCHED_SIZE], 4)


cdef inline uint32_t _mirrored_cost(
    const int16_t* a, const int16_t* b, int place, int width, int height
) noexcept nogil:
    cdef int x, y, total = 0, step = (place // 5 - 2) * SEARCHED_SIZE + place % 5 - 2
    a += 2 * SEARCHED_SIZE + 2 + step
    b += 2 * SEARCHED_SIZE + 2 - step
    for y in range(0, height, 2):
        for x in range(width):
            total += abs(a[y * SEARCHED_SIZE + x] - b[y * SEARCHED_SIZE + x])
    return total


cdef int compare_mirrored(
    uint32_t* costs, const Sample* a, ptrdiff_t a_stride, const Sample* b, ptrdiff_t b_stride,
    const int32_t* phases, int width, int height, int bit_depth,
) noexcept nogil:
    cdef int16_t[2][(SEARCHED_SIZE + 1) * SEARCHED_SIZE] areas
    cdef int place
    _bilinear(areas[0], a, a_stride, phases, width, height, bit_depth)
    _bilinear(areas[1], b, b_stride, phases + 2, width, height, bit_depth)
    costs[12] = _mirrored_cost(areas[0], areas[1], 12, width, height)
    costs[12] -= costs[12] >> 2
    if costs[12] < <uint32_t>(width * height):
        return 0
    for place in range(25):
        if place != 12:
            costs[place] = _mirrored_cost(areas[0], areas[1], place, width, height)
    return 1


cdef void _find_gradients(
    Gradients* out, const int16_t* block, const Sample* nearest, ptrdiff_t stride, int width,
    int height, int bit_depth,
) noexcept nogil:
    cdef int16_t[FLOW_STRIDE * FLOW_STRIDE] bordered
    cdef int16_t* row
    cdef int x, y, scaled
    for y in range(-1, height + 1):
        row = &bordered[(y + 1) * FLOW_STRIDE + 1]
        for x in range(-1, width + 1):
            scaled = nearest[y * stride + x] << (INTERPOLATION_BITS - bit_depth)
            row[x] = (scaled - INTERPOLATION_BIAS) >> GRADIENT_SHIFT
        for x in range(width if 0 <= y < height else 0):
            row[x] = block[y * width + x] >> GRADIENT_SHIFT
    for y in range(height):
        row = &bordered[(y + 1) * FLOW_STRIDE + 1]
        for x in range(width):
            out.across[y * width + x] = row[x + 1] - row[x - 1]
            out.down[y * width + x] = row[x + FLOW_STRIDE] - row[x - FLOW_STRIDE]


cdef inline int _flow(int correlation, int energy) noexcept nogil:
    return clip(correlation >> floor_log2(energy), -LARGEST_FLOW, LARGEST_FLOW) if energy else 0


cdef (int, int) _find_flow(
    const int16_t* a, const int16_t* b, const Gradients* gradients, int left, int top, int width,
    int height,
) noexcept nogil:
    """The flow of one 4x4 block, from the 6x6 samples round it."""
    cdef int x, y, at, across, down, difference, flow_x
    cdef int energy_x = 0, energy_y = 0, cross = 0, pull_x = 0, pull_y = 0
    for y in range(top - 1, top + 5):
        for x in range(left - 1, left + 5):
            at = clip(y, 0, height - 1) * width + clip(x, 0, width - 1)
            across = (gradients[0].across[at] + gradients[1].across[at]) >> 1
            down = (gradients[0].down[at] + gradients[1].down[at]) >> 1
            difference = (b[at] >> 4) - (a[at] >> 4)
            energy_x += abs(across)
            energy_y += abs(down)
            cross += sign(down) * across
            pull_x += sign(across) * difference
            pull_y += sign(down) * difference
    flow_x = _flow(4 * pull_x, energy_x)
    return flow_x, _flow(4 * pull_y - (flow_x * cross >> 1), energy_y)


cdef void average_by_flow(
    Sample* out, ptrdiff_t out_stride, const int16_t* a, const int16_t* b, const Sample* nearest_a,
    ptrdiff_t a_stride, const Sample* nearest_b, ptrdiff_t b_stride, int width, int height,
    int bit_depth,
) noexcept nogil:
    cdef Gradients[2] gradients
    cdef int left, top, x, y, at, flow_x, flow_y, total, shift = INTERPOLATION_BITS + 1 - bit_depth
    _find_gradients(&gradients[0], a, nearest_a, a_stride, width, height, bit_depth)
    _find_gradients(&gradients[1], b, nearest_b, b_stride, width, height, bit_depth)
    for top in range(0, height, 4):
        for left in range(0, width, 4):
            flow_x, flow_y = _find_flow(a, b, gradients, left, top, width, height)
            for y in range(top, top + 4):
                for x in range(left, left + 4):
                    at = y * width + x
                    total = a[at] + b[at] + 2 * INTERPOLATION_BIAS
                    total += flow_x * (gradients[0].across[at] - gradients[1].across[at])
                    total += flow_y * (gradients[0].down[at] - gradients[1].down[at])
                    out[y * out_stride + x] = clip_sample(round_shift(total, shift), bit_depth)


cdef void install_vvc_refinement(VvcDsp* table) noexcept:
    table.compare_mirrored = compare_mirrored
    table.average_by_flow = average_by_flow
