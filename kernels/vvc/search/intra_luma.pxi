"""Chooses a CU's luma intra mode and transforms, in three rounds.

SATD ranks the modes. The best are transformed in each way, and their costs guessed from the
coefficients. Only the best of those pairs are quantised.
"""


cdef enum:
    # The ways to transform a luma block. MTS's four follow each other, as do LFNST's two.
    PLAIN_TRANSFORM = 0
    FIRST_SECONDARY = 5
    NO_TRANSFORM = 7


cdef struct LumaPairs:
    # The short list of modes with transforms. Its entries index these, and `search.spectra`.
    Ranking ranking
    int modes[MAX_RANKED]
    int transforms[MAX_RANKED]


cdef inline void _set_transform(CodingUnit* cu, int kind) noexcept nogil:
    cu.transforms = kind if kind < FIRST_SECONDARY else 0
    cu.secondary = kind - FIRST_SECONDARY + 1 if FIRST_SECONDARY <= kind < NO_TRANSFORM else 0
    cu.units[0].blocks[0].skips_transform = kind == NO_TRANSFORM


cdef inline bint _has_secondary(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Whether the CU's shape and mode allow LFNST."""
    cdef Block area = transform_area(cu, 0, not has_luma(cu))
    return context.sequence.sps_lfnst_enabled_flag and (
        min(area.width, area.height) >= (16 if cu.intra.uses_matrix else 4)
    )


cdef inline bint _has_transform_choice(const Search* search, const CodingUnit* cu) noexcept nogil:
    return search.context.sequence.sps_explicit_mts_intra_enabled_flag and (
        max(cu.site.block.width, cu.site.block.height) <= 32
    )


cdef Cost _transform_bits(const Search* search, const CodingUnit* cu) noexcept nogil:
    """The bits that say which transform a block with levels has, over those of the plain one."""
    cdef int model = LFNST_IDX + (cu.tree != SINGLE_TREE)
    cdef BinCoder coder = counter_of(search)
    if cu.units[0].blocks[0].skips_transform:
        return 0 if cu.intra.is_differential[0] else max(flag_rate(search, TRANSFORM_SKIP_FLAG), 0)
    if cu.secondary:
        coder.bits = flag_rate(search, model) + bin_rate(search, LFNST_IDX + 2, cu.secondary == 2)
    elif cu.transforms:
        code_unary(&coder, MTS_IDX, 4, cu.transforms, 4)
    if coder.bits and _has_transform_choice(search, cu):
        coder.bits -= bin_rate(search, MTS_IDX, 0)
    return max(coder.bits, ONE_BIT // 4) if cu.secondary or cu.transforms else 0


cdef Cost _guess_pair(
    Search* search, const CodingUnit* cu, int entry, int kind, const Spectrum* spectrum, Cost bits,
    LumaPairs* pairs,
) noexcept nogil:
    cdef Cost guess = bits + _transform_bits(search, cu) + estimate_block(
        search.context, cu, 0, 0, spectrum, search.prices.worths[0]
    )
    cdef int slot
    if would_rank(&pairs.ranking, guess) and is_within(
        guess, pairs.ranking.costs[0], search.effort.guess_margin
    ):
        slot = next_slot(&pairs.ranking)
        pairs.modes[slot], pairs.transforms[slot], search.spectra[slot] = entry, kind, spectrum[0]
        rank(&pairs.ranking, guess, slot)
    return guess


cdef Cost _guess_primary(
    Search* search, CodingUnit* cu, int entry, int kind, const int16_t* residual, Cost bits,
    LumaPairs* pairs, Spectrum* out,
) noexcept nogil:
    _set_transform(cu, kind)
    transform_block(search.context, cu, 0, 0, residual, out)
    return _guess_pair(search, cu, entry, kind, out, bits, pairs)


cdef void _guess_transforms(
    Search* search, CodingUnit* cu, LumaPredictor* predictor, int entry, bint allows_secondary,
    LumaPairs* pairs,
) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef int16_t[RESIDUAL_SIZE] residual
    cdef Spectrum primary, other
    cdef Cost bits = entry_bits(search, cu, entry), plain, guess
    cdef int kind
    subtract_blocks(
        residual, search.source.planes[0], predict_entry(search, predictor, entry), cu.site.block
    )
    if entry & DIFFERENTIAL:
        _guess_primary(search, cu, entry, NO_TRANSFORM, residual, bits, pairs, &other)
        return
    plain = _guess_primary(search, cu, entry, PLAIN_TRANSFORM, residual, bits, pairs, &primary)
    if plain < bits + CHEAPEST_LEVEL or not is_within(
        plain, pairs.ranking.costs[0], search.effort.transform_margin
    ):
        return
    if tries_skipping(search, cu, 0, 0):
        _guess_primary(search, cu, entry, NO_TRANSFORM, residual, bits, pairs, &other)
    if allows_secondary and _has_secondary(context, cu):
        _set_transform(cu, FIRST_SECONDARY)
        if not context.sequence.sps_explicit_mts_intra_enabled_flag:
            # The plain transform may have been an implicit DST.
            transform_block(context, cu, 0, 0, residual, &primary)
        for kind in range(FIRST_SECONDARY, NO_TRANSFORM):
            _set_transform(cu, kind)
            transform_again(context, cu, 0, 0, &primary, &other)
            _guess_pair(search, cu, entry, kind, &other, bits, pairs)
    for kind in range(1, 1 + search.effort.mts_trials if _has_transform_choice(search, cu) else 0):
        guess = _guess_primary(search, cu, entry, kind, residual, bits, pairs, &other)
        if kind == 1 and not is_within(guess, pairs.ranking.costs[0], search.effort.mts_margin):
            break


cdef void _try_sub_partitions(
    Search* search, int mode, int cut, int secondary, Trial* best
) noexcept nogil:
    """Each sub-partition predicts from the one before, so they are rebuilt in the picture."""
    cdef const SliceContext* context = search.context
    cdef CodingUnit start = search.blank
    cdef Trial trial
    set_luma_entry(&start, mode)
    start.intra.cut, start.secondary = cut, secondary
    cdef CodingUnit* cu = start_trial(search, &trial, &start)
    if secondary and not _has_secondary(context, cu):
        return
    cdef Window window = picture_window(context, cu.site.block)
    cdef Cost spent = prediction_bits(search, cu)
    cdef int16_t[RESIDUAL_SIZE] residual
    cdef Spectrum spectrum
    cdef Block area
    cdef Plane plane
    cdef int index, count = cu.unit_count
    trial.cost = 0
    for index in range(count):
        area = cu.units[index].site.block
        plane = picture_window(context, area).planes[0]
        predict_luma(context, cu, cu.units[index].site, plane)
        find_residual(search, cu, index, 0, &window, residual)
        find_spectrum(context, cu, index, 0, residual, &spectrum)
        trial.cost += code_spectrum(search, cu, index, 0, &spectrum, search.prices.worths[0])
        spent += cu.units[index].blocks[0].bits
        # Parts that have cost well over their share seldom recover.
        if (spent + trial.cost) * (count + 1) > best.cost * (index + 2):
            return
        if cu.units[index].blocks[0].is_coded and index < count - 1:
            rebuild_residual(context, cu, index, 0, residual)
            _add_residual(context, 0, residual, area, 0)
    if has_any_levels(cu) and can_signal_transforms(context, cu):
        trial.cost += cu_bits(search, cu)
        submit_trial(search, best, &trial, has_chroma(search.context, &trial.cu))


cdef void _try_all_sub_partitions(
    Search* search, const Ranking* modes, const LumaPairs* pairs, bint allows_secondary, Trial* best
) noexcept nogil:
    """Tries the best modes that have the nearest line, first those of the best pairs."""
    cdef Block block = search.blank.site.block
    cdef int[MAX_RANKED] tried
    cdef int count = 0, place, entry, earlier, cut
    if not search.context.sequence.sps_isp_enabled_flag or block.width * block.height == 16 or (
        best.cost < search.effort.isp_floor * ONE_BIT
    ):
        return
    for place in range(1 + modes.count):
        entry = modes.entries[place - 1] if place else pairs.modes[pairs.ranking.entries[0]]
        for earlier in range(count):
            entry = BY_MATRIX if tried[earlier] == entry else entry
        if entry > LAST_DIRECTION or count == search.effort.isp_trials:
            continue
        tried[count], count = entry, count + 1
        for cut in range(INTO_ROWS, INTO_COLUMNS + 1):
            _try_sub_partitions(search, entry, cut, 0, best)
    if best.cu.intra.cut != UNCUT and allows_secondary:
        for place in range(1, 3):
            _try_sub_partitions(search, best.cu.intra.luma, best.cu.intra.cut, place, best)


cdef bint _rank_luma_modes(
    Search* search, LumaPredictor* predictor, Ranking* modes
) noexcept nogil:
    """Returns whether any mode comes near enough to the best inter prediction."""
    cdef const Effort* effort = search.effort
    cdef const Visit* visit = search.visit
    cdef CodingUnit cu
    cdef Cost rival = search.offered.costs[0]
    cdef int i, entry
    rank_probable_modes(search, predictor, modes)
    rank_tool_modes(search, predictor, modes)
    if not is_within(modes.costs[0], rival, 2 * effort.intra_margin + 10):
        return False
    if effort.reuses_modes and visit.intra_entries[0] >= 0:
        cu, modes.limit = search.blank, min(modes.limit, 3)
        modes.count = min(modes.count, modes.limit)
        for i in range(2):
            entry = visit.intra_entries[i]
            if 0 <= entry <= LAST_DIRECTION:
                _estimate_mode(search, predictor, entry, modes)
            elif 0 < entry < BY_TOOL and (entry & BY_MATRIX or is_probable(predictor, entry & 127)):
                _estimate_entry(search, predictor, entry, entry_bits(search, &cu, entry), modes)
        return True
    rank_directions(search, predictor, modes)
    if not is_within(modes.costs[0], rival, effort.intra_margin):
        return False
    rank_further_lines(search, predictor, modes)
    rank_matrices(search, predictor, modes)
    return True


cdef void _remember_modes(Visit* visit, const LumaPairs* pairs) noexcept nogil:
    cdef int place, entry, count = 0
    for place in range(pairs.ranking.count):
        entry = pairs.modes[pairs.ranking.entries[place]]
        if not entry & DIFFERENTIAL and (
            count == 0 or count == 1 and entry != visit.intra_entries[0]
        ):
            visit.intra_entries[count], count = entry, count + 1


cdef void _code_pairs(Search* search, const LumaPairs* pairs, Trial* best) noexcept nogil:
    """Quantises the best pairs. It goes further down the list while none can be signalled."""
    cdef const Ranking* ranking = &pairs.ranking
    cdef Trial trial
    cdef CodingUnit* cu = start_trial(search, &trial, &search.blank)
    cdef int place, slot
    for place in range(ranking.count):
        if best.cost < NO_COST and not is_within(
            ranking.costs[place], ranking.costs[0], search.effort.guess_margin
        ):
            return
        slot = ranking.entries[place]
        set_luma_entry(cu, pairs.modes[slot])
        _set_transform(cu, pairs.transforms[slot])
        trial.cost = code_spectrum(search, cu, 0, 0, &search.spectra[slot], search.prices.worths[0])
        if not cu.units[0].blocks[0].is_coded:
            cu.secondary = cu.transforms = 0
        if can_signal_transforms(search.context, cu):
            trial.cost += cu_bits(search, cu)
            submit_trial(search, best, &trial, has_chroma(search.context, &trial.cu))


cdef void choose_luma_mode(Search* search, bint allows_secondary, Trial* best) noexcept nogil:
    """Sets `best`, whose cost leaves out chroma's distortion. It is NO_COST if inter has won."""
    cdef const Effort* effort = search.effort
    cdef const SequenceParameters* sequence = search.context.sequence
    cdef Block block = search.blank.site.block
    cdef LumaPredictor predictor
    cdef Ranking modes
    cdef LumaPairs pairs
    cdef Trial trial
    cdef CodingUnit* cu = start_trial(search, &trial, &search.blank)
    cdef int place
    best.cost = NO_COST
    prepare_predictor(search, &predictor)
    start_ranking(&modes, effort.mode_trials)
    if not _rank_luma_modes(search, &predictor, &modes):
        return
    start_ranking(&pairs.ranking, effort.intra_trials)
    for place in range(count_within(&modes, modes.costs[0], effort.mode_margin)):
        _guess_transforms(search, cu, &predictor, modes.entries[place], allows_secondary, &pairs)
    if sequence.sps_bdpcm_enabled_flag and (
        max(block.width, block.height) <= sequence.max_skipped_size
    ):
        _guess_transforms(search, cu, &predictor, DIFFERENTIAL + HORIZONTAL, False, &pairs)
        _guess_transforms(search, cu, &predictor, DIFFERENTIAL + VERTICAL, False, &pairs)
    if not is_within(pairs.ranking.costs[0], search.best.cost, effort.guess_margin):
        return
    _remember_modes(search.visit, &pairs)
    _code_pairs(search, &pairs, best)
    if best.cost == NO_COST:
        _code_plainly(search, cu, &predictor, modes.entries[0], best)
    _try_all_sub_partitions(search, &modes, &pairs, allows_secondary, best)


cdef void _code_plainly(
    Search* search, CodingUnit* cu, LumaPredictor* predictor, int entry, Trial* best
) noexcept nogil:
    """Codes a mode with the transform that any levels allow."""
    cdef int16_t[RESIDUAL_SIZE] residual
    cdef LumaPairs pairs
    cdef Spectrum spectrum
    subtract_blocks(
        residual, search.source.planes[0], predict_entry(search, predictor, entry), cu.site.block
    )
    set_luma_entry(cu, entry)
    start_ranking(&pairs.ranking, 1)
    _guess_primary(search, cu, entry, PLAIN_TRANSFORM, residual, 0, &pairs, &spectrum)
    _code_pairs(search, &pairs, best)
