"""Chooses each CTU's sample adaptive offsets, and whether the slice uses them at all."""


cdef struct SaoSearch:
    const SliceContext* context
    Prices prices
    OffsetErrors errors[3]
    BinSink sink


cdef void _gather(
    const PictureSearch* picture, const Ctu* ctu, int component, OffsetErrors* errors
) noexcept nogil:
    cdef const PictureContext* coded = picture.context.picture
    cdef Block area = ctu_area(coded, ctu, component)
    cdef int shift = subsampling(component), kind, left, right, top, bottom, margin_x, margin_y
    cdef Plane source, samples
    for kind in range(GROUPINGS):
        # An edge class leaves out the samples that lack a neighbour at the picture's border.
        margin_x = kind != BANDS and SAO_STEP_X[kind] != 0
        margin_y = kind != BANDS and SAO_STEP_Y[kind] != 0
        left, top = max(area.x, margin_x), max(area.y, margin_y)
        right = min(area.x + area.width, (coded.data.width >> shift) - margin_x)
        bottom = min(area.y + area.height, (coded.data.height >> shift) - margin_y)
        source = plane_at(picture.source.planes[component], left, top)
        samples = plane_at(coded.data.samples.planes[component], left, top)
        (dsp.sao_band_statistics if kind == BANDS else dsp.sao_edge_statistics)(
            &errors.sums[group_of(kind, 0)], &errors.counts[group_of(kind, 0)], source.samples,
            source.stride, samples.samples, samples.stride, right - left, bottom - top,
            bit_depth_of(coded, component) if kind == BANDS else kind,
        )


cdef inline Cost _rate_cost(const SaoSearch* search, int64_t bits) noexcept nogil:
    return search.prices.rate_weight * bits >> LAMBDA_SHIFT


cdef Cost _best_offsets(
    const SaoSearch* search, int component, int grouping, SaoOffsets* sao
) noexcept nogil:
    cdef const OffsetErrors* errors = &search.errors[component]
    cdef OffsetPrices prices = OffsetPrices(
        search.prices.distortion_weights[component], _rate_cost(search, ONE_BIT),
        largest_sao_offset(search.context, component),
    )
    if grouping == BANDS:
        sao.kind = SAO_BAND
        return best_band_offsets(errors, &prices, &sao.position, sao.offsets)
    sao.kind, sao.position = SAO_EDGE, grouping
    cdef int class_bits = 2 if component < 2 else 0
    return best_edge_offsets(errors, &prices, grouping, sao.offsets) + class_bits * prices.bit


cdef void _choose_kind(const SaoSearch* search, int first, int end, Sao* sao) noexcept nogil:
    """Chooses the kind of offsets for luma, or for both chroma components together."""
    cdef const Models* models = &search.sink.models
    cdef Cost cost, best = _rate_cost(search, bin_bits(models, SAO_TYPE_IDX, 0))
    cdef Sao trial = sao[0]
    cdef int kind, component
    for kind in range(GROUPINGS):
        cost = _rate_cost(search, bin_bits(models, SAO_TYPE_IDX, 1) + ONE_BIT)
        for component in range(first, end):
            cost += _best_offsets(search, component, kind, &trial.components[component])
        if cost < best:
            best, sao[0] = cost, trial


cdef Cost _component_change(
    const SaoSearch* search, int component, const SaoOffsets* sao
) noexcept nogil:
    if sao.kind == SAO_OFF:
        return 0
    return search.prices.distortion_weights[component] * error_change_by_offsets(
        &search.errors[component], sao.kind == SAO_BAND, sao.position, sao.offsets
    )


cdef Cost _choose_for_ctu(SaoSearch* search, Ctu* ctu) noexcept nogil:
    """Chooses a CTU's own offsets or a neighbour's, and returns the change in cost."""
    cdef BinSink sink, best_sink = search.sink
    cdef const Sao* merged
    cdef Sao sao
    cdef Cost cost, best = NO_COST
    cdef int origin, component
    memset(&sao, 0, sizeof(Sao))
    if has_sao(search.context, 0):
        _choose_kind(search, 0, 1, &sao)
    if has_sao(search.context, 1):
        _choose_kind(search, 1, 3, &sao)
    for origin in range(SAO_OWN, SAO_FROM_ABOVE + 1):
        if origin != SAO_OWN:
            merged = sao_to_merge(search.context, ctu, origin)
            if merged == NULL:
                continue
            sao = merged[0]
            sao.origin = origin
        sink = search.sink
        write_sao(&sink, search.context, ctu, &sao)
        cost = _rate_cost(search, sink.bits - search.sink.bits)
        for component in range(3):
            cost += _component_change(search, component, &sao.components[component])
        if cost < best:
            best, best_sink, ctu.sao = cost, sink, sao
    search.sink = best_sink
    return best


cdef void search_sao(PictureSearch* picture) noexcept nogil:
    """Chooses every CTU's offsets, and clears the slice's flags where they do not pay."""
    cdef SliceContext* context = picture.context
    cdef PictureContext* coded = context.picture
    cdef SaoSearch search
    cdef Ctu* ctu
    cdef Cost total = 0
    cdef bint[2] is_used = [False, False]
    cdef int address, component
    search.context, search.sink.encoder, search.sink.bits = context, NULL, 0
    search.prices.weight = 0
    reset_models(&search.sink.models, context)
    for address in range(coded.ctu_count):
        ctu = &coded.ctus[address]
        set_prices(&search.prices, picture, ctu.x, ctu.y, coded.parameters.log2_ctu_size)
        for component in range(coded.data.component_count):
            _gather(picture, ctu, component, &search.errors[component])
        total += _choose_for_ctu(&search, ctu)
        for component in range(2):
            is_used[component] |= ctu.sao.components[component].kind != SAO_OFF
    context.parameters.slice_sao_luma_flag = is_used[0] and total < 0
    context.parameters.slice_sao_chroma_flag = is_used[1] and total < 0
    if total >= 0:
        for address in range(coded.ctu_count):
            memset(&coded.ctus[address].sao, 0, sizeof(Sao))
