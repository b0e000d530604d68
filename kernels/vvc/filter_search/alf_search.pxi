"""Tries filters on the CTUs' real samples, and lets each CTU choose among them."""


cdef enum:
    PROBING_SET = 12  # of the fixed sets, the one that helps most widely


cdef Cost _error_cost(const Scene* scene, const CtuView* view, Plane samples) noexcept nogil:
    cdef int shift = subsampling(view.component), column, row, x, y
    cdef int side = 64 if scene.weights == NULL else 8 >> shift
    cdef int64_t total = 0
    for row in range((view.height + side - 1) // side):
        for column in range((view.width + side - 1) // side):
            x, y = column * side, row * side
            total += <int64_t>dsp.sse(
                plane_at(samples, x, y).samples, samples.stride,
                plane_at(view.source, x, y).samples, view.source.stride, min(side, view.width - x),
                min(side, view.height - y),
            ) * weight_at(scene, view.area.left + (x << shift), view.area.top + (y << shift))
    return scaled(total, scene.worths[view.component], WORTH_SHIFT + WEIGHT_SHIFT)


cdef struct Candidate:
    # The filter of one part: a set for luma, an alternative for chroma, or CC-ALF's taps.
    const AlfFilterSet* luma
    const AlfFilter* chroma
    const int16_t* taps


cdef Candidate candidate_of(const AlfData* data, int part, int index) noexcept nogil:
    if part >= CB_CORRECTION:
        return Candidate(NULL, NULL, &data.corrections[part - CB_CORRECTION][index][0])
    return Candidate(&data.luma, &data.chroma[index], NULL)


cdef int candidate_count(const AlfData* data, int part) noexcept nogil:
    if part >= CB_CORRECTION:
        return data.correction_counts[part - CB_CORRECTION]
    return 1 if part == LUMA_PART else data.chroma_count


cdef Cost _filtered_cost(
    const Scene* scene, const CtuView* view, Candidate candidate
) noexcept nogil:
    cdef Sample[MAX_CTU_SIZE * MAX_CTU_SIZE] samples
    cdef Plane out = make_plane(samples, MAX_CTU_SIZE), read = view.input
    cdef int bit_depth = scene.picture.data.bit_depth
    if view.part == LUMA_PART:
        dsp.vvc.alf_luma(
            samples, out.stride, read.samples, read.stride, view.width, view.height, view.classes,
            candidate.luma, view.boundary, bit_depth,
        )
    elif view.part < CB_CORRECTION:
        dsp.vvc.alf_chroma(
            samples, out.stride, read.samples, read.stride, view.width, view.height,
            candidate.chroma, view.boundary, bit_depth,
        )
    else:
        copy_block(out, view.before, view.width, view.height)
        dsp.vvc.alf_across(
            samples, out.stride, read.samples, read.stride, view.width, view.height,
            candidate.taps, view.boundary, bit_depth,
        )
    return _error_cost(scene, view, out)


cdef void measure_filters(
    const Scene* scene, int part, const AlfData* data, Cost* changes
) noexcept nogil:
    """The change in each CTU's error, in a row for each filter that `data` has for the part."""
    cdef Sample[ALF_AREA] spare
    cdef CtuView view
    cdef Cost plain
    cdef int address, index
    for address in range(scene.ctu_count):
        view = view_of(scene, address, part, spare)
        plain = _error_cost(scene, &view, view.before)
        for index in range(candidate_count(data, part)):
            changes[index * scene.ctu_count + address] = (
                _filtered_cost(scene, &view, candidate_of(data, part, index)) - plain
            )


cdef Cost _change_by_fixed_set(const Scene* scene, const CtuView* view, int index) noexcept nogil:
    cdef Cost filtered = _filtered_cost(scene, view, Candidate(fixed_filter_set(index), NULL, NULL))
    return filtered - _error_cost(scene, view, view.before)


cdef void classify_luma(const Scene* scene, Cost* changes) noexcept nogil:
    """Finds the classes, and measures one fixed set while each CTU is at hand."""
    cdef Sample[ALF_AREA] spare
    cdef CtuView view
    cdef int address
    for address in range(scene.ctu_count):
        view = view_of(scene, address, LUMA_PART, spare)
        dsp.vvc.alf_classify(
            classes_of(scene, address), view.input.samples, view.input.stride, view.width,
            view.height, view.boundary, scene.picture.data.bit_depth,
        )
        changes[address] = _change_by_fixed_set(scene, &view, PROBING_SET)


cdef int _best_fixed_set(const int64_t* sums, int64_t worth, Cost* best) noexcept nogil:
    cdef int chosen = 0, choice, index, tap
    cdef const int64_t* own
    cdef Cost change
    cdef Fit fit
    memset(&fit, 0, sizeof(Fit))
    best[0] = INT64_MAX
    for choice in range(FIXED_SETS):
        change = 0
        for index in range(ALF_CLASSES):
            own = sums + index * LINEAR_SUMS
            if own[LINEAR_SUMS - 1]:
                for tap in range(MOST_TAPS):
                    fit.values[tap] = FIXED_FILTERS[FIXED_FILTER_CHOICES[choice][index]][tap]
                change += change_by_fit(own, shape_of(LUMA_PART, False), &fit, worth)
        if change < best[0]:
            best[0], chosen = change, choice
    return chosen


cdef void survey_luma(const Scene* scene, int64_t* totals, Cost* changes) noexcept nogil:
    """Sums for linear filters, and measures each CTU's best fixed set."""
    cdef Shape linear = shape_of(LUMA_PART, False)
    cdef int64_t[ALF_CLASSES * LINEAR_SUMS] sums
    cdef Sample[ALF_AREA] spare
    cdef CtuView view
    cdef int address, index
    for address in range(scene.ctu_count):
        view = view_of(scene, address, LUMA_PART, spare)
        memset(sums, 0, sizeof(sums))
        gather_sums(scene, &view, linear, 1, sums)
        for index in range(ALF_CLASSES * LINEAR_SUMS):
            totals[index] += sums[index]
        scene.fixed_sets[address] = _best_fixed_set(sums, scene.worths[0], &changes[address])
        if changes[address] < 0:
            changes[address] = _change_by_fixed_set(scene, &view, scene.fixed_sets[address])


cdef void set_option(const Scene* scene, int address, int part, int option) noexcept nogil:
    """Option 0 is off. For luma, 1 is the CTU's best fixed set, and the slice's sets follow."""
    cdef AlfChoice* alf = &scene.picture.ctus[address].alf
    if part >= CB_CORRECTION:
        alf.corrections[part - CB_CORRECTION] = option
        return
    alf.is_on[part], alf.filters[part] = option != 0, max(option - 1, 0)
    if part == LUMA_PART:
        alf.filters[0] = FIXED_SETS + option - 2 if option > 1 else scene.fixed_sets[address]


cdef void _offer_options(SliceContext* context, AlfData* data, int part, int count) noexcept nogil:
    """Makes a copy of the slice code one part alone, with this many filters."""
    cdef int index
    for index in range(3):
        context.parameters.uses_alf[index] = index == part
    for index in range(2):
        context.corrections[index] = data if index == part - CB_CORRECTION else NULL
        data.correction_counts[index] = count
    context.luma_filter_count, context.chroma_filters, data.chroma_count = count - 1, data, count


cdef Cost choose_options(
    const Scene* scene, int part, const Cost* changes, int count, uint8_t* options
) noexcept nogil:
    """Chooses among off and `count` rows of changes. It overwrites the CTUs' choices for ALF."""
    cdef SliceContext context = scene.context[0]
    cdef AlfData offered
    cdef Meter meter
    cdef BinCoder coder
    cdef Site site
    cdef Cost total = 0, cost, best
    cdef int address, option
    _offer_options(&context, &offered, part, count)
    start_meter(&meter, scene)
    for address in range(scene.ctu_count):
        site, best = site_of(scene, address), INT64_MAX
        for option in range(count + 1):
            set_option(scene, address, part, option)
            coder = counting_coder(&meter.rates)
            code_alf(&coder, &context, &site, &scene.picture.ctus[address].alf)
            cost = coder.bits + (changes[(option - 1) * scene.ctu_count + address] if option else 0)
            if cost < best:
                best, options[address] = cost, option
        set_option(scene, address, part, options[address])
        coder = adapting_coder(&meter)
        code_alf(&coder, &context, &site, &scene.picture.ctus[address].alf)
        update_rates(&meter)
        total += best
    return total


cdef void filter_picture(const Scene* scene) noexcept nogil:
    """Applies the CTUs' present choices to SAO's output, whatever was applied before."""
    cdef const PictureData* data = scene.picture.data
    cdef int component, shift
    for component in range(data.component_count):
        shift = subsampling(component)
        copy_block(
            data.samples.planes[component], scene.offset.planes[component], data.width >> shift,
            data.height >> shift,
        )
    filter_lines(scene.picture, apply_alf, 0, data.height, &scene.offset, &data.samples)
