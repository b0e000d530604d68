"""The adaptive loop filter: its filter sets, and what it may read round a block (8.8.5)."""


cdef AlfFilterSet[FIXED_SETS] FIXED_FILTER_SETS


cdef void _set_class(AlfFilterSet* filters, int index, const AlfFilter* filter) noexcept nogil:
    cdef int turn, tap
    for turn in range(4):
        for tap in range(12):
            filters.filters[4 * index + turn].taps[tap] = filter.taps[TAP_ORDERS[turn][tap]]
            filters.filters[4 * index + turn].limits[tap] = filter.limits[TAP_ORDERS[turn][tap]]


cdef void _build_fixed_sets() noexcept:
    cdef AlfFilter filter
    cdef int choice, index, tap
    for choice in range(FIXED_SETS):
        FIXED_FILTER_SETS[choice].is_linear = True
        for index in range(ALF_CLASSES):
            for tap in range(12):
                filter.taps[tap] = FIXED_FILTERS[FIXED_FILTER_CHOICES[choice][index]][tap]
                filter.limits[tap] = 1 << 10
            _set_class(&FIXED_FILTER_SETS[choice], index, &filter)


_build_fixed_sets()


cdef int _set_filter(AlfFilter* filter, taps, clip_indices, int bit_depth) except -1:
    cdef int tap, clip_index
    for tap in range(min(len(taps), 12)):
        clip_index = clip_indices[tap]
        filter.taps[tap] = taps[tap]
        filter.limits[tap] = 1 << (bit_depth - LIMIT_SHIFTS[clip_index & 3])
    return 0


cdef class FilterSet:
    def __init__(self, luma, chroma, corrections, int bit_depth):
        cdef AlfFilter filter
        cdef int index, plane
        self.data.luma.is_linear = not any([any(clip_indices) for _, clip_indices in luma])
        for index, (taps, clip_indices) in enumerate(luma[:ALF_CLASSES]):
            _set_filter(&filter, taps, clip_indices, bit_depth)
            _set_class(&self.data.luma, index, &filter)
        self.data.chroma_count = min(len(chroma), 8)
        for index in range(self.data.chroma_count):
            _set_filter(&self.data.chroma[index], chroma[index][0], chroma[index][1], bit_depth)
        for plane in range(2):
            self.data.correction_counts[plane] = min(len(corrections[plane]), 4)
            for index in range(self.data.correction_counts[plane]):
                self.data.corrections[plane][index] = corrections[plane][index]


cdef inline int _side_of(Bounds bounds, int step_x, int step_y) noexcept nogil:
    if step_x:
        return bounds.left if step_x < 0 else bounds.right
    return bounds.top if step_y < 0 else bounds.bottom


cdef inline bint _is_closed(const Patch* patch, Bounds part, int step_x, int step_y) noexcept nogil:
    """Whether nothing may be read beyond one side of a part of a patch."""
    cdef int side = _side_of(part, step_x, step_y)
    return is_virtual_boundary(patch.picture, step_x != 0, side) or (
        side == _side_of(patch.whole, step_x, step_y) and not may_read_beyond(patch, step_x, step_y)
    )


cdef struct Surroundings:
    Bounds part
    Bounds readable
    # Where a slice in raster order starts or ends, a corner may be closed although its sides are
    # open. It then repeats the samples beside it.
    bint closes_start
    bint closes_end


cdef Surroundings _surroundings_of(const Patch* patch, Bounds part) noexcept nogil:
    cdef Bounds readable = Bounds(
        part.left - (0 if _is_closed(patch, part, -1, 0) else ALF_REACH),
        part.top - (0 if _is_closed(patch, part, 0, -1) else ALF_REACH),
        part.right + (0 if _is_closed(patch, part, 1, 0) else ALF_REACH),
        part.bottom + (0 if _is_closed(patch, part, 0, 1) else ALF_REACH),
    )
    cdef const Bounds* whole = &patch.whole
    return Surroundings(
        part,
        readable,
        readable.left < whole.left and readable.top < whole.top
        and not may_read_beyond(patch, -1, -1),
        readable.right > whole.right and readable.bottom > whole.bottom
        and not may_read_beyond(patch, 1, 1),
    )


cdef Plane _padded_source(
    const Patch* patch, const Surroundings* around, int component, Sample* spare
) noexcept nogil:
    """The part's samples, with substitutes round them where need be."""
    cdef int shift = subsampling(component), reach = ALF_REACH >> shift, y
    cdef Bounds part = _shrunk(around.part, shift), readable = _shrunk(around.readable, shift)
    cdef int width = part.right - part.left, height = part.bottom - part.top
    cdef int across = readable.right - readable.left, down = readable.bottom - readable.top
    cdef Plane source = patch.source.planes[component]
    if across + down == width + height + 4 * reach and not (
        around.closes_start or around.closes_end
    ):
        return plane_at(source, part.left, part.top)
    dsp.vvc.pad_block(
        spare, ALF_STRIDE, plane_at(source, readable.left, readable.top).samples, source.stride,
        across, down, part.left - reach - readable.left, part.top - reach - readable.top,
        width + 2 * reach, height + 2 * reach,
    )
    cdef Plane padded = plane_at(make_plane(spare, ALF_STRIDE), reach, reach)
    for y in range(reach):
        if around.closes_start:
            _repeat(spare + y * ALF_STRIDE, reach, spare[y * ALF_STRIDE + reach])
        if around.closes_end:
            source = plane_at(padded, width - 1, height + y)
            _repeat(source.samples + 1, reach, source.samples[0])
    return padded


cdef Plane alf_source(const Patch* patch, int component, Sample* spare) noexcept nogil:
    """What the filter reads of a patch that no virtual boundary crosses."""
    cdef Surroundings around = _surroundings_of(patch, patch.lines)
    return _padded_source(patch, &around, component, spare)


cdef const AlfFilterSet* fixed_filter_set(int index) noexcept nogil:
    return &FIXED_FILTER_SETS[index]


cdef inline const AlfFilterSet* _luma_set(const Ctu* ctu) noexcept nogil:
    cdef int choice = ctu.alf.filters[0]
    if choice < FIXED_SETS:
        return fixed_filter_set(choice)
    return &ctu.slice.luma_filters[choice - FIXED_SETS].luma


cdef void _filter_part(const Patch* patch, Bounds part) noexcept nogil:
    cdef const AlfChoice* alf = &patch.ctu.alf
    cdef const SliceContext* context = patch.ctu.slice
    cdef Surroundings around = _surroundings_of(patch, part)
    cdef Sample[ALF_AREA] luma_spare
    cdef Sample[(ALF_AREA >> 1) + ALF_STRIDE] chroma_spare
    cdef uint8_t[CLASS_STRIDE * CLASS_STRIDE] classes
    cdef int width = part.right - part.left, height = part.bottom - part.top, component
    cdef int boundary = patch.whole.top + ctu_size(context) - LINES_HELD_BACK - part.top
    cdef int bit_depth = context.sequence.bit_depth
    cdef Window out = window_at(patch.out, part.left, part.top)
    cdef Plane luma = make_plane(NULL, 0), chroma
    if alf.is_on[0] or alf.corrections[0] or alf.corrections[1]:
        luma = _padded_source(patch, &around, 0, luma_spare)
    if alf.is_on[0]:
        dsp.vvc.alf_classify(classes, luma.samples, luma.stride, width, height, boundary, bit_depth)
        dsp.vvc.alf_luma(
            out.planes[0].samples, out.planes[0].stride, luma.samples, luma.stride, width, height,
            classes, _luma_set(patch.ctu), boundary, bit_depth,
        )
    for component in range(1, 3):
        if alf.is_on[component]:
            chroma = _padded_source(patch, &around, component, chroma_spare)
            dsp.vvc.alf_chroma(
                out.planes[component].samples, out.planes[component].stride, chroma.samples,
                chroma.stride, width >> 1, height >> 1,
                &context.chroma_filters.chroma[alf.filters[component]], boundary >> 1, bit_depth,
            )
        if alf.corrections[component - 1]:
            dsp.vvc.alf_across(
                out.planes[component].samples, out.planes[component].stride, luma.samples,
                luma.stride, width >> 1, height >> 1,
                context.corrections[component - 1].corrections[component - 1][
                    alf.corrections[component - 1] - 1
                ],
                boundary, bit_depth,
            )


cdef inline int _next_boundary(
    const PictureContext* picture, bint is_vertical, int start, int end
) noexcept nogil:
    cdef int i, position
    for i in range(3):
        position = picture.parameters.virtual_boundaries[is_vertical][i]
        end = position if start < position < end else end
    return end


cdef void apply_alf(const Patch* patch) noexcept nogil:
    """Writes the filtered patch to `out`, which must hold the samples from before SAO."""
    cdef const Bounds* lines = &patch.lines
    cdef Bounds part = lines[0]
    cdef int component, shift
    for component in range(patch.picture.data.component_count):
        shift = subsampling(component)
        if not patch.ctu.alf.is_on[component] and patch.ctu.sao[component].kind != SAO_OFF:
            copy_block(
                component_at(patch.out, component, lines.left, lines.top),
                component_at(patch.source, component, lines.left, lines.top),
                (lines.right - lines.left) >> shift, (lines.bottom - lines.top) >> shift,
            )
    while part.top < lines.bottom:
        part.bottom = _next_boundary(patch.picture, False, part.top, lines.bottom)
        part.left = lines.left
        while part.left < lines.right:
            part.right = _next_boundary(patch.picture, True, part.left, lines.right)
            _filter_part(patch, part)
            part.left = part.right
        part.top = part.bottom
