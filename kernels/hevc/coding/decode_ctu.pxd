cdef struct Rows:
    Progress progress  # in luma lines, with their borders and stored motion; ALL_LINES at the end
    int final_lines  # set at the end: ALL_LINES, or as far as a failed picture came


cdef struct AwaitedRows:
    # The unfinished pictures that a picture reads.
    Rows** pictures
    int count
    int ready_lines  # the luma lines that are known to be finished in all of them


cdef struct RowFilters:
    Rows* rows
    int deblocked  # CTU rows
    Sample* strips[3]  # for SAO, by component


cdef struct CtuDecoder:
    const SliceContext* context
    BinSource source
    Log* log  # NULL unless the stream is being inspected
    KeptSamples* kept  # NULL unless its samples are wanted too
    AwaitedRows awaited
    QpTracker qp
    History history
    CodingUnit cu
    int16_t levels[MAX_TU_SIZE * MAX_TU_SIZE + 16]  # zero between blocks
