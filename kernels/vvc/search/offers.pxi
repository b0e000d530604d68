"""Every inter mode is offered here: predicted for real, costed without a residual, and ranked."""


cdef Offer* _free_offer(Search* search) noexcept nogil:
    cdef uint32_t taken = 1 << (search.best_offer - search.offers) if search.best_offer else 0
    cdef int place
    for place in range(search.offered.count):
        taken |= 1 << search.offered.entries[place]
    return &search.offers[trailing_zeros(~taken)]


cdef Cost make_offer(Search* search, const CodingUnit* mode) noexcept nogil:
    """Takes a CU whose syntax and motion are set, and returns its estimate."""
    cdef const SliceContext* context = search.context
    cdef Offer* offer = _free_offer(search)
    cdef CodingUnit* cu = &offer.cu
    cdef Block block = mode.site.block
    cdef int kind = mode.syntax.kind, component
    cdef Trial trial
    offer.cu, offer.guess = mode[0], 0
    offer.prediction = packed_window(&offer.samples, block.width)
    cu.is_skipped, cu.has_residual = kind != SIGNALLED and kind != MERGED_WITH_INTRA, False
    spread_motion(context, cu, &search.field)
    predict_displaced(context, cu, &search.field, &offer.prediction, &search.refined)
    cdef Cost cost = prediction_bits(search, cu)
    offer.bits, offer.errors[1], offer.errors[2] = cost, 0, 0
    for component in range(end_component(context, cu.tree)):
        offer.errors[component] = priced(
            block_sse(
                search.source.planes[component], offer.prediction.planes[component],
                in_component(block, component),
            ),
            search.prices.worths[component],
        )
        cost += offer.errors[component]
    if search.journal != NULL and kind != MERGED_WITH_INTRA:
        note_trial(search, cu, cost, offer.bits, False)
    if cost < search.best.cost and kind != MERGED_WITH_INTRA:
        start_trial(search, &trial, cu)
        trial.cost, search.best_offer = cost, offer
        copy_trial(&search.best, &trial)
    cost = offer.bits + (
        block_satd(search.source.planes[0], offer.prediction.planes[0], block)
        * search.prices.satd_worth >> 8
    )
    rank(&search.offered, cost, offer - search.offers)
    return cost


cdef void code_best_offers(Search* search) noexcept nogil:
    """Guesses the cost of the leading offers with a residual, and codes the most promising."""
    cdef const Effort* effort = search.effort
    cdef Ranking guesses
    cdef Offer* offer
    cdef int place
    start_ranking(&guesses, effort.residual_trials)
    for place in range(count_within(&search.offered, search.offered.costs[0], effort.offer_margin)):
        offer = &search.offers[search.offered.entries[place]]
        if not offer.guess and offer.bits + CHEAPEST_LEVEL < search.best.cost:
            offer.guess = guess_residual(search, offer)
        if 0 < offer.guess < NO_COST:
            rank(&guesses, offer.guess, search.offered.entries[place])
    for place in range(guesses.count):
        offer = &search.offers[guesses.entries[place]]
        if is_within(offer.guess, min(search.best.cost, guesses.costs[0]), effort.guess_margin):
            try_residual(search, offer)
        offer.guess = NO_COST
