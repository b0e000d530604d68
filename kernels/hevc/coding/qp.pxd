# Quantisation parameters: their prediction and their chroma values (8.6.1).


cdef struct QpTracker:
    # Follows the CUs in coding order.
    int previous  # the QP of the last CU
    int predicted  # for the current quantisation group
    int current  # what a CU gets unless it codes a delta
    bint has_coded_delta


cdef inline void restart_qp(QpTracker* tracker, int slice_qp) noexcept nogil:
    tracker.previous = tracker.predicted = tracker.current = slice_qp
    tracker.has_coded_delta = False


cdef inline void enter_quadtree_node(
    QpTracker* tracker, const PictureContext* picture, int x, int y, int log2_size
) noexcept nogil:
    """Starts a quantisation group if the node is large enough to hold one."""
    if not picture.parameters.cu_qp_delta_enabled_flag:
        return
    if log2_size < picture.parameters.log2_quantization_group_size:
        return
    cdef int within_ctu = (1 << picture.parameters.log2_ctu_size) - 1
    cdef int left = block_at(picture, x - 1, y).qp if x & within_ctu else tracker.previous
    cdef int above = block_at(picture, x, y - 1).qp if y & within_ctu else tracker.previous
    tracker.predicted = tracker.current = (left + above + 1) >> 1
    tracker.has_coded_delta = False


cdef inline bint awaits_delta(
    const QpTracker* tracker, const PictureContext* picture
) noexcept nogil:
    return picture.parameters.cu_qp_delta_enabled_flag and not tracker.has_coded_delta


cdef inline int qp_range_offset(const PictureContext* picture, int component) noexcept nogil:
    """How far QPs reach below zero at this bit depth: QpBdOffset."""
    return 6 * (bit_depth_of(picture, component) - 8)


cdef inline int chroma_qp(int index) noexcept nogil:
    """The chroma QP that table 8-10 gives."""
    if index < 30:
        return index
    if index > 43:
        return index - 6
    return index - 1 if index < 35 else 33 + ((index - 34) >> 1)


cdef inline int component_qp(const SliceContext* context, int component, int qp) noexcept nogil:
    """A component's QP with its offsets: Qp'Y, Qp'Cb or Qp'Cr."""
    cdef const PictureContext* picture = context.picture
    cdef int range_offset = qp_range_offset(picture, component)
    if component == 0:
        return qp + range_offset
    if component == 1:
        qp += picture.parameters.pps_cb_qp_offset + context.parameters.slice_cb_qp_offset
    else:
        qp += picture.parameters.pps_cr_qp_offset + context.parameters.slice_cr_qp_offset
    return chroma_qp(clip(qp, -range_offset, 57)) + range_offset
