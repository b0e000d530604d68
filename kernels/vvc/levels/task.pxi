"""What the quantisers and the estimate need to know of a block."""

cdef Cost NO_LEVELS = INT64_MAX >> 1  # what a quantiser returns if it finds none


cdef struct Task:
    const Spectrum* spectrum
    const Order* order  # of the spectrum
    int count  # of the values that may get a level
    Block area
    bint is_chroma
    bint is_skipped
    Scaling scaling
    Gauge gauge
    int64_t worth
    Cost unit_cost  # of an error of one unit


cdef struct Choice:
    # The indices of a transformed block, in its spectrum's order.
    int last  # or -1
    uint64_t groups  # a bit for each whose indices are set
    int16_t indices[MAX_CODED_SIZE * MAX_CODED_SIZE]


cdef enum:
    _INVERSE_SHIFT = 28


# By whether the area is an odd power of two, and by levelScale: 256 times that scale as an
# orthonormal transform sees it, and its inverse.
cdef int[2][128][2] _UNITS


cdef void _build_units() noexcept:
    cdef int is_odd, step, scale
    for is_odd in range(2):
        for step in range(6):
            scale = LEVEL_SCALES[is_odd][step]
            _UNITS[is_odd][scale][0] = (square_root(scale * scale << (18 - is_odd)) + 1) >> 1
            _UNITS[is_odd][scale][1] = ((2 << _INVERSE_SHIFT) // _UNITS[is_odd][scale][0] + 1) >> 1


_build_units()


cdef inline int64_t shifted_down(int64_t value, int shift) noexcept nogil:
    return value >> shift if shift >= 0 else value << -shift


cdef void set_task(
    Task* task, const SliceContext* context, const CodingUnit* cu, int index, int component,
    const Spectrum* spectrum, int64_t worth,
) noexcept nogil:
    task.spectrum, task.order = spectrum, &ORDERS[spectrum.log2_width][spectrum.log2_height]
    task.area, task.is_chroma = transform_area(cu, index, component), component > 0
    task.is_skipped, task.worth = cu.units[index].blocks[component].skips_transform, worth
    task.count = task.order.count
    if cu.secondary and task.order.is_square and not task.is_skipped:
        # Chroma in a single tree must keep to these places too, though it does without LFNST.
        task.count = secondary_inputs(task.area)

    cdef Scaling scaling = scaling_of(context, cu, index, component)
    task.scaling = scaling
    cdef int log2_area = floor_log2(task.area.width * task.area.height), is_odd = 0
    cdef bint is_dependent = context.parameters.sh_dep_quant_used_flag and not task.is_skipped
    # The decoder multiplies by 16 * scale, and a plain level has two units.
    cdef int shift = scaling.shift + 8 - 4 + (not is_dependent)
    if not task.is_skipped:
        is_odd = log2_area & 1
        shift += 15 - context.sequence.bit_depth - ((log2_area + 1) >> 1)
    cdef int unit = _UNITS[is_odd][scaling.scale][0]
    task.unit_cost = shifted_down(worth * (unit * unit >> 8), 2 * shift - 8 + WORTH_SHIFT)
    shift -= spectrum.exponent
    task.gauge = Gauge(
        unit << max(-shift, 0), max(shift, 0), _UNITS[is_odd][scaling.scale][1],
        _INVERSE_SHIFT - UNIT_SHIFT - shift, is_dependent,
    )


cdef inline int value_of_units(const Task* task, int size) noexcept nogil:
    """The largest coefficient that is no larger than a size in units."""
    return min(<int64_t>size * task.gauge.unit >> (task.gauge.unit_shift + UNIT_SHIFT), INT16_MAX)


cdef inline int units_of_value(const Task* task, int value) noexcept nogil:
    cdef int size = magnitude(value) * task.gauge.inverse >> task.gauge.inverse_shift
    return min(size, LAST_BRACKET << UNIT_SHIFT)


cdef inline Cost cost_of_errors(int64_t errors, int64_t worth) noexcept nogil:
    """`errors` are squared, and may be too many to multiply at once."""
    return (errors >> WORTH_SHIFT) * worth + ((errors & 0xFFFF) * worth >> WORTH_SHIFT)


cdef inline Cost cost_without_levels(const Task* task) noexcept nogil:
    return cost_of_errors(task.spectrum.energy, task.worth)


cdef inline Cost cost_after_gain(const Task* task, int64_t gain) noexcept nogil:
    """The cost of the distortion once levels have lowered the values' squared error by `gain`."""
    cdef const Spectrum* spectrum = task.spectrum
    cdef int64_t energy = spectrum.kept_energy
    if not spectrum.is_whole:
        energy = max(energy, shifted_down(spectrum.energy, -2 * spectrum.exponent))
    return shifted_down(cost_of_errors(max(energy - gain, 0), task.worth), 2 * spectrum.exponent)
