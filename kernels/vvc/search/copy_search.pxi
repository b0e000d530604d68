"""Offers intra block copy: its merge candidates, and vectors found in the source.

Vectors come from the block's own row and column, and from an index of the source's 4x4 blocks,
which finds the exact repeats of text and graphics.
"""


cdef enum:
    MOST_REPEATS = 64  # that are tried for one CU


cdef inline int _key_at(Bytes source, int x, int y) noexcept nogil:
    cdef uint32_t key = 0, line
    cdef int row, column
    for row in range(4):
        line = 0
        for column in range(4):
            line = line << 8 | bytes_at(source, x + column, y + row).samples[0]
        key = (key ^ line) * <uint32_t>2654435761U
    return key >> (32 - REPEAT_KEY_BITS)


cdef void index_repeats(Search* search, Block ctu) noexcept nogil:
    """Indexes each place in the CTU, and in as much to its left as any CTU size may copy from."""
    cdef RepeatIndex* index = &search.repeats
    cdef int x, y, key, place
    ctu = within_picture(search.context, ctu)
    index.left, index.top = max(ctu.x - MAX_CTU_SIZE, 0), ctu.y
    memset(index.latest, 0, sizeof(index.latest))
    for y in range(ctu.height - 3):
        for x in range(ctu.x + ctu.width - index.left - 3):
            key = _key_at(search.picture.source_bytes, index.left + x, index.top + y)
            place = 1 + y * REPEAT_STRIDE + x
            index.earlier[place], index.latest[key] = index.latest[key], place


cdef bint _is_copyable(const SliceContext* context, const Site* site, int x, int y) noexcept nogil:
    """Whether the block at a place has been rebuilt, and is still in the standard's buffer."""
    cdef Block block = site.block
    cdef int size = ctu_size(context), left = block.x & -size, top = block.y & -size
    cdef int right = x + block.width, bottom = y + block.height
    if x < 0 or y < top or right > left + size or bottom > min(
        top + size, context.picture.data.height
    ):
        return False
    if not (
        bottom <= block.y and right <= site.seen.right
        or right <= block.x and bottom <= site.seen.bottom
    ):
        return False
    if size < MAX_CTU_SIZE or x >= left:
        return x >= left + size - COPY_BUFFER_AREA // size // 2
    # Each pipeline square, as it starts, replaces the one that lies a CTU to its left.
    cdef int across = ((x + size) >> 6) - (block.x >> 6), down = (y >> 6) - (block.y >> 6)
    return across >= 0 and down >= 0 and across + down > 0


cdef inline bint _has_copyable_vector(const Search* search, const CodingUnit* cu) noexcept nogil:
    cdef MotionVector vector = cu.motion.vectors[0]
    return _is_copyable(
        search.context, &cu.site, cu.site.block.x + (vector.x >> 4),
        cu.site.block.y + (vector.y >> 4),
    )


cdef void _rank_place(
    const Search* search, const MergeList* merge, int x, int y, Ranking* ranking
) noexcept nogil:
    cdef Block block = search.blank.site.block
    cdef int entry = (block.x - x + MAX_CTU_SIZE) << 8 | (block.y - y + MAX_CTU_SIZE), place
    if not _is_copyable(search.context, &search.blank.site, x, y):
        return
    for place in range(ranking.count):
        if ranking.entries[place] == entry:
            return
    cdef DifferenceRates rates = difference_rates(search)
    cdef MotionVector vector = make_vector((x - block.x) * WHOLE, (y - block.y) * WHOLE)
    cdef Bytes own = source_bytes(search), other = bytes_at(search.picture.source_bytes, x, y)
    cdef Cost cost = rough_cost(search, measure_blocks(dsp.byte_sad, own, other, block))
    cost += difference_bits(&rates, difference_between(vector, merge.candidates[0].vectors[0], 4))
    rank(ranking, cost, entry)


cdef void _rank_repeats(Search* search, const MergeList* merge, Ranking* ranking) noexcept nogil:
    """Looks up the CU's most detailed 4x4 block, since a flat one repeats everywhere."""
    cdef const RepeatIndex* index = &search.repeats
    cdef Block block = search.blank.site.block
    cdef const Slopes* slopes
    cdef int x, y, most = -1, own_x = 0, own_y = 0
    for y in range(0, block.height, 4):
        for x in range(0, block.width, 4):
            slopes = slopes_at(search, block.x + x, block.y + y)
            if min(slopes.across_squared, slopes.down_squared) > most:
                most, own_x, own_y = min(slopes.across_squared, slopes.down_squared), x, y
    cdef int place = index.latest[_key_at(source_bytes(search), own_x, own_y)]
    for _ in range(MOST_REPEATS):
        if not place:
            return
        x, y = index.left + (place - 1) % REPEAT_STRIDE, index.top + (place - 1) // REPEAT_STRIDE
        _rank_place(search, merge, x - own_x, y - own_y, ranking)
        place = index.earlier[place]


cdef void _offer_block_vector(
    Search* search, const MergeList* merge, MotionVector vector
) noexcept nogil:
    """Offers a vector with the predictor and the resolution that take the fewest bits."""
    cdef CodingUnit cu = search.blank, best = cu
    cdef bint may_be_coarse = search.context.sequence.sps_amvr_enabled_flag and not (
        (vector.x | vector.y) & 63
    )
    cdef Cost bits, least = NO_COST
    cdef MotionVector predictor, difference
    cdef int choice, shift
    cu.mode, cu.motion.vectors[0] = MODE_COPY, vector
    for choice in range(min(merge.count, 2) << may_be_coarse):
        cu.syntax.candidates[0], shift = choice >> may_be_coarse, 4 + 2 * (choice & may_be_coarse)
        predictor = rounded_vector(merge.candidates[choice >> may_be_coarse].vectors[0], shift)
        difference = difference_between(vector, predictor, shift)
        cu.syntax.differences[0][0], cu.syntax.shift = difference, shift
        if shift == 4 or difference.x or difference.y:
            bits = prediction_bits(search, &cu)
            if bits < least:
                least, best = bits, cu
    make_offer(search, &best)


cdef void try_block_copy(Search* search) noexcept nogil:
    cdef const SliceContext* context = search.context
    cdef CodingUnit cu = merged_cu(search, MERGED, 0)
    cdef Block block = cu.site.block
    cdef MergeList merge
    cdef Ranking ranking
    cdef int index, entry, x, y
    cu.mode = MODE_COPY
    build_copy_list(
        &merge, context, &cu.site, &search.carried.histories.copies,
        context.sequence.max_num_ibc_merge_cand,
    )
    for index in range(merge.count):
        cu.syntax.candidates[0], cu.motion.vectors[0] = index, merge.candidates[index].vectors[0]
        if _has_copyable_vector(search, &cu):
            make_offer(search, &cu)
    start_ranking(&ranking, search.effort.copy_trials)
    _rank_repeats(search, &merge, &ranking)
    for index in range(4, search.effort.copy_range + 1):
        _rank_place(search, &merge, block.x - index, block.y, &ranking)
        _rank_place(search, &merge, block.x, block.y - index, &ranking)
    for index in range(ranking.count):
        entry = ranking.entries[index]
        x, y = MAX_CTU_SIZE - (entry >> 8), MAX_CTU_SIZE - (entry & 255)
        _offer_block_vector(search, &merge, make_vector(x * WHOLE, y * WHOLE))
    code_best_offers(search)
