cdef enum:
    # Kinds of syntax.
    SAO_SYNTAX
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
    ToolSet credits


cdef struct TuRow:
    int32_t x
    int32_t y
    int32_t size
    int32_t cu
    uint8_t has_levels
    uint8_t skips_transform


cdef struct Log:
    CuRow* cus
    PuRow* pus
    TuRow* tus
    int cu_count
    int pu_count
    int tu_count
    double position  # in the slice segment's data
    double unclaimed_bits  # which go to the next CU
    double bits[SYNTAX_KINDS]


cdef class BlockLog:
    cdef Log log
    cdef tuple _tables


cdef void log_bits(Log* log, const BinSource* source, int kind) noexcept nogil


cdef inline void charge(Log* log, const BinSource* source, int kind) noexcept nogil:
    """Counts what was read since the last charge as this kind, if there is a log."""
    if log != NULL:
        log_bits(log, source, kind)
