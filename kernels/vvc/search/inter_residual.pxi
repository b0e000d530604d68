"""Codes the residual of an inter or block-copy prediction, whole or in part (SBT)."""


cdef enum:
    # A block whose whole error costs less than this cannot pay for a level.
    CHEAPEST_LEVEL = 6 * ONE_BIT


cdef inline CodingUnit* _start_with_residual(
    const Search* search, Trial* trial, const CodingUnit* cu
) noexcept nogil:
    start_trial(search, trial, cu)
    trial.cu.is_skipped, trial.cu.has_residual = False, True
    return &trial.cu


cdef inline bint _may_pay_for_chroma(const Search* search, const Offer* offer) noexcept nogil:
    return has_chroma(search.context, &offer.cu) and (
        offer.errors[1] + offer.errors[2] > CHEAPEST_LEVEL
    )


cdef Cost _guess_luma(
    const Search* search, const CodingUnit* cu, int index, const Offer* offer
) noexcept nogil:
    cdef int16_t[RESIDUAL_SIZE] residual
    cdef Spectrum spectrum
    find_residual(search, cu, index, 0, &offer.prediction, residual)
    transform_block(search.context, cu, index, 0, residual, &spectrum)
    return estimate_block(search.context, cu, index, 0, &spectrum, search.prices.worths[0])


cdef Cost guess_residual(const Search* search, const Offer* offer) noexcept nogil:
    """A guess at the cost of the CU with a residual, from its coefficients."""
    cdef Trial trial
    cdef CodingUnit* cu = _start_with_residual(search, &trial, &offer.cu)
    cdef ChromaResiduals chroma
    cdef Cost guess = prediction_bits(search, cu), errors = offer.errors[1] + offer.errors[2]
    cdef Cost chroma_guess = 0 if _may_pay_for_chroma(search, offer) else errors
    cdef int index
    for index in range(cu.unit_count):
        guess += _guess_luma(search, cu, index, offer)
        if _may_pay_for_chroma(search, offer):
            find_chroma_residuals(search, cu, index, &offer.prediction, &chroma)
            chroma_guess += guess_chroma(search, cu, index, &chroma)
    return guess + min(chroma_guess, errors)


cdef Cost _unit_error(
    const Search* search, const CodingUnit* cu, int index, const Offer* offer, int first, int end
) noexcept nogil:
    """The cost of leaving some components of a transform unit as they are predicted."""
    cdef Block block = cu.units[index].site.block
    cdef int x = block.x - cu.site.block.x, y = block.y - cu.site.block.y, component
    cdef Cost total = 0
    for component in range(first, min(end, end_component(search.context, cu.tree))):
        total += priced(
            block_sse(
                component_at(&search.source, component, x, y),
                component_at(&offer.prediction, component, x, y), in_component(block, component),
            ),
            search.prices.worths[component],
        )
    return total


cdef Cost _code_inter_unit(
    Search* search, CodingUnit* cu, int index, const Offer* offer
) noexcept nogil:
    cdef int64_t worth = search.prices.worths[0]
    cdef int16_t[RESIDUAL_SIZE] residual
    cdef ChromaResiduals chroma
    cdef Spectrum spectrum
    find_residual(search, cu, index, 0, &offer.prediction, residual)
    choose_spectrum(search, cu, index, 0, residual, worth, &spectrum)
    cdef Cost distortion = code_spectrum(search, cu, index, 0, &spectrum, worth)
    if not _may_pay_for_chroma(search, offer):
        return distortion + _unit_error(search, cu, index, offer, 1, 3)
    find_chroma_residuals(search, cu, index, &offer.prediction, &chroma)
    return distortion + code_chroma(search, cu, index, &chroma)


cdef void _finish_inter_trial(Search* search, Trial* trial, Offer* offer) noexcept nogil:
    cdef CodingUnit* cu = &trial.cu
    cdef int index
    trial.cost = 0
    for index in range(cu.unit_count):
        if cu.residual_cut == UNCUT or index == cu.is_residual_second:
            trial.cost += _code_inter_unit(search, cu, index, offer)
        else:
            trial.cost += _unit_error(search, cu, index, offer, 0, 3)
    if has_any_levels(cu):
        trial.cost += cu_bits(search, cu)
        if submit_trial(search, &search.best, trial, False):
            search.best_offer = offer


cdef void try_residual(Search* search, Offer* offer) noexcept nogil:
    cdef Trial trial
    _start_with_residual(search, &trial, &offer.cu)
    _finish_inter_trial(search, &trial, offer)


cdef inline void _set_partial(
    const SliceContext* context, CodingUnit* cu, int entry
) noexcept nogil:
    cu.residual_cut = INTO_ROWS + (entry >> 2)
    cu.residual_quarters, cu.is_residual_second = 1 + (entry >> 1 & 1), entry & 1
    lay_out_units(context, cu)


cdef void _rank_partial_residuals(
    const Search* search, CodingUnit* cu, const Offer* offer, Ranking* ranking
) noexcept nogil:
    """Guesses the luma cost of each part that holds well more than its share of the error."""
    cdef Block block = cu.site.block
    cdef Cost outside, whole = offer.errors[0]
    cdef int entry, quarters
    for entry in range(8):
        quarters = 1 + (entry >> 1 & 1)
        if (block.width if entry >> 2 else block.height) * quarters < 16:
            continue
        _set_partial(search.context, cu, entry)
        outside = _unit_error(search, cu, not cu.is_residual_second, offer, 0, 1)
        if 16 * (whole - outside) > (4 * quarters + 1) * whole and (
            outside + offer.bits + CHEAPEST_LEVEL < search.best.cost
        ):
            rank(ranking, outside + _guess_luma(search, cu, cu.is_residual_second, offer), entry)


cdef void try_partial_residuals(Search* search, Offer* offer) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef Block block = offer.cu.site.block
    if not (
        context.sequence.sps_sbt_enabled_flag
        and search.effort.sbt_trials
        and offer.cu.mode == MODE_INTER
        and offer.cu.syntax.kind != MERGED_WITH_INTRA
        and max(block.width, block.height) <= context.sequence.max_tb_size
    ):
        return
    cdef Trial trial
    cdef CodingUnit* cu = _start_with_residual(search, &trial, &offer.cu)
    cdef Cost whole = _guess_luma(search, cu, 0, offer)
    cdef Ranking ranking
    cdef int place
    start_ranking(&ranking, search.effort.sbt_trials)
    _rank_partial_residuals(search, cu, offer, &ranking)
    for place in range(count_within(&ranking, whole, search.effort.guess_margin)):
        _set_partial(context, cu, ranking.entries[place])
        _finish_inter_trial(search, &trial, offer)
