"""Reads 3D-HEVC's block syntax (I.7.3.8.5)."""


cdef bint read_intra_skip(BinSource* source, CodingUnit* cu) noexcept nogil:
    if not get_bin(source, SKIP_INTRA_FLAG):
        return False
    cu.annex.intra_skip = 1 + _read_index(source, SKIP_INTRA_MODE_IDX, 1, 3)
    cu.mode, cu.partition, cu.luma_modes[0] = MODE_INTRA, PART_2Nx2N, INTRA_DC
    return True


cdef int read_limited_partition(
    BinSource* source, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Reads the rest of part_mode, for a cut whose direction the texture gives."""
    cdef bint stacked = allows_partition(context, cu, PART_2NxN)
    if may_be_asymmetric(context, cu) and not get_bin(source, PART_MODE + 1):
        return (PART_2NxnU if stacked else PART_nLx2N) + get_bypass(source, 1)
    return PART_2NxN if stacked else PART_Nx2N


cdef bint read_shape(
    BinSource* source, const SliceContext* context, CodingUnit* cu, int part
) noexcept nogil:
    """Reads intra_mode_ext. A part with a shape counts as DC wherever modes are predicted."""
    if get_bin(source, NO_DIM_FLAG):
        return False
    cdef bint is_contour = is_on(context, TOOL_CONTOURS)
    cdef int bit
    if is_contour and is_on(context, TOOL_WEDGELETS):
        is_contour = get_bin(source, DEPTH_INTRA_MODE_IDX_FLAG)
    cu.annex.shapes[part], cu.luma_modes[part] = CONTOUR if is_contour else WEDGELET, INTRA_DC
    if not is_contour:
        for bit in range(wedgelet_index_bits(log2_part_size(cu))):
            cu.annex.wedgelets[part] |= get_bypass(source, 1) << bit
        if cu.annex.wedgelets[part] >= wedgelets_of(log2_part_size(cu)).count:
            report_fault(source, "a wedgelet's index is out of range")
    return True


cdef void read_cu_extension(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    if has_depth_partition_flag(context, cu):
        cu.annex.has_depth_partitions = get_bin(source, DBBP_FLAG)
    if has_dc_only_flag(context, cu):
        cu.annex.is_dc_only = get_bin(source, DC_ONLY_FLAG)
    if has_weight_index(context, cu) and get_bin(source, weight_index_model(context, cu)):
        cu.annex.residual_weight = 1 + get_bin(source, IV_RES_PRED_WEIGHT_IDX + 2)
    if has_illumination_flag(context, cu):
        cu.annex.compensates_illumination = get_bin(source, ILLU_COMP_FLAG)


cdef int _read_dc_offset(BinSource* source, int segment_count) noexcept nogil:
    cdef int size = 0
    while size < LONGEST_DC_PREFIX and get_bin(source, DEPTH_DC_ABS):
        size += 1
    if size == LONGEST_DC_PREFIX:
        size += get_exp_golomb(source, 0)
    size += segment_count == 1  # a lone offset of zero would not have been sent
    if not 0 <= size < 2 * DEPTH_LEVELS:
        report_fault(source, "a depth offset is out of range")
        return 0
    return -size if size and get_bypass(source, 1) else size


cdef void read_dc_offsets(BinSource* source, CodingUnit* cu) noexcept nogil:
    """Reads depth_dcs."""
    cdef int part, segment, count
    if cu.annex.is_dc_only and cu.mode == MODE_INTRA:
        if not get_bin(source, DEPTH_DC_PRESENT_FLAG):
            return
    for part in range(part_count(cu.partition)):
        count = dc_offset_count(cu, part)
        for segment in range(count):
            cu.annex.dc_offsets[part][segment] = _read_dc_offset(source, count)


cdef void read_annex_motion(
    BinSource* source, const SliceContext* context, CodingUnit* cu
) noexcept nogil:
    """Reads all before it derives any motion, since the CU's flags change its merge list."""
    cdef int part
    for part in range(part_count(cu.partition)):
        if cu.mode == MODE_SKIP or get_bin(source, MERGE_FLAG):
            cu.parts[part].merge_index = _read_index(source, MERGE_IDX, 1, context.merge_count - 1)
        else:
            _read_signalled_motion(source, context, cu, part)
    read_cu_extension(source, context, cu)
    for part in range(part_count(cu.partition)):
        if cu.parts[part].merge_index != NOT_MERGED:
            _derive_merged_motion(context, cu, part)
        else:
            _derive_signalled_motion(context, cu, part)
            if cu.annex.has_depth_partitions and is_bi(&cu.parts[part].motion):
                drop_list(&cu.parts[part].motion, 1)
        record_part_motion(context, cu, part)
