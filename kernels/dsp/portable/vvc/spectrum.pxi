"""The encoder's way from a residual to coefficients in scan order, and back to their places."""


cdef int64_t energy(const int16_t* values, int count) noexcept nogil:
    cdef int64_t total = 0
    cdef int at
    for at in range(count):
        total += values[at] * values[at]
    return total


cdef inline void _analyse(
    int16_t* out, ptrdiff_t out_step, const int16_t* values, ptrdiff_t step, int size,
    const int16_t* basis, int count, int shift,
) noexcept nogil:
    cdef int[COEFFICIENT_STRIDE] sums
    cdef int at, position
    cdef int16_t even, odd
    for at in range(count):
        sums[at] = 0
    for position in range(0, size, 2):
        even, odd = values[position * step], values[(position + 1) * step]
        for at in range(count):
            sums[at] += even * basis[2 * at] + odd * basis[2 * at + 1]
        basis += 2 * count
    for at in range(count):
        out[at * out_step] = clip16(round_shift(sums[at], shift))


cdef void vvc_forward_transform(
    int16_t* coefficients, const int16_t* residual, int width, int height, int columns, int rows,
    const int16_t* basis_x, const int16_t* basis_y, int exponent, bint is_symmetric,
) noexcept nogil:
    cdef int16_t[MAX_BLOCK_SIZE * COEFFICIENT_STRIDE] halfway
    cdef int x, y
    for y in range(height):
        _analyse(
            &halfway[y * COEFFICIENT_STRIDE] if height > 1 else coefficients, 1,
            residual + y * width, 1, width, basis_x, columns, ANALYSIS_SHIFT - exponent,
        )
    for x in range(columns if height > 1 else 0):
        _analyse(
            coefficients + x, COEFFICIENT_STRIDE, &halfway[x], COEFFICIENT_STRIDE, height, basis_y,
            rows, ANALYSIS_SHIFT,
        )


cdef uint32_t scan_values(
    int16_t* out, const int16_t* values, ptrdiff_t stride, const uint16_t* places, int count,
    bint is_square,
) noexcept nogil:
    cdef int rank
    for rank in range(count):
        out[rank] = values[(places[rank] >> 5) * stride + (places[rank] & 31)]
    for rank in range(count, (count + 15) & -16):
        out[rank] = 0
    return energy(out, count)


cdef int find_last(const int16_t* values, int count, int threshold) noexcept nogil:
    cdef int rank = count - 1
    while rank >= 0 and abs(values[rank]) <= threshold:
        rank -= 1
    return rank


cdef int32_t place_group(
    int16_t* levels, ptrdiff_t stride, const int16_t* indices, const int16_t* values,
    const uint16_t* places, int count, bint is_square, const Gauge* gauge,
) noexcept nogil:
    cdef int rank, level, rebuilt, gain = 0
    for rank in range(count):
        level = indices[rank] >> (1 - gauge.is_dependent)
        levels[(places[rank] >> 5) * stride + (places[rank] & 31)] = (
            -level if values[rank] < 0 else level
        )
        rebuilt = round_shift(indices[rank] * gauge.unit, gauge.unit_shift)
        gain += rebuilt * (2 * abs(values[rank]) - rebuilt)
    return gain


cdef inline void _survey_group(
    Survey* out, const int16_t* values, int count, int factor, int shift, const int16_t* slopes
) noexcept nogil:
    cdef int[4] runs = [0, 0, 0, 0]
    cdef int at, knee, size
    for at in range(count):
        size = min(abs(values[at]), 65535 >> shift) * factor >> (16 - shift)
        for knee in range(KNEES):
            out.weighted += slopes[knee] * min(size, SURVEY_KNEES[knee])
        out.smallest += min(size, SURVEY_KNEES[0])
        runs[at >> 2] += min(size, RUN_KNEE)
    for at in range(4):
        out.weighted += slopes[KNEES] * min(runs[at], SURVEY_KNEES[KNEES])
    for at in range(0, 4, 2):
        out.weighted += slopes[KNEES + 1] * min(runs[at] + runs[at + 1], SURVEY_KNEES[KNEES + 1])
    out.energy += energy(values, count)
    out.count += count


cdef void survey(
    Survey* out, const int16_t* values, int count, int threshold, int factor, int shift,
    const int16_t* slopes,
) noexcept nogil:
    cdef int first, size
    out[0] = Survey(0, 0, 0, 0)
    for first in range(0, count, 16):
        size = min(count - first, 16)
        if first == 0 or find_last(values + first, size, threshold) >= 0:
            _survey_group(out, values + first, size, factor, shift, slopes)


cdef void install_vvc_spectrum(VvcDsp* table) noexcept:
    table.energy = energy
    table.forward_transform = vvc_forward_transform
    table.scan_values = scan_values
    table.find_last = find_last
    table.place_group = place_group
    table.survey = survey
