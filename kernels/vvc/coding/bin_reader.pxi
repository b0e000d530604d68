"""The `BinCoder` that reads. The encoder compiles the same syntax against bin_writer.pxd."""

# A pointer keeps a `BinSource` small, so that a hot loop can hold a copy of it in registers.
ctypedef Model* Models

include "kernels/common/bin_source.pxd"


cdef inline int get_bin(BinSource* source, int index) noexcept nogil:
    cdef Model* model = &source.models[index]
    cdef uint32_t chance = chance_of_one(model)
    cdef uint32_t value = (chance >> 14) ^ get_decision(source, lps_range_of(chance, source.range))
    adapt_model(model, value)
    return value


cdef struct BinCoder:
    BinSource source
    Log* log  # NULL unless the picture is inspected


cdef inline void charge(BinCoder* coder, int kind) noexcept nogil:
    """Counts what was coded since the last charge as this kind of syntax."""
    if coder.log != NULL:
        log_bits(coder.log, bits_read(&coder.source), coder.source.range, kind)


cdef inline void refuse(BinCoder* coder, const char* fault) noexcept nogil:
    report_fault(&coder.source, fault)


cdef bint code_flag(BinCoder* coder, int model, bint value) noexcept nogil:
    return get_bin(&coder.source, model)


cdef inline int code_bits(BinCoder* coder, int value, int count) noexcept nogil:
    """Codes up to 16 bypass bins."""
    return get_bypass(&coder.source, count)


cdef inline void code_levels(
    BinCoder* coder, const SliceContext* context, TransformBlock* block, Block area, bint is_chroma,
    int coded_size,
) noexcept nogil:
    read_levels(&coder.source, context, block, area, is_chroma, coded_size)


cdef inline void code_skipped_levels(
    BinCoder* coder, TransformBlock* block, Block area, bint is_differential
) noexcept nogil:
    read_skipped_levels(&coder.source, block, area, is_differential)
