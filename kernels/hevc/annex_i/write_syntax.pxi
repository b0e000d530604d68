"""Writes 3D-HEVC's block syntax (I.7.3.8.5)."""


cdef void write_intra_skip(BinSink* sink, const CodingUnit* cu) noexcept nogil:
    put_bin(sink, SKIP_INTRA_FLAG, cu.annex.intra_skip != NO_INTRA_SKIP)
    if cu.annex.intra_skip:
        _write_index(sink, SKIP_INTRA_MODE_IDX, 1, cu.annex.intra_skip - 1, 3)


cdef void write_shape(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil:
    cdef int bit, shape = cu.annex.shapes[part]
    put_bin(sink, NO_DIM_FLAG, shape == NO_SHAPE)
    if shape and is_on(context, TOOL_CONTOURS) and is_on(context, TOOL_WEDGELETS):
        put_bin(sink, DEPTH_INTRA_MODE_IDX_FLAG, shape == CONTOUR)
    if shape == WEDGELET:
        for bit in range(wedgelet_index_bits(log2_part_size(cu))):
            put_bypass(sink, (cu.annex.wedgelets[part] >> bit) & 1, 1)


cdef void write_cu_extension(
    BinSink* sink, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    if has_depth_partition_flag(context, cu):
        put_bin(sink, DBBP_FLAG, cu.annex.has_depth_partitions)
    if has_dc_only_flag(context, cu):
        put_bin(sink, DC_ONLY_FLAG, cu.annex.is_dc_only)
    if has_weight_index(context, cu):
        put_bin(sink, weight_index_model(context, cu), cu.annex.residual_weight != 0)
        if cu.annex.residual_weight:
            put_bin(sink, IV_RES_PRED_WEIGHT_IDX + 2, cu.annex.residual_weight == 2)
    if has_illumination_flag(context, cu):
        put_bin(sink, ILLU_COMP_FLAG, cu.annex.compensates_illumination)


cdef void write_dc_offset(BinSink* sink, int offset, int segment_count) noexcept nogil:
    cdef int i, size = magnitude(offset) - (segment_count == 1)
    for i in range(min(size + 1, LONGEST_DC_PREFIX)):
        put_bin(sink, DEPTH_DC_ABS, i < size)
    if size >= LONGEST_DC_PREFIX:
        put_exp_golomb(sink, size - LONGEST_DC_PREFIX, 0)
    if offset:
        put_bypass(sink, offset < 0, 1)


cdef void write_dc_offsets(BinSink* sink, const CodingUnit* cu) noexcept nogil:
    cdef int part, segment, count
    cdef bint has_any_offset = cu.annex.dc_offsets[0][0] != 0 or cu.annex.dc_offsets[0][1] != 0
    if cu.annex.is_dc_only and cu.mode == MODE_INTRA:
        put_bin(sink, DEPTH_DC_PRESENT_FLAG, has_any_offset)
        if not has_any_offset:
            return
    for part in range(part_count(cu.partition)):
        count = dc_offset_count(cu, part)
        for segment in range(count):
            write_dc_offset(sink, cu.annex.dc_offsets[part][segment], count)
