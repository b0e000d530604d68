"""Chooses a CU's chroma intra mode, and with luma's the whole intra CU."""


cdef enum:
    CHROMA_MODES = 10  # five plain ones, three from luma, and two for BDPCM
    FIRST_DIFFERENTIAL_CHROMA = 8


cdef struct ChromaPredictions:
    Sample samples[CHROMA_MODES][2][CHROMA_RESIDUAL_SIZE]


cdef inline Window _chroma_window(
    ChromaPredictions* predictions, int entry, Block block
) noexcept nogil:
    cdef Window window
    window.planes[1] = make_plane(predictions.samples[entry][0], block.width >> 1)
    window.planes[2] = make_plane(predictions.samples[entry][1], block.width >> 1)
    window.planes[0] = window.planes[1]
    return window


cdef Cost _set_chroma_entry(const Search* search, CodingUnit* cu, int entry) noexcept nogil:
    """Returns the mode's bits."""
    cdef BinCoder coder = counter_of(search)
    cu.intra.is_differential[1] = entry >= FIRST_DIFFERENTIAL_CHROMA
    if entry <= DERIVED_CHROMA:
        cu.intra.chroma = chroma_mode(entry, mode_from_luma(search.context, cu))
    elif entry < FIRST_DIFFERENTIAL_CHROMA:
        cu.intra.chroma = FROM_LUMA + entry - DERIVED_CHROMA - 1
    else:
        cu.intra.chroma = VERTICAL if entry & 1 else HORIZONTAL
    code_chroma_mode(&coder, search.context, search.node, cu)
    return coder.bits


cdef void _rank_chroma_modes(
    const Search* search, CodingUnit* cu, ChromaPredictions* predictions, Ranking* ranking
) noexcept nogil:
    cdef Block area = in_component(cu.site.block, 1)
    cdef int64_t satd_worth = square_root(search.prices.worths[1] << BIT_SHIFT), satd
    cdef Window window
    cdef Cost bits
    cdef int count = FIRST_DIFFERENTIAL_CHROMA if search.node.allows_cclm else DERIVED_CHROMA + 1
    cdef int entry
    for entry in range(count):
        bits = _set_chroma_entry(search, cu, entry)
        window = _chroma_window(predictions, entry, cu.site.block)
        predict_chroma(search.context, cu, &cu.site, &window)
        satd = block_satd(search.source.planes[1], window.planes[1], area)
        satd += block_satd(search.source.planes[2], window.planes[2], area)
        rank(ranking, bits + (satd * satd_worth >> 8), entry)


cdef void _guess_chroma_mode(
    const Search* search, CodingUnit* cu, ChromaPredictions* predictions, int entry, Ranking* pairs
) noexcept nogil:
    """Ranks a mode, in a chroma tree with each LFNST too, as CHROMA_MODES * lfnst_idx + entry."""
    cdef Window window = _chroma_window(predictions, entry, cu.site.block)
    cdef Cost bits = _set_chroma_entry(search, cu, entry), plain
    cdef int index = cu.unit_count - 1, secondary
    cdef ChromaResiduals residuals
    cdef bint is_differential = cu.intra.is_differential[1]
    if is_differential:
        predict_chroma(search.context, cu, &cu.site, &window)
    cu.units[index].blocks[1].skips_transform = is_differential
    cu.units[index].blocks[2].skips_transform = is_differential
    find_chroma_residuals(search, cu, index, &window, &residuals)
    plain = guess_chroma(search, cu, index, &residuals)
    rank(pairs, bits + plain, entry)
    if has_luma(cu) or is_differential or not _has_secondary(search.context, cu) or (
        plain < 2 * CHEAPEST_LEVEL
        or not is_within(bits + plain, pairs.costs[0], search.effort.transform_margin)
    ):
        return
    for secondary in range(1, 3):
        cu.secondary = secondary
        rank(
            pairs, bits + _transform_bits(search, cu) + guess_chroma(search, cu, index, &residuals),
            CHROMA_MODES * secondary + entry,
        )
    cu.secondary = 0


cdef void _code_chroma_pair(
    Search* search, const Trial* luma, ChromaPredictions* predictions, int pair, Trial* best
) noexcept nogil:
    cdef Trial trial
    cdef CodingUnit* cu = &trial.cu
    cdef ChromaResiduals residuals
    copy_trial(&trial, luma)
    cdef Window window = _chroma_window(predictions, pair % CHROMA_MODES, cu.site.block)
    _set_chroma_entry(search, cu, pair % CHROMA_MODES)
    cu.secondary += pair // CHROMA_MODES
    find_chroma_residuals(search, cu, cu.unit_count - 1, &window, &residuals)
    trial.cost += code_chroma(search, cu, cu.unit_count - 1, &residuals)
    if not has_any_levels(cu):
        cu.secondary = 0
    if can_signal_transforms(search.context, cu):
        trial.cost += cu_bits(search, cu)
        submit_trial(search, best, &trial, False)


cdef void _choose_chroma_mode(Search* search, const Trial* luma, Trial* best) noexcept nogil:
    """Adds chroma to a trial whose cost is its luma's distortion. Luma must have been rebuilt."""
    cdef const Effort* effort = search.effort
    cdef const SequenceParameters* sequence = search.context.sequence
    cdef Block area = in_component(luma.cu.site.block, 1)
    cdef ChromaPredictions predictions
    cdef Ranking modes, pairs
    cdef Trial trial
    cdef int place
    copy_trial(&trial, luma)
    start_ranking(&modes, effort.chroma_mode_trials)
    start_ranking(&pairs, effort.chroma_trials)
    _rank_chroma_modes(search, &trial.cu, &predictions, &modes)
    for place in range(count_within(&modes, modes.costs[0], effort.mode_margin)):
        _guess_chroma_mode(search, &trial.cu, &predictions, modes.entries[place], &pairs)
    if sequence.sps_bdpcm_enabled_flag and not luma.cu.secondary and (
        max(area.width, area.height) <= sequence.max_skipped_size
    ):
        for place in range(FIRST_DIFFERENTIAL_CHROMA, CHROMA_MODES):
            _guess_chroma_mode(search, &trial.cu, &predictions, place, &pairs)
    best.cost = NO_COST
    for place in range(count_within(&pairs, pairs.costs[0], 2 * effort.guess_margin)):
        _code_chroma_pair(search, luma, &predictions, pairs.entries[place], best)
    if best.cost == NO_COST and pairs.entries[0] >= CHROMA_MODES:
        _code_chroma_pair(search, luma, &predictions, pairs.entries[0] % CHROMA_MODES, best)


cdef void try_intra(Search* search, bint allows_secondary) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef Trial luma, whole
    cdef int index
    search.blank.mode, search.blank.has_residual = MODE_INTRA, True
    if not has_luma(&search.blank):
        start_trial(search, &luma, &search.blank)
        luma.cost = 0
        _choose_chroma_mode(search, &luma, &search.best)
        return
    choose_luma_mode(search, allows_secondary, &luma)
    if luma.cost >= search.best.cost:
        return
    if not has_chroma(context, &luma.cu):
        copy_trial(&search.best, &luma)
        return
    for index in range(luma.cu.unit_count):
        rebuild_luma(context, &luma.cu, index)
    luma.cost -= cu_bits(search, &luma.cu)
    _choose_chroma_mode(search, &luma, &whole)
    if whole.cost == NO_COST:
        # In a single tree, chroma's levels can rule out luma's LFNST.
        try_intra(search, False)
    keep_cheaper(&search.best, &whole)
