"""Ranks a CU's luma intra modes by SATD: directions, further lines and matrices."""


cdef enum:
    # An entry of a ranking is a mode or a matrix, plus these.
    ENTRY_MODE_MASK = 127
    FROM_NEXT_LINE = 128  # times the line
    BY_MATRIX = 512
    TRANSPOSED = 1024
    DIFFERENTIAL = 2048
    BY_TOOL = 4096  # times the number of a research tool's mode


cdef struct LumaPredictor:
    # All that the modes of one CU share.
    Border borders[3]  # by line
    Border smoothed
    int probable[PROBABLE_MODES]
    Cost mode_bits[LAST_DIRECTION + 1]
    Cost estimates[LAST_DIRECTION + 1]  # 0 for a mode that has not been tried
    Sample samples[MAX_TB_SIZE * MAX_TB_SIZE + 16]


cdef inline void set_luma_entry(CodingUnit* cu, int entry) noexcept nogil:
    cu.intra.luma, cu.intra.line = entry & ENTRY_MODE_MASK, entry // FROM_NEXT_LINE & 3
    cu.intra.uses_matrix, cu.intra.is_transposed = entry & BY_MATRIX != 0, entry & TRANSPOSED != 0
    cu.intra.is_differential[0], cu.intra.tool_mode = entry & DIFFERENTIAL != 0, entry // BY_TOOL
    if cu.tree == SINGLE_TREE:
        cu.intra.chroma = luma_direction(cu)


cdef inline bint has_further_lines(const Search* search) noexcept nogil:
    return search.context.sequence.sps_mrl_enabled_flag and not starts_ctu(
        search.context, search.blank.site.block.y
    )


cdef Cost entry_bits(const Search* search, CodingUnit* cu, int entry) noexcept nogil:
    cdef BinCoder coder = counter_of(search)
    set_luma_entry(cu, entry)
    code_luma_mode(&coder, search.context, cu)
    return coder.bits


cdef inline bint is_probable(const LumaPredictor* predictor, int mode) noexcept nogil:
    cdef int i
    for i in range(PROBABLE_MODES):
        if predictor.probable[i] == mode:
            return True
    return False


cdef void prepare_predictor(const Search* search, LumaPredictor* predictor) noexcept nogil:
    cdef const Site* site = &search.blank.site
    cdef int line
    for line in range(3 if has_further_lines(search) else 1):
        load_border(
            search.context, site, 0, line, 2 * site.block.width, 2 * site.block.height,
            &predictor.borders[line],
        )
    smooth_border(&predictor.smoothed, &predictor.borders[0])
    list_probable_modes(search.context, site, predictor.probable)


cdef Plane predict_entry(const Search* search, LumaPredictor* predictor, int entry) noexcept nogil:
    cdef int width = search.blank.site.block.width, height = search.blank.site.block.height
    cdef int mode = entry & ENTRY_MODE_MASK, line = entry // FROM_NEXT_LINE & 3
    cdef int bit_depth = search.context.sequence.bit_depth
    cdef Plane out = make_plane(predictor.samples, width)
    cdef IntraModes modes
    cdef IntraBlock block
    cdef CodingUnit cu
    if entry >= BY_TOOL or CU_FLAG_COUNT and used_research_tools(&search.blank):
        # A research tool may change any step, so nothing is shared.
        cu = search.blank
        set_luma_entry(&cu, entry)
        predict_luma(search.context, &cu, cu.site, out)
        return out
    if entry & BY_MATRIX:
        modes.luma, modes.is_transposed = mode, entry & TRANSPOSED != 0
        predict_by_matrix(&modes, &predictor.borders[0], width, height, out, bit_depth)
        return out
    block = IntraBlock(
        0, width, height, widened(mode, width, height), line, False, entry & DIFFERENTIAL != 0
    )
    predict_from_border(
        &block, &predictor.smoothed if needs_smooth_border(&block) else &predictor.borders[line],
        out, bit_depth,
    )
    return out


cdef inline Cost _estimate_entry(
    const Search* search, LumaPredictor* predictor, int entry, Cost bits, Ranking* ranking
) noexcept nogil:
    cdef Plane prediction = predict_entry(search, predictor, entry)
    cdef Cost estimate = bits + (
        block_satd(search.source.planes[0], prediction, search.blank.site.block)
        * search.prices.satd_worth >> 8
    )
    rank(ranking, estimate, entry)
    return estimate


cdef inline void _estimate_mode(
    const Search* search, LumaPredictor* predictor, int mode, Ranking* ranking
) noexcept nogil:
    if not predictor.estimates[mode]:
        predictor.estimates[mode] = _estimate_entry(
            search, predictor, mode, predictor.mode_bits[mode], ranking
        )


cdef void rank_probable_modes(
    const Search* search, LumaPredictor* predictor, Ranking* ranking
) noexcept nogil:
    cdef CodingUnit cu = search.blank
    cdef int mode = DIAGONAL, i
    while is_probable(predictor, mode):
        mode += 1
    cdef Cost improbable = entry_bits(search, &cu, mode)
    for mode in range(LAST_DIRECTION + 1):
        predictor.mode_bits[mode], predictor.estimates[mode] = improbable, 0
    for i in range(PROBABLE_MODES + 1):
        mode = predictor.probable[i - 1] if i else PLANAR
        predictor.mode_bits[mode] = entry_bits(search, &cu, mode)
        _estimate_mode(search, predictor, mode, ranking)


cdef void rank_directions(
    const Search* search, LumaPredictor* predictor, Ranking* ranking
) noexcept nogil:
    """Tries every few directions, and then closes in on the best of them."""
    cdef int step = search.effort.intra_step, mode, place
    cdef Ranking leaders
    _estimate_mode(search, predictor, DC, ranking)
    for place in range((LAST_DIRECTION - 2) // step + 1):
        _estimate_mode(search, predictor, 2 + place * step, ranking)
    while step > 1:
        step >>= 1
        start_ranking(&leaders, search.effort.intra_leaders)
        for mode in range(2, LAST_DIRECTION + 1):
            if predictor.estimates[mode]:
                rank(&leaders, predictor.estimates[mode], mode)
        for place in range(count_within(&leaders, ranking.costs[0], search.effort.mode_margin)):
            mode = leaders.entries[place]
            _estimate_mode(search, predictor, max(mode - step, 2), ranking)
            _estimate_mode(search, predictor, min(mode + step, <int>LAST_DIRECTION), ranking)


cdef void rank_further_lines(
    const Search* search, LumaPredictor* predictor, Ranking* ranking
) noexcept nogil:
    cdef CodingUnit cu = search.blank
    cdef int i, line, entry, mode
    for i in range(PROBABLE_MODES if has_further_lines(search) else 0):
        mode = predictor.probable[i]
        if not is_within(predictor.estimates[mode], ranking.costs[0], search.effort.line_margin):
            continue
        for line in range(1, 3):
            entry = mode + line * FROM_NEXT_LINE
            _estimate_entry(search, predictor, entry, entry_bits(search, &cu, entry), ranking)


cdef void rank_matrices(
    const Search* search, LumaPredictor* predictor, Ranking* ranking
) noexcept nogil:
    """Matrices predict smoothly, so they are tried only where planar does well."""
    cdef CodingUnit cu = search.blank
    cdef Block block = cu.site.block
    cdef int matrix
    if not search.context.sequence.sps_mip_enabled_flag or not is_within(
        predictor.estimates[PLANAR], ranking.costs[0], search.effort.matrix_margin
    ):
        return
    cdef int count = matrix_count(block.width, block.height)
    cdef Cost bits = entry_bits(search, &cu, BY_MATRIX + count - 1)
    for matrix in range(count):
        _estimate_entry(search, predictor, BY_MATRIX + matrix, bits, ranking)
        _estimate_entry(search, predictor, BY_MATRIX + TRANSPOSED + matrix, bits, ranking)


cdef inline void rank_tool_modes(
    const Search* search, LumaPredictor* predictor, Ranking* ranking
) noexcept nogil:
    cdef CodingUnit cu
    cdef int index, entry
    for index in range(TOOL_MODE_COUNT):
        if is_on(search.context, tool_mode_syntax(index).tool):
            cu, entry = search.blank, (1 + index) * BY_TOOL
            _estimate_entry(search, predictor, entry, entry_bits(search, &cu, entry), ranking)
