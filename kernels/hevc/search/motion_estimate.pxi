"""Estimates motion that is already known, such as a merge candidate's."""


cdef inline int index_bits(
    const Models* models, int model, int modelled_bins, int index, int largest
) noexcept nogil:
    cdef int i, bits = 0
    for i in range(min(index + 1, largest)):
        bits += bin_bits(models, model + i, i < index) if i < modelled_bins else ONE_BIT
    return bits


cdef inline Bytes list_prediction(
    const Search* search, Block block, const Motion* motion, int list_index
) noexcept nogil:
    return displaced(
        search.picture.references[list_index][motion.references[list_index]],
        block,
        motion.vectors[list_index],
    )


cdef inline bint is_ruled_out(const Search* search, const Motion* motion) noexcept nogil:
    return search.picture.keeps_views_apart and prediction_kind(search.context, motion) == AVERAGED


cdef inline void _average(
    const Search* search, Block block, const Motion* motion, uint8_t* out, int stride
) noexcept nogil:
    cdef Bytes first = list_prediction(search, block, motion, not uses_list(motion, 0))
    cdef Bytes second = list_prediction(search, block, motion, uses_list(motion, 1))
    dsp.byte_average(
        out, stride, first.samples, first.stride, second.samples, second.stride, block.width,
        block.height,
    )


cdef Cost prediction_error(
    Search* search, const CodingUnit* cu, Block block, const Motion* motion
) noexcept nogil:
    cdef Bytes source = source_bytes_at(search, block)
    cdef Bytes prediction = make_bytes(search.bytes, block.width)
    cdef SubBlocks field
    cdef Block piece
    cdef int index
    if motion.layout == UNIFORM and not is_bi(motion):
        prediction = list_prediction(search, block, motion, not uses_list(motion, 0))
    else:
        expand_motion(search.context, cu, block, motion, &field)
        for index in range(field.count):
            if is_ruled_out(search, &field.motions[index]):
                return NO_COST >> 8  # which leaves room to add to it
            piece = field.blocks[index]
            _average(
                search, piece, &field.motions[index],
                &search.bytes[(piece.y - block.y) * block.width + piece.x - block.x], block.width,
            )
    return <Cost>dsp.byte_satd(
        source.samples, source.stride, prediction.samples, prediction.stride, block.width,
        block.height,
    ) << BIT_SHIFT


cdef void rank_merge_candidates(
    Search* search,
    const CuSearch* node,
    const CodingUnit* cu,
    int part,
    MergeList* merge,
    Ranking* ranking,
) noexcept nogil:
    """Estimates every candidate that does not repeat an earlier one."""
    cdef Block block = part_block(cu, part)
    cdef int index, other, bits
    build_merge_list(search.context, cu, part, search.context.merge_count, merge)
    ranking.count = 0
    for index in range(merge.count):
        for other in range(index):
            if same_motion(&merge.candidates[index], &merge.candidates[other]):
                break
        else:
            bits = bin_bits(&node.sink.models, MERGE_FLAG, 1) + index_bits(
                &node.sink.models, MERGE_IDX, 1, index, merge.count - 1
            )
            rank(
                ranking,
                index,
                prediction_error(search, cu, block, &merge.candidates[index])
                + estimate(search, 0, bits),
            )
