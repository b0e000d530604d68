"""Offers the merge modes: plain, with a difference (MMVD), with intra (CIIP) and by sub-block."""


cdef inline CodingUnit merged_cu(const Search* search, int kind, int index) noexcept nogil:
    cdef CodingUnit cu = search.blank
    cu.mode, cu.is_skipped = MODE_INTER, True
    cu.syntax.kind, cu.syntax.candidates[0] = kind, index
    return cu


cdef inline bint _repeats_candidate(const MergeList* merge, int index) noexcept nogil:
    cdef int earlier
    for earlier in range(index):
        if memcmp(&merge.candidates[earlier], &merge.candidates[index], sizeof(Motion)) == 0:
            return True
    return False


cdef void offer_merges(Search* search, Ranking* ranking) noexcept nogil:
    """Leaves the candidates in `ranking`, by their rough estimates."""
    cdef const SliceContext* context = search.context
    cdef CodingUnit cu = merged_cu(search, MERGED, 0)
    cdef int count = context.sequence.max_num_merge_cand, index, place
    cdef Cost estimate
    build_merge_list(&search.merge, context, &cu.site, &search.carried.histories, count)
    start_ranking(ranking, search.effort.merge_trials)
    for index in range(count):
        if not _repeats_candidate(&search.merge, index):
            cu.syntax.candidates[0] = index
            take_merge_candidate(context, &cu, &search.merge)
            estimate = rough_estimate(search, &cu)
            # The decoder's refinement is likely to improve on the rough prediction.
            rank(ranking, estimate - (estimate >> 3) * refines_vectors(context, &cu), index)
    for place in range(count_within(ranking, ranking.costs[0], search.effort.merge_margin)):
        cu.syntax.candidates[0] = ranking.entries[place]
        take_merge_candidate(context, &cu, &search.merge)
        make_offer(search, &cu)


cdef inline void _set_difference(const Search* search, CodingUnit* cu, int entry) noexcept nogil:
    cu.syntax.candidates[0], cu.syntax.direction = entry >> 5, entry >> 3 & 3
    cu.syntax.distance = entry & 7
    take_merge_candidate(search.context, cu, &search.merge)


cdef void offer_merges_with_difference(Search* search) noexcept nogil:
    """Walks outward in each direction, until the SAD has risen twice."""
    cdef const SliceContext* context = search.context
    cdef const Effort* effort = search.effort
    cdef CodingUnit cu = merged_cu(search, MERGED_WITH_DIFFERENCE, 0)
    cdef Ranking nearest, ranking
    cdef Cost cost, least
    cdef int ray, distance, rises, place
    if not context.sequence.sps_mmvd_enabled_flag or not effort.mmvd_trials:
        return
    start_ranking(&nearest, 2 * effort.mmvd_trials + 1)
    for ray in range(4 * min(context.sequence.max_num_merge_cand, 2)):
        least, rises = NO_COST, 0
        for distance in range(effort.mmvd_distances):
            _set_difference(search, &cu, 8 * ray + distance)
            cost = rough_cost(search, measure_motion(search, dsp.byte_sad, &cu.motion))
            rank(&nearest, cost + distance * ONE_BIT, 8 * ray + distance)
            rises, least = rises + (cost >= least), min(least, cost)
            if rises == 2:
                break
    start_ranking(&ranking, effort.mmvd_trials)
    for place in range(nearest.count):
        _set_difference(search, &cu, nearest.entries[place])
        rank(&ranking, rough_estimate(search, &cu), nearest.entries[place])
    for place in range(count_within(&ranking, search.least_rough, effort.rough_margin)):
        _set_difference(search, &cu, ranking.entries[place])
        make_offer(search, &cu)


cdef void offer_merges_with_intra(Search* search, const Ranking* merges) noexcept nogil:
    cdef CodingUnit cu = merged_cu(search, MERGED_WITH_INTRA, 0)
    cdef int place
    if may_mix_intra(search.context, cu.site.block):
        for place in range(min(merges.count, search.effort.ciip_trials)):
            cu.syntax.candidates[0] = merges.entries[place]
            take_merge_candidate(search.context, &cu, &search.merge)
            if not is_within(
                make_offer(search, &cu), search.offered.costs[0], search.effort.offer_margin
            ):
                return


cdef uint32_t _measure_sub_blocks(Search* search, const CodingUnit* cu) noexcept nogil:
    """The rough SATD of a CU with sub-blocks. It takes one vector for each 8x8 block."""
    cdef Block block = cu.site.block, part
    cdef uint8_t* mean = search.byte_blocks[BLENDED_BYTES]
    cdef AffineFlow[2] flows
    cdef Motion motion = cu.motion
    cdef Bytes first, second
    cdef int x, y, side
    memset(flows, 0, sizeof(flows))
    if cu.model.points:
        flows[0], flows[1] = sub_block_flow(cu, 0), sub_block_flow(cu, 1)
    else:
        fill_collocated_field(search.context, cu, &search.field)
    for y in range(0, block.height, 8):
        for x in range(0, block.width, 8):
            if cu.model.points:
                for side in range(2):
                    motion.vectors[side] = flow_at(&flows[side], x + 4, y + 4)
            else:
                motion = motion_in(&search.field, x, y)[0]
            part, side = make_block(block.x + x, block.y + y, 8, 8), first_list(&motion)
            first = displaced_bytes(phases_of(search, &motion, side), part, motion.vectors[side])
            side = uses_list(&motion, 1)
            second = displaced_bytes(phases_of(search, &motion, side), part, motion.vectors[side])
            dsp.byte_average(
                mean + y * block.width + x, block.width, first.samples, first.stride,
                second.samples, second.stride, 8, 8,
            )
    return measure_blocks(dsp.byte_satd, source_bytes(search), make_bytes(mean, block.width), block)


cdef inline bint _repeats_sub_blocks(const SubBlockList* merge, int index) noexcept nogil:
    cdef const SubBlockCandidate* own = &merge.candidates[index]
    cdef int earlier
    for earlier in range(index):
        if memcmp(&merge.candidates[earlier], own, sizeof(SubBlockCandidate)) == 0:
            return True
    return False


cdef void offer_sub_block_merges(Search* search) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef const Effort* effort = search.effort
    cdef CodingUnit cu = merged_cu(search, MERGED_BY_SUB_BLOCK, 0)
    cdef int count = context.picture.parameters.max_num_subblock_merge_cand, index, place
    cdef SubBlockList merge
    cdef Ranking ranking
    if not count or min(cu.site.block.width, cu.site.block.height) < 8:
        return
    build_sub_block_list(&merge, context, &cu.site, count)
    start_ranking(&ranking, effort.sub_block_trials)
    for index in range(count):
        # Without affine motion, the list is filled up with candidates that may not be chosen.
        if _repeats_sub_blocks(&merge, index) or (
            merge.candidates[index].model.points and not context.sequence.sps_affine_enabled_flag
        ):
            continue
        cu.syntax.candidates[0] = index
        take_sub_block_candidate(&cu, &merge)
        rank(
            &ranking,
            prediction_bits(search, &cu) + rough_cost(search, _measure_sub_blocks(search, &cu)),
            index,
        )
    for place in range(
        count_within(&ranking, min(search.least_rough, ranking.costs[0]), effort.sub_block_margin)
    ):
        cu.syntax.candidates[0] = ranking.entries[place]
        take_sub_block_candidate(&cu, &merge)
        make_offer(search, &cu)
