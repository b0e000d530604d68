"""Sample adaptive offset (8.7.3)."""


cdef struct Patch:
    # One component of one CTU. Both planes start at the area.
    const PictureContext* picture
    const Ctu* ctu
    int component
    Block area
    Plane deblocked
    Plane out


cdef bint _may_read(const Patch* patch, int x, int y) noexcept nogil:
    cdef int scale = 1 << subsampling(patch.component)
    x, y = (patch.area.x + x) * scale, (patch.area.y + y) * scale
    return is_inside(patch.picture, x, y) and filters_across(
        patch.picture, patch.ctu, ctu_at(patch.picture, x, y)
    )


cdef inline void _restore_run(
    const Patch* patch, int edge_class, int x, int y, int width, int height
) noexcept nogil:
    """Undoes a run of border samples, whose neighbours all lie in the same two CTUs, if need be."""
    cdef int step_x = SAO_STEP_X[edge_class], step_y = SAO_STEP_Y[edge_class], row, column
    if _may_read(patch, x + step_x, y + step_y) and _may_read(patch, x - step_x, y - step_y):
        return
    for row in range(y, y + height):
        for column in range(x, x + width):
            patch.out.samples[row * patch.out.stride + column] = patch.deblocked.samples[
                row * patch.deblocked.stride + column
            ]


cdef void _restore_borders(const Patch* patch, int edge_class) noexcept nogil:
    cdef int right = patch.area.width - 1, bottom = patch.area.height - 1, side
    for side in range(2):
        _restore_run(patch, edge_class, 0, side * bottom, 1, 1)
        _restore_run(patch, edge_class, right, side * bottom, 1, 1)
        _restore_run(patch, edge_class, 1, side * bottom, right - 1, 1)
        _restore_run(patch, edge_class, side * right, 1, 1, bottom - 1)


cdef void _restore_unfiltered(const Patch* patch) noexcept nogil:
    cdef int shift = subsampling(patch.component), x, y, column, row
    for row in range(patch.area.height << shift >> 3):
        for column in range(patch.area.width << shift >> 3):
            x, y = 8 * column, 8 * row
            if block_at(patch.picture, patch.ctu.x + x, patch.ctu.y + y).flags & UNFILTERED:
                x, y = x >> shift, y >> shift
                copy_square(plane_at(patch.out, x, y), plane_at(patch.deblocked, x, y), 8 >> shift)


cdef void _offset_patch(const Patch* patch) noexcept nogil:
    cdef const SaoOffsets* sao = &patch.ctu.sao.components[patch.component]
    (dsp.sao_band if sao.kind == SAO_BAND else dsp.sao_edge)(
        patch.out.samples, patch.out.stride, patch.deblocked.samples, patch.deblocked.stride,
        patch.area.width, patch.area.height, sao.offsets, sao.position,
        bit_depth_of(patch.picture, patch.component),
    )
    if sao.kind != SAO_BAND:
        _restore_borders(patch, sao.position)
    if (
        patch.picture.parameters.transquant_bypass_enabled_flag
        or patch.picture.parameters.pcm_loop_filter_disabled_flag
    ):
        _restore_unfiltered(patch)


cdef bint _row_has_offsets(
    const PictureContext* picture, const Ctu* row, int component
) noexcept nogil:
    cdef int column
    for column in range(picture.ctu_columns):
        if row[column].sao.components[component].kind != SAO_OFF:
            return True
    return False


cdef void offset_row(
    PictureContext* picture, int row, int component, Sample* strip
) noexcept nogil:
    """Applies SAO to a component of a CTU row. `strip` is as the row above has left it."""
    cdef const Ctu* ctus = picture.ctus + row * picture.ctu_columns
    if not _row_has_offsets(picture, ctus, component):
        return
    cdef Plane plane = picture.data.samples.planes[component]
    cdef Plane copy = make_plane(strip + plane.stride + 1, plane.stride)
    cdef size_t line_bytes = plane.stride * sizeof(Sample)
    cdef Block area = ctu_area(picture, ctus, component)
    cdef int ctu_size = 1 << picture.parameters.log2_ctu_size >> subsampling(component)
    cdef int column, kept_lines = 0
    if row and _row_has_offsets(picture, ctus - picture.ctu_columns, component):
        kept_lines = 1
        memcpy(strip, strip + ctu_size * plane.stride, line_bytes)
    memcpy(
        strip + kept_lines * plane.stride,
        plane_at(plane, -1, area.y - 1 + kept_lines).samples,
        (area.height + 2 - kept_lines) * line_bytes,
    )
    cdef Patch patch
    patch.picture, patch.component = picture, component
    for column in range(picture.ctu_columns):
        patch.ctu = &ctus[column]
        if patch.ctu.sao.components[component].kind != SAO_OFF:
            patch.area = ctu_area(picture, patch.ctu, component)
            patch.deblocked = plane_at(copy, patch.area.x, 0)
            patch.out = plane_at(plane, patch.area.x, patch.area.y)
            _offset_patch(&patch)


cdef Sample* new_strip(const PictureContext* picture, int component, Arena arena) except NULL:
    """Room for a component of a deblocked CTU row, and a line each side."""
    cdef size_t lines = (1 << picture.parameters.log2_ctu_size >> subsampling(component)) + 2
    return <Sample*>arena.take(
        lines * picture.data.samples.planes[component].stride * sizeof(Sample), False
    )


cdef int apply_sao(PictureContext* picture) except -1:
    cdef Arena arena = Arena()
    cdef Sample* strip = new_strip(picture, 0, arena)
    cdef int component, row
    with nogil:
        for component in range(picture.data.component_count):
            for row in range(picture.ctu_count // picture.ctu_columns):
                offset_row(picture, row, component, strip)
    return 0
