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


cdef void _offset_component(PictureContext* picture, int component, Sample* strip) noexcept nogil:
    """Applies SAO to a component. `strip` takes a deblocked CTU row and a line each side."""
    cdef Plane plane = picture.data.samples.planes[component]
    cdef Plane copy = make_plane(strip + plane.stride + 1, plane.stride)
    cdef size_t line_bytes = plane.stride * sizeof(Sample)
    cdef const Ctu* row = picture.ctus
    cdef bint changed_above = False
    cdef int column, kept_lines
    cdef Block area
    cdef Patch patch
    patch.picture, patch.component = picture, component
    while row < picture.ctus + picture.ctu_count:
        kept_lines, changed_above = changed_above, _row_has_offsets(picture, row, component)
        if changed_above:
            if kept_lines:
                memcpy(strip, strip + area.height * plane.stride, line_bytes)
            area = ctu_area(picture, row, component)
            memcpy(
                strip + kept_lines * plane.stride,
                plane_at(plane, -1, area.y - 1 + kept_lines).samples,
                (area.height + 2 - kept_lines) * line_bytes,
            )
            for column in range(picture.ctu_columns):
                patch.ctu = &row[column]
                if patch.ctu.sao.components[component].kind != SAO_OFF:
                    patch.area = ctu_area(picture, patch.ctu, component)
                    patch.deblocked = plane_at(copy, patch.area.x, 0)
                    patch.out = plane_at(plane, patch.area.x, patch.area.y)
                    _offset_patch(&patch)
        row += picture.ctu_columns


cdef int apply_sao(PictureContext* picture) except -1:
    cdef Arena arena = Arena()
    cdef size_t lines = (1 << picture.parameters.log2_ctu_size) + 2
    cdef Sample* strip = <Sample*>arena.take(
        lines * picture.data.samples.planes[0].stride * sizeof(Sample)
    )
    cdef int component
    with nogil:
        for component in range(picture.data.component_count):
            _offset_component(picture, component, strip)
    return 0
