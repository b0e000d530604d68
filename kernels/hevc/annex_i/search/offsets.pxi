"""Chooses the offset of each segment of a depth block, by its real cost."""


cdef struct OffsetSearch:
    const Search* search
    CuSearch* whole  # NULL for a 4x4 part, which is judged by its own squared error
    const Models* models
    TreeNode node
    Plane source
    Plane prediction  # of a block that has one segment
    const Mask* mask  # of a block that has two, or NULL
    bint is_intra
    int predicted[2]  # each segment's depth without an offset
    Plane out
    int offsets[2]
    Cost cost


cdef inline int _entry_of(const OffsetSearch* state, int depth) noexcept nogil:
    """A depth in the unit of the offsets."""
    cdef const SliceContext* context = state.search.context
    if state.is_intra and is_on(context, TOOL_DEPTH_LOOKUP):
        return context.picture.annex.depth_indices[clip(depth, 0, DEPTH_LEVELS - 1)]
    return clip(depth, 0, DEPTH_LEVELS - 1)


cdef int _offset_bits(const OffsetSearch* state, const int* offsets) noexcept nogil:
    cdef bint is_sent = offsets[0] != 0 or offsets[1] != 0
    cdef int bits = bin_bits(state.models, DEPTH_DC_PRESENT_FLAG, is_sent) if state.is_intra else 0
    cdef int segment, size, count = 1 + (state.mask != NULL)
    for segment in range(count if is_sent else 0):
        size = magnitude(offsets[segment]) - (count == 1)
        bits += min(size, LONGEST_DC_PREFIX) * bin_bits(state.models, DEPTH_DC_ABS, 1)
        bits += ONE_BIT * (offsets[segment] != 0) + (
            bin_bits(state.models, DEPTH_DC_ABS, 0) if size < LONGEST_DC_PREFIX
            else ONE_BIT * (2 * floor_log2(size - LONGEST_DC_PREFIX + 1) + 1)
        )
    return bits


cdef void rebuild_with_offsets(const OffsetSearch* state, const int* offsets) noexcept nogil:
    cdef int segment, size = 1 << state.node.log2_size
    cdef int[2] depths
    for segment in range(2):
        depths[segment] = (
            offset_depth(state.search.context, state.predicted[segment], offsets[segment])
            if state.is_intra else state.predicted[segment] + offsets[segment]
        )
    if state.mask != NULL:
        fill_segments(state.out, size, state.mask, depths)
    else:
        add_to_depth(state.out, state.prediction, size, depths[0] - state.predicted[0])


cdef Cost _cost_of_segments(const OffsetSearch* state, Cost rate) noexcept nogil:
    cdef Window window
    if state.whole == NULL:
        return rate + state.search.prices.distortion_weights[0] * <int64_t>dsp.sse(
            state.source.samples, state.source.stride, state.out.samples, state.out.stride, 4, 4
        )
    window.planes[0] = state.out
    cdef Cost distortion = cu_distortion(state.search, state.whole, &window)
    if renders_views(state.search):
        return rendered_cost(state.search, state.whole, state.out, distortion, rate)
    return distortion + rate


cdef bint try_offsets(OffsetSearch* state, int first, int second) noexcept nogil:
    """Returns whether these offsets are the new best."""
    cdef int[2] offsets = [first, second]
    cdef int segment, entry
    for segment in range(2 if state.is_intra else 0):
        entry = _entry_of(state, state.predicted[segment]) + offsets[segment]
        if not 0 <= entry <= _entry_of(state, DEPTH_LEVELS - 1):
            return False
    if not state.is_intra and not 0 < magnitude(first) < DEPTH_LEVELS:
        return False
    rebuild_with_offsets(state, offsets)
    cdef Cost cost = _cost_of_segments(state, rate_cost(state.search, _offset_bits(state, offsets)))
    if cost >= state.cost:
        return False
    state.cost, state.offsets = cost, offsets
    return True


cdef inline const uint8_t* importance_at(const Search* search, int x, int y) noexcept nogil:
    """How much each sample's depth matters, from (x, y) along its row."""
    cdef const ErrorModel* rendering = search.picture.rendering
    if rendering == NULL:
        return EQUAL_IMPORTANCE
    return &rendering.importance[y * rendering.width + x]


cdef uint8_t[MAX_CU_SIZE] EQUAL_IMPORTANCE
memset(EQUAL_IMPORTANCE, 1, MAX_CU_SIZE)


cdef void guess_offsets(const OffsetSearch* state, int* offsets) noexcept nogil:
    """The offsets that take each segment to its mean."""
    cdef int[2] sums = [0, 0], weights = [0, 0]
    cdef int x, y, segment, marked, size = 1 << state.node.log2_size
    cdef const uint8_t* importance
    cdef const Sample* source
    for y in range(size):
        importance = importance_at(state.search, state.node.x, state.node.y + y)
        source = state.source.samples + y * state.source.stride
        if state.mask == NULL:
            for x in range(size):
                sums[0] += importance[x] * (
                    source[x] - state.prediction.samples[y * state.prediction.stride + x]
                )
                weights[0] += importance[x]
            continue
        for x in range(size):
            marked = is_masked(state.mask, x, y)
            sums[marked] += importance[x] * (source[x] - state.predicted[marked])
            weights[marked] += importance[x]
    for segment in range(2):
        x = (magnitude(sums[segment]) + weights[segment] // 2) // max(weights[segment], 1)
        offsets[segment] = -x if sums[segment] < 0 else x
        if state.is_intra:
            offsets[segment] = _entry_of(state, state.predicted[segment] + offsets[segment])
            offsets[segment] -= _entry_of(state, state.predicted[segment])


cdef inline bint _try_offset(OffsetSearch* state, int segment, int offset) noexcept nogil:
    if offset == state.offsets[segment]:
        return False
    if segment:
        return try_offsets(state, state.offsets[0], offset)
    return try_offsets(state, offset, state.offsets[1])


cdef void start_offsets(OffsetSearch* state, int* guesses) noexcept nogil:
    """Tries no offsets, and those to the means."""
    state.cost, state.offsets = NO_COST, [0, 0]
    guess_offsets(state, guesses)
    try_offsets(state, 0, 0)
    if guesses[0] or guesses[1]:
        try_offsets(state, guesses[0], guesses[1])


cdef void refine_offsets(OffsetSearch* state, const int* guesses) noexcept nogil:
    """Walks each segment's offset in steps that halve, and leaves the best block in `out`."""
    cdef int segment, step, centre, _
    for segment in range(1 + (state.mask != NULL)):
        if state.mask != NULL:
            _try_offset(state, segment, 0 if state.offsets[segment] else guesses[segment])
        step = max(magnitude(guesses[segment]) // 3, 1 + (state.search.picture.rendering != NULL))
        for _ in range(state.search.effort.offset_rounds):
            centre = state.offsets[segment]
            if centre > 0 or (centre == 0 and guesses[segment] < 0):  # toward zero first
                step = -magnitude(step)
            if not (
                _try_offset(state, segment, centre + step)
                or _try_offset(state, segment, centre - step)
            ):
                if magnitude(step) == 1:
                    break
                step = magnitude(step) >> 1
    rebuild_with_offsets(state, state.offsets)
