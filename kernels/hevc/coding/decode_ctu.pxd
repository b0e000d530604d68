cdef struct CtuDecoder:
    const SliceContext* context
    BinSource source
    Log* log  # NULL unless the stream is being inspected
    QpTracker qp
    History history
    CodingUnit cu
    int16_t levels[MAX_TU_SIZE * MAX_TU_SIZE + 16]  # zero between blocks
