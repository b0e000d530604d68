"""Lists a picture's units and their bits as a decoder reads them, for inspection."""

import numpy as np

from libc.math cimport log2

_SYNTAX_NAMES = ("sao", "alf", "split", "mode", "intra", "motion", "qp", "residual", "ending")


def _fields(names, kind, *shape):
    return [(name, kind, shape) for name in names.split()]


_CU = _fields("x y size", "i4") + _fields("mode partition", "u1") + _fields("qp", "i1")
_CU += _fields("is_pcm is_lossless has_disparity", "?")
_CU += _fields("disparity", "f4", 2) + _fields("bits", "f8") + _fields("width height", "i4")
_PU = _fields("x y width height cu", "i4") + _fields("intra_mode merge_index", "i1")
_PU += _fields("reference_index", "i1", 2) + _fields("reference_poc", "i4", 2)
_PU += _fields("is_inter_view", "?", 2) + _fields("vector", "f4", 2, 2)
_TU = _fields("x y size cu", "i4") + _fields("has_levels skips_transform", "?")
_TU += _fields("width height", "i4")
_CHROMA = _fields("x y width height intra_mode", "i4") + _fields("bits", "f8")
_CHROMA += _fields("tools", "u8", 1)


cdef class BlockLog:
    def __init__(self, int width, int height, int tool_words):
        # No unit covers fewer than 16 luma samples.
        cdef size_t most = <size_t>(width >> 2) * (height >> 2)
        self.log.pu_size = sizeof(PuRow) + (tool_words - 1) * sizeof(uint64_t)
        self._tables = (
            _table(_CU, most, sizeof(CuRow)),
            _table(_PU + _fields("tools", "u8", tool_words), most, self.log.pu_size),
            _table(_TU, most, sizeof(TuRow)),
            _table(_CHROMA, most, sizeof(ChromaRow)),
        )
        self.log.cus = <CuRow*><size_t>self._tables[0].ctypes.data
        self.log.pus = <char*><size_t>self._tables[1].ctypes.data
        self.log.tus = <TuRow*><size_t>self._tables[2].ctypes.data
        self.log.chroma = <ChromaRow*><size_t>self._tables[3].ctypes.data

    def units(self):
        counts = self.log.cu_count, self.log.pu_count, self.log.tu_count, self.log.chroma_count
        # Copied as bytes, since NumPy would leave stray ones between the fields.
        return tuple([
            table[:count].view(np.uint8).copy().view(table.dtype)
            for table, count in zip(self._tables, counts)
        ])

    def syntax_bits(self):
        return {name: self.log.bits[kind] for kind, name in enumerate(_SYNTAX_NAMES)}


def _table(fields, count, row_size):
    table = np.zeros(count, np.dtype(fields, align=True))
    assert table.itemsize == row_size
    return table


cdef inline void _advance(Log* log, double position, int kind) noexcept nogil:
    log.bits[kind] += position - log.position
    log.unclaimed_bits += position - log.position
    log.position = position


cdef void log_bits(Log* log, int64_t bits_read, uint32_t range, int kind) noexcept nogil:
    # The range tells how much of the bits that were read is still unused.
    _advance(log, bits_read - log2(range / 510.0) - 9, kind)


cdef void log_slice_end(Log* log, size_t size) noexcept nogil:
    _advance(log, 8.0 * size, ENDING_SYNTAX)
    if log.cu_count:
        log.cus[log.cu_count - 1].bits += log.unclaimed_bits
    log.position = log.unclaimed_bits = 0
