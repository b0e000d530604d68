"""Runs the loop filters a little behind the decoding, so that other pictures can read the rows."""


cdef void _finish_row(PictureContext* picture, RowFilters* filters, int row) noexcept nogil:
    cdef int component, shift = picture.parameters.log2_ctu_size
    cdef int top = row << shift, bottom = min((row + 1) << shift, picture.data.height)
    for component in range(picture.data.component_count):
        offset_row(picture, row, component, filters.strips[component])
    extend_lines(picture.data, top, bottom)
    store_motion_between(picture, top, bottom)
    publish_lines(&filters.rows.progress, bottom)


cdef void filter_rows(PictureContext* picture, RowFilters* filters, int decoded) noexcept nogil:
    """Does all that the first `decoded` CTU rows allow.

    Deblocking waits for the row below, whose intra prediction needs unfiltered samples. SAO waits
    for the deblocking of the row below, which changes this row's last lines.
    """
    cdef bint is_last = decoded * picture.ctu_columns == picture.ctu_count
    while filters.deblocked < decoded - (not is_last):
        deblock_row(picture, filters.deblocked)
        if filters.deblocked:
            _finish_row(picture, filters, filters.deblocked - 1)
        filters.deblocked += 1
    if is_last and filters.rows.progress.lines < picture.data.height:
        _finish_row(picture, filters, decoded - 1)
