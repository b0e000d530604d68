"""Sample adaptive offset (8.8.4)."""


cdef inline bint may_read_beyond(const Patch* patch, int step_x, int step_y) noexcept nogil:
    """Whether a filter may read the CTU that lies a step away."""
    cdef const Bounds* whole = &patch.whole
    return filters_across(
        patch.picture, patch.ctu,
        whole.left - 1 if step_x < 0 else whole.right if step_x else whole.left,
        whole.top - 1 if step_y < 0 else whole.bottom if step_y else whole.top,
    )


cdef inline Bounds _shrunk(Bounds bounds, int shift) noexcept nogil:
    return Bounds(
        bounds.left >> shift, bounds.top >> shift, bounds.right >> shift, bounds.bottom >> shift
    )


cdef void _undo_offsets(const Patch* patch, int component, Bounds area) noexcept nogil:
    """Restores what of an area lies in the patch. The area is in the component's own samples."""
    cdef Bounds lines = _shrunk(patch.lines, subsampling(component))
    cdef Plane out = patch.out.planes[component], source = patch.source.planes[component]
    cdef int x, y
    for y in range(max(area.top, lines.top), min(area.bottom, lines.bottom)):
        for x in range(max(area.left, lines.left), min(area.right, lines.right)):
            out.samples[y * out.stride + x] = source.samples[y * source.stride + x]


cdef void _undo_toward(const Patch* patch, int component, int step_x, int step_y) noexcept nogil:
    """Restores the samples whose neighbour a step away may not be read."""
    cdef Bounds whole = _shrunk(patch.whole, subsampling(component))
    cdef int x = whole.left if step_x < 0 else whole.right - 1
    cdef int y = whole.top if step_y < 0 else whole.bottom - 1
    cdef Bounds inner = Bounds(
        whole.left + (step_x < 0), whole.top + (step_y < 0), whole.right - (step_x > 0),
        whole.bottom - (step_y > 0),
    )
    cdef bint reaches_end = patch.lines.bottom == patch.whole.bottom
    if step_y < 0:
        reaches_end = patch.lines.top == patch.whole.top
    if step_x and not may_read_beyond(patch, step_x, 0):
        _undo_offsets(patch, component, Bounds(x, inner.top, x + 1, inner.bottom))
    if step_y and reaches_end and not may_read_beyond(patch, 0, step_y):
        _undo_offsets(patch, component, Bounds(inner.left, y, inner.right, y + 1))
    if step_x and step_y and reaches_end and not may_read_beyond(patch, step_x, step_y):
        _undo_offsets(patch, component, Bounds(x, y, x + 1, y + 1))


cdef void _undo_at_boundaries(const Patch* patch, int component, int edge_class) noexcept nogil:
    cdef int step_x = SAO_STEP_X[edge_class], step_y = SAO_STEP_Y[edge_class], i, x, y
    _undo_toward(patch, component, step_x, step_y)
    _undo_toward(patch, component, -step_x, -step_y)
    for i in range(3):
        x = patch.picture.parameters.virtual_boundaries[1][i] >> subsampling(component)
        y = patch.picture.parameters.virtual_boundaries[0][i] >> subsampling(component)
        if step_x and x > 0:
            _undo_offsets(patch, component, Bounds(x - 1, 0, x + 1, patch.whole.bottom))
        if step_y and y > 0:
            _undo_offsets(patch, component, Bounds(0, y - 1, patch.whole.right, y + 1))


cdef void apply_sao(const Patch* patch) noexcept nogil:
    """Writes the patch to `out`, with its offsets or without."""
    cdef const SaoOffsets* sao
    cdef Bounds lines
    cdef Plane out, source
    cdef int component, x, y, width, height
    for component in range(patch.picture.data.component_count):
        sao = &patch.ctu.sao[component]
        lines = _shrunk(patch.lines, subsampling(component))
        for y in range(lines.top, lines.bottom, 64):
            for x in range(lines.left, lines.right, 64):
                out = plane_at(patch.out.planes[component], x, y)
                source = plane_at(patch.source.planes[component], x, y)
                width, height = min(64, lines.right - x), min(64, lines.bottom - y)
                if sao.kind == SAO_OFF:
                    copy_block(out, source, width, height)
                    continue
                (dsp.sao_band if sao.kind == SAO_BAND else dsp.sao_edge)(
                    out.samples, out.stride, source.samples, source.stride, width, height,
                    sao.offsets, sao.position, patch.picture.sequence.bit_depth,
                )
        if sao.kind == SAO_EDGE:
            _undo_at_boundaries(patch, component, sao.position)
