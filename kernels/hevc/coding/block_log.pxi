"""Lists a picture's units and their bits as the decoder reads them, for inspection."""


_SYNTAX_NAMES = ("sao", "split", "mode", "intra", "motion", "qp", "residual", "ending")


def _fields(names, kind, *shape):
    return [(name, kind, shape) for name in names.split()]


_CU = _fields("x y size", "i4") + _fields("mode partition", "u1") + _fields("qp", "i1")
_CU += _fields("is_pcm is_lossless has_disparity", "?")
_CU += _fields("disparity", "f4", 2) + _fields("bits", "f8")
_PU = _fields("x y width height cu", "i4") + _fields("intra_mode merge_index", "i1")
_PU += _fields("reference_index", "i1", 2) + _fields("reference_poc", "i4", 2)
_PU += _fields("is_inter_view", "?", 2) + _fields("vector", "f4", 2, 2)
_PU += _fields("tools", "u8", TOOL_WORDS)
_TU = _fields("x y size cu", "i4") + _fields("has_levels skips_transform", "?")


cdef class BlockLog:
    def __init__(self, int width, int height):
        cdef size_t smallest_units = <size_t>(width >> 2) * (height >> 2)
        self._tables = (
            _table(_CU, smallest_units >> 2, sizeof(CuRow)),
            _table(_PU, smallest_units, sizeof(PuRow)),
            _table(_TU, smallest_units, sizeof(TuRow)),
        )
        self.log.cus = <CuRow*><size_t>self._tables[0].ctypes.data
        self.log.pus = <PuRow*><size_t>self._tables[1].ctypes.data
        self.log.tus = <TuRow*><size_t>self._tables[2].ctypes.data

    def units(self):
        counts = self.log.cu_count, self.log.pu_count, self.log.tu_count
        return tuple([table[:count].copy() for table, count in zip(self._tables, counts)])

    def syntax_bits(self):
        return {name: self.log.bits[kind] for kind, name in enumerate(_SYNTAX_NAMES)}


def _table(fields, count, row_size):
    table = np.zeros(count, np.dtype(fields, align=True))
    assert table.itemsize == row_size
    return table


cdef void log_bits(Log* log, const BinSource* source, int kind) noexcept nogil:
    # The range tells how much of the bits that were read is still unused.
    _advance_log(log, bits_read(source) - log2(source.range / 510.0) - 9, kind)


cdef void log_segment_end(Log* log, const BinSource* source) noexcept nogil:
    _advance_log(log, 8.0 * source.size, ENDING_SYNTAX)
    if log.cu_count:
        log.cus[log.cu_count - 1].bits += log.unclaimed_bits
    log.position = log.unclaimed_bits = 0


cdef inline void _advance_log(Log* log, double position, int kind) noexcept nogil:
    log.bits[kind] += position - log.position
    log.unclaimed_bits += position - log.position
    log.position = position


cdef void log_transform_unit(Log* log, TreeNode node, bint has_levels, bint skips) noexcept nogil:
    cdef int size = 1 << node.log2_size
    log.tus[log.tu_count] = TuRow(node.x, node.y, size, log.cu_count, has_levels, skips)
    log.tu_count += 1


cdef void log_coding_unit(
    Log* log, const SliceContext* context, const CodingUnit* cu
) noexcept nogil:
    """Logs a CU and its parts, after its last bin has been read."""
    cdef CuRow* row = &log.cus[log.cu_count]
    cdef int part
    row.x, row.y, row.size = cu.x, cu.y, 1 << cu.log2_size
    row.mode, row.partition, row.qp = cu.mode, cu.partition, cu.qp
    row.is_pcm, row.is_lossless = cu.is_pcm, cu.is_lossless
    row.bits, log.unclaimed_bits = log.unclaimed_bits, 0
    if context.tools.disparity.is_derived:
        row.has_disparity = True
        row.disparity[0] = <float>cu.tools.disparity.vector.x / WHOLE
        row.disparity[1] = <float>cu.tools.disparity.vector.y / WHOLE
    for part in range(part_count(cu.partition)):
        _log_part(log, context, cu, part)
    log.cu_count += 1


cdef void _log_part(
    Log* log, const SliceContext* context, const CodingUnit* cu, int part
) noexcept nogil:
    cdef SubBlocks field
    cdef Motion none = no_motion()
    cdef PuRow* row
    cdef int index
    if cu.mode == MODE_INTRA:
        row = _log_motion(log, context, part_block(cu, part), &none)
        row.intra_mode = -1 if cu.is_pcm else standard_mode(cu.luma_modes[part])
        row.merge_index = NOT_MERGED
        row.credits = used_tools(context, cu, part)
        return
    expand_motion(context, cu, part_block(cu, part), &cu.parts[part].motion, &field)
    for index in range(field.count):
        row = _log_motion(log, context, field.blocks[index], &field.motions[index])
        row.intra_mode, row.merge_index = -1, cu.parts[part].merge_index
        row.credits = used_tools(context, cu, part)


cdef PuRow* _log_motion(
    Log* log, const SliceContext* context, Block block, const Motion* motion
) noexcept nogil:
    cdef PuRow* row = &log.pus[log.pu_count]
    cdef int side
    log.pu_count += 1
    row.x, row.y, row.width, row.height = block.x, block.y, block.width, block.height
    row.cu = log.cu_count
    for side in range(2):
        row.reference_index[side] = motion.references[side]
        if uses_list(motion, side):
            row.reference_poc[side] = reference_of(context, motion, side).picture.poc
            row.is_inter_view[side] = is_inter_view(context, reference_of(context, motion, side))
            row.vector[side][0] = <float>motion.vectors[side].x / WHOLE
            row.vector[side][1] = <float>motion.vectors[side].y / WHOLE
    return row
