cdef inline void charge(Log* log, const BinSource* source, int kind) noexcept nogil:
    """Counts what was read since the last charge as this kind, if there is a log."""
    if log != NULL:
        log_bits(log, bits_read(source), source.range, kind)
