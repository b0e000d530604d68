# When 3D-HEVC's block syntax is present and which model it takes, for both directions (I.7.3.8).


cdef enum:
    FINER = -1  # than a node of the depth's quadtree
    LONGEST_DC_PREFIX = 3


cdef inline int texture_partition(
    const SliceContext* context, int x, int y, int log2_size
) noexcept nogil:
    """The texture's partition at a node of the depth's quadtree, or FINER if that sets no limit."""
    if not is_on(context, TOOL_QUADTREE_LIMIT):
        return FINER
    cdef const StoredMotion* texture = stored_motion_at(context.picture.own_texture, x, y)
    return FINER if texture.log2_cu_size < log2_size else <int>texture.partition


cdef inline bint allows_partition(
    const SliceContext* context, const CodingUnit* cu, int partition
) noexcept nogil:
    """Whether the texture lets a depth CU take this partition. An inter cut runs the same way."""
    cdef int limit = texture_partition(context, cu.x, cu.y, cu.log2_size)
    if partition == PART_2Nx2N or limit == FINER or limit == PART_NxN:
        return True
    if cu.mode == MODE_INTRA or limit == PART_2Nx2N:
        return limit != PART_2Nx2N
    return partition != PART_NxN and is_stacked(partition) == is_stacked(limit)


cdef inline bint has_one_cut_direction(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return allows_partition(context, cu, PART_2NxN) != allows_partition(context, cu, PART_Nx2N)


cdef inline bint has_shape_flag(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (is_on(context, TOOL_WEDGELETS) or is_on(context, TOOL_CONTOURS)) and cu.log2_size < 6


cdef inline int log2_part_size(const CodingUnit* cu) noexcept nogil:
    """The size of an intra CU's parts."""
    return cu.log2_size - (cu.partition == PART_NxN)


cdef inline int wedgelet_index_bits(int log2_size) noexcept nogil:
    return 7 if log2_size == 2 else 10 if log2_size == 3 else 9


cdef inline bint has_depth_partition_flag(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    return (
        is_on(context, TOOL_DEPTH_PARTITIONS)
        and (cu.partition == PART_2NxN or cu.partition == PART_Nx2N)
        and cu.log2_size > 3
    )


cdef inline bint has_dc_only_flag(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """One flag of the SPS enables both wedgelets and the intra form of segment-wise DC."""
    cdef int tool = TOOL_WEDGELETS if cu.mode == MODE_INTRA else TOOL_SEGMENT_DC
    return is_on(context, tool) and cu.partition == PART_2Nx2N and cu.mode != MODE_SKIP


cdef inline int dc_offset_count(const CodingUnit* cu, int part) noexcept nogil:
    return 2 if cu.annex.shapes[part] else cu.annex.is_dc_only


cdef inline bint has_weight_index(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return (
        is_on(context, TOOL_RESIDUAL_PREDICTION)
        and cu.mode != MODE_INTRA
        and cu.partition == PART_2Nx2N
    )


cdef inline int weight_index_model(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    cdef const BlockInfo* left = neighbour_block(context, cu.x, cu.y, cu.x - 1, cu.y)
    return IV_RES_PRED_WEIGHT_IDX + (left != NULL and left.flags & PREDICTS_RESIDUAL != 0)


cdef inline bint refers_to_other_view(
    const SliceContext* context, const Motion* motion, int list_index
) noexcept nogil:
    return uses_list(motion, list_index) and is_inter_view(
        context, reference_of(context, motion, list_index)
    )


cdef inline bint has_illumination_flag(
    const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Whether illu_comp_flag is coded. It is read before a merged CU's motion is known."""
    cdef const PredictionUnit* unit = &cu.parts[0]
    if not is_on(context, TOOL_ILLUMINATION) or cu.annex.residual_weight:
        return False
    if cu.mode == MODE_INTRA or cu.partition != PART_2Nx2N:
        return False
    if unit.merge_index != NOT_MERGED:
        return unit.merge_index or not context.parameters.slice_ic_disabled_merge_zero_idx_flag
    return refers_to_other_view(context, &unit.motion, 0) or refers_to_other_view(
        context, &unit.motion, 1
    )


cdef void write_dc_offset(BinSink* sink, int offset, int segment_count) noexcept nogil
cdef void write_shape(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil
