"""Chooses each CTU's sample adaptive offsets, and whether the slice uses them at all."""


cdef struct SaoBlock:
    # One CTU, or all of them together.
    OffsetErrors errors[3]
    OffsetPrices prices[3]  # in costs, shifted up by WORTH_SHIFT
    SaoOffsets own[3]  # the best that it could code itself


cdef void _add_errors(
    const Scene* scene, int component, int grouping, Bounds area, OffsetErrors* errors
) noexcept nogil:
    """Adds those of at most 64x64 of the component's samples."""
    cdef const PictureData* picture = scene.picture.data
    cdef int shift = subsampling(component), index
    cdef int32_t[BAND_COUNT] sums, counts
    # An edge class leaves out the samples that lack a neighbour at the picture's border.
    cdef int margin_x = grouping != BANDS and SAO_STEP_X[grouping] != 0
    cdef int margin_y = grouping != BANDS and SAO_STEP_Y[grouping] != 0
    cdef int left = max(area.left, margin_x), top = max(area.top, margin_y)
    cdef Plane source = plane_at(scene.source.planes[component], left, top)
    cdef Plane samples = plane_at(picture.samples.planes[component], left, top)
    (dsp.sao_band_statistics if grouping == BANDS else dsp.sao_edge_statistics)(
        sums, counts, source.samples, source.stride, samples.samples, samples.stride,
        min(area.right, (picture.width >> shift) - margin_x) - left,
        min(area.bottom, (picture.height >> shift) - margin_y) - top,
        picture.bit_depth if grouping == BANDS else grouping,
    )
    for index in range(BAND_COUNT if grouping == BANDS else 4):
        errors.sums[group_of(grouping, index)] += sums[index]
        errors.counts[group_of(grouping, index)] += counts[index]


cdef void _survey_ctu(const Scene* scene, int address, SaoBlock* block) noexcept nogil:
    cdef Bounds whole = patch_of(scene, address).whole, area
    cdef int weight = mean_weight(scene, whole), component, shift, grouping, x, y
    for component in range(scene.picture.data.component_count):
        block.prices[component] = OffsetPrices(
            min(scene.worths[component] * weight >> WEIGHT_SHIFT, 1 << 30),
            ONE_BIT << WORTH_SHIFT,
            (1 << (scene.picture.data.bit_depth - 5)) - 1,
        )
        shift = subsampling(component)
        for y in range(whole.top >> shift, whole.bottom >> shift, 64):
            for x in range(whole.left >> shift, whole.right >> shift, 64):
                area = Bounds(
                    x, y, min(x + 64, whole.right >> shift), min(y + 64, whole.bottom >> shift)
                )
                for grouping in range(GROUPINGS):
                    _add_errors(scene, component, grouping, area, &block.errors[component])


cdef void _pool_blocks(const SaoBlock* blocks, int count, SaoBlock* pool) noexcept nogil:
    """Sums the errors of a few CTUs. Those of many more might not fit."""
    cdef int index, component, group
    memset(pool, 0, sizeof(SaoBlock))
    memcpy(pool.prices, blocks[0].prices, sizeof(pool.prices))
    for index in range(min(count, 16)):
        for component in range(3):
            for group in range(GROUP_COUNT):
                pool.errors[component].sums[group] += blocks[index].errors[component].sums[group]
                pool.errors[component].counts[group] += (
                    blocks[index].errors[component].counts[group]
                )


cdef void _choose_own(SaoBlock* block, int first, int end) noexcept nogil:
    """Chooses the offsets of luma, or of both chroma components, which share their kind."""
    cdef SaoOffsets[3] trial
    cdef SaoOffsets* sao
    cdef const OffsetErrors* errors
    cdef const OffsetPrices* prices
    cdef int64_t cost, best = 0
    cdef int grouping, component
    for grouping in range(GROUPINGS):
        cost = block.prices[first].bit * (1 if grouping == BANDS else 3)
        for component in range(first, end):
            sao, errors = &trial[component], &block.errors[component]
            prices = &block.prices[component]
            sao.kind, sao.position = SAO_BAND if grouping == BANDS else SAO_EDGE, grouping
            if grouping == BANDS:
                cost += best_band_offsets(errors, prices, &sao.position, sao.offsets)
            else:
                cost += best_edge_offsets(errors, prices, grouping, sao.offsets)
        if cost < best:
            best = cost
            memcpy(&block.own[first], &trial[first], (end - first) * sizeof(SaoOffsets))


cdef Cost _change_by_offsets(const SaoBlock* block, const SaoOffsets* offsets) noexcept nogil:
    cdef const SaoOffsets* sao
    cdef int64_t total = 0
    cdef int component
    for component in range(3):
        sao = &offsets[component]
        if sao.kind != SAO_OFF:
            total += block.prices[component].error * error_change_by_offsets(
                &block.errors[component], sao.kind == SAO_BAND, sao.position, sao.offsets
            )
    return total >> WORTH_SHIFT


cdef Cost _choose_origin(
    const Scene* scene, Meter* meter, int address, const SaoBlock* block, const SaoOffsets* own
) noexcept nogil:
    """Gives a CTU the offsets `own` or a neighbour's, and returns the change in cost."""
    cdef Ctu* ctu = &scene.picture.ctus[address]
    cdef Site site = site_of(scene, address)
    cdef Ctu trial = ctu[0]
    cdef BinCoder coder
    cdef Cost cost, best = INT64_MAX
    cdef int origin, component
    for origin in range(SAO_OWN, SAO_FROM_ABOVE + 1):
        if origin != SAO_OWN and not (
            sees_left(&site) if origin == SAO_FROM_LEFT else sees_above(&site)
        ):
            continue
        trial.sao_origin = origin
        memset(trial.sao, 0, sizeof(trial.sao))
        for component in range(3):
            if scene.context.parameters.uses_sao[component > 0]:
                trial.sao[component] = own[component]
        coder = counting_coder(&meter.rates)
        code_sao(&coder, scene.context, &site, &trial)
        cost = coder.bits + _change_by_offsets(block, trial.sao)
        if cost < best:
            best, ctu[0] = cost, trial
    coder = adapting_coder(meter)
    code_sao(&coder, scene.context, &site, ctu)
    update_rates(meter)
    return best


cdef enum:
    # The bits of a way to use SAO in a slice.
    OFFSETS_LUMA = 1
    OFFSETS_CHROMA = 2
    # The first CTU codes what suits those after it too, which can then merge. One CTU alone may
    # not repay the bits.
    STARTS_POOLED = 4


cdef Cost _lay_out_offsets(
    const Scene* scene, const SaoBlock* blocks, const SaoBlock* pool, int way
) noexcept nogil:
    cdef Meter meter
    cdef Cost total = 0
    cdef const SaoBlock* giver
    cdef int address
    scene.context.parameters.uses_sao[0] = way & OFFSETS_LUMA != 0
    scene.context.parameters.uses_sao[1] = way & OFFSETS_CHROMA != 0
    start_meter(&meter, scene)
    for address in range(scene.ctu_count):
        giver = pool if address == 0 and way & STARTS_POOLED else &blocks[address]
        total += _choose_origin(scene, &meter, address, &blocks[address], giver.own)
    return total


cdef void search_sao(const Scene* scene, SaoBlock* blocks) noexcept nogil:
    """`blocks` is cleared memory for each CTU, and for one more."""
    cdef SaoBlock* pool = &blocks[scene.ctu_count]
    cdef bint has_chroma = scene.picture.data.component_count > 1
    cdef Cost cost, best = 0
    cdef int address, way, best_way = 0
    for address in range(scene.ctu_count):
        _survey_ctu(scene, address, &blocks[address])
    _pool_blocks(blocks, scene.ctu_count, pool)
    for address in range(scene.ctu_count + 1):
        _choose_own(&blocks[address], 0, 1)
        if has_chroma:
            _choose_own(&blocks[address], 1, 3)
    for way in range(OFFSETS_LUMA, 2 * STARTS_POOLED):
        if way != STARTS_POOLED and (has_chroma or not way & OFFSETS_CHROMA):
            cost = _lay_out_offsets(scene, blocks, pool, way)
            if cost < best:
                best, best_way = cost, way
    _lay_out_offsets(scene, blocks, pool, best_way)
