from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t


cdef enum:
    # Kinds of syntax.
    SAO_SYNTAX
    ALF_SYNTAX
    SPLIT_SYNTAX
    MODE_SYNTAX
    INTRA_SYNTAX
    MOTION_SYNTAX
    QP_SYNTAX
    RESIDUAL_SYNTAX
    ENDING_SYNTAX
    SYNTAX_KINDS


cdef struct CuRow:
    int32_t x
    int32_t y
    int32_t size
    uint8_t mode
    uint8_t partition
    int8_t qp
    uint8_t is_pcm
    uint8_t is_lossless
    uint8_t has_disparity
    float disparity[2]
    double bits
    int32_t width
    int32_t height


cdef struct PuRow:
    int32_t x
    int32_t y
    int32_t width
    int32_t height
    int32_t cu
    int8_t intra_mode
    int8_t merge_index
    int8_t reference_index[2]
    int32_t reference_poc[2]
    uint8_t is_inter_view[2]
    float vector[2][2]
    uint64_t tools[1]  # a bit for each tool, in as many words as the log was given


cdef struct TuRow:
    int32_t x
    int32_t y
    int32_t size
    int32_t cu
    uint8_t has_levels
    uint8_t skips_transform
    int32_t width
    int32_t height


cdef struct ChromaRow:
    int32_t x
    int32_t y
    int32_t width
    int32_t height
    int32_t intra_mode
    double bits
    uint64_t tools


cdef struct Log:
    CuRow* cus
    char* pus
    size_t pu_size
    TuRow* tus
    ChromaRow* chroma
    int cu_count
    int pu_count
    int tu_count
    int chroma_count
    double position  # in the slice's data
    double unclaimed_bits  # which go to the next CU
    double bits[SYNTAX_KINDS]


cdef class BlockLog:
    cdef Log log
    cdef tuple _tables


cdef void log_bits(Log* log, int64_t bits_read, uint32_t range, int kind) noexcept nogil
cdef void log_slice_end(Log* log, size_t size) noexcept nogil


cdef inline CuRow* add_cu_row(Log* log, int x, int y, int width, int height) noexcept nogil:
    """Adds a CU after its last bin, and after the rows of its parts and transform units."""
    cdef CuRow* row = &log.cus[log.cu_count]
    row.x, row.y, row.width, row.height, row.size = x, y, width, height, max(width, height)
    row.bits, log.unclaimed_bits = log.unclaimed_bits, 0
    log.cu_count += 1
    return row


cdef inline PuRow* add_pu_row(Log* log, int x, int y, int width, int height) noexcept nogil:
    cdef PuRow* row = <PuRow*>(log.pus + log.pu_count * log.pu_size)
    row.x, row.y, row.width, row.height, row.cu = x, y, width, height, log.cu_count
    log.pu_count += 1
    return row


cdef inline void add_tu_row(
    Log* log, int x, int y, int width, int height, bint has_levels, bint skips_transform
) noexcept nogil:
    log.tus[log.tu_count] = TuRow(
        x, y, max(width, height), log.cu_count, has_levels, skips_transform, width, height
    )
    log.tu_count += 1
