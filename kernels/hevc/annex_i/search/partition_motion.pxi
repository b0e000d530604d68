"""Finds the motion of the two segments into which the reference view's depth cuts a CU."""


cdef struct SegmentSearch:
    Search* search
    CodingUnit* cu
    int part
    const uint8_t* inside  # a packed block, which is 255 within the segment and 0 elsewhere
    Cost best


cdef Cost _segment_error(const SegmentSearch* segment, const Motion* motion) noexcept nogil:
    cdef Block block = cu_block(segment.cu)
    cdef Bytes source = source_bytes_at(segment.search, block)
    cdef Bytes other = list_prediction(segment.search, block, motion, not uses_list(motion, 0))
    cdef uint8_t* mixed = segment.search.bytes
    cdef const uint8_t* inside = segment.inside
    cdef int x, y, size = block.width
    for y in range(size):
        for x in range(size):
            mixed[y * size + x] = (other.samples[y * other.stride + x] & inside[y * size + x]) | (
                source.samples[y * source.stride + x] & ~inside[y * size + x]
            )
    return <Cost>dsp.byte_satd(source.samples, source.stride, mixed, size, size, size) << BIT_SHIFT


cdef void _offer_merged(SegmentSearch* segment) noexcept nogil:
    cdef const SliceContext* context = segment.search.context
    cdef MergeList merge
    cdef Cost cost
    cdef int index
    build_merge_list(context, segment.cu, segment.part, context.merge_count, &merge)
    for index in range(merge.count):
        cost = _segment_error(segment, &merge.candidates[index])
        cost += estimate(segment.search, 0, (2 + index) * ONE_BIT)
        if cost < segment.best:
            segment.best = cost
            _take_candidate(&segment.cu.parts[segment.part], &merge, index)


cdef void _offer_signalled(SegmentSearch* segment, const CuSearch* node) noexcept nogil:
    """Offers the whole CU's vector into each reference, which fits its larger segment."""
    cdef const SliceContext* context = segment.search.context
    cdef PartSearch state
    cdef PredictorList* predictors
    cdef Motion motion
    cdef Cost cost
    cdef int list_index, reference
    state.search = segment.search
    find_surroundings(context, segment.cu, segment.part, &state.around)
    for list_index in range(list_count(context)):
        for reference in range(context.reference_counts[list_index]):
            if node.vector_estimates[list_index][reference] == NO_COST:
                continue
            motion = no_motion()
            motion.references[list_index] = reference
            motion.vectors[list_index] = node.vectors[list_index][reference]
            predictors = &state.options[list_index][reference].predictors
            build_predictor_list(context, &state.around, list_index, reference, predictors)
            cost = _segment_error(segment, &motion)
            cost += vector_cost(segment.search, motion.vectors[list_index], predictors)
            cost += estimate(segment.search, 0, (4 + reference) * ONE_BIT)
            if cost < segment.best:
                segment.best = cost
                _signal(&state, &motion, &segment.cu.parts[segment.part])


cdef int _partition_along(const Mask* mask, int size) noexcept nogil:
    """The halves whose cut runs as the mask's mostly does, since the smoothing goes across it."""
    cdef int x, y, lead = 0
    for y in range(1, size):
        for x in range(1, size):
            lead += is_masked(mask, x, y) != is_masked(mask, x, y - 1)
            lead -= is_masked(mask, x, y) != is_masked(mask, x - 1, y)
    return PART_2NxN if lead > 0 else PART_Nx2N


cdef void try_depth_partitions(Search* search, CuSearch* node) noexcept nogil:
    cdef CodingUnit cu = node.blank
    cdef uint8_t[MAX_CU_SIZE * MAX_CU_SIZE] inside
    cdef SegmentSearch segment = SegmentSearch(search, &cu, 0, &inside[0], NO_COST)
    cdef Mask mask
    cdef Cost total = estimate(search, 0, 4 * ONE_BIT)
    cdef int x, y, part, size = 1 << cu.log2_size
    if size < search.effort.depth_partition_size:
        return
    if not find_depth_partitions(search.context, &cu, &mask):
        return
    cu.partition, cu.annex.has_depth_partitions = _partition_along(&mask, size), True
    for part in range(2):
        for y in range(size):
            for x in range(size):
                inside[y * size + x] = 255 * (is_masked(&mask, x, y) == part)
        segment.part, segment.best = part, NO_COST
        _offer_merged(&segment)
        _offer_signalled(&segment, node)
        total += segment.best
        if part == 0:
            record_part_motion(search.context, &cu, 0)
    if not same_motion(&cu.parts[0].motion, &cu.parts[1].motion):
        if is_within(total, node.best_estimate, search.effort.merge_margin):
            try_inter(search, node, &cu, True)
