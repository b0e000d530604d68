"""Runs the loop filters behind the rows of CTUs, so that other pictures can start on them (8.8.1).

Each stage stays some lines above the one before it, by as far as that one may still change samples.
The first stays clear of the lines that intra prediction has yet to read.
"""


cdef enum:
    # The stages. The first also maps luma back.
    VERTICAL_EDGES
    HORIZONTAL_EDGES
    OFFSETS
    ADAPTIVE_FILTERS
    STAGE_COUNT


cdef int[STAGE_COUNT] LAGS = [16, 32, 48, 56]


cdef enum:
    CARRIED_LINES = 16  # of SAO's output, which ALF reads again after the next row
    BAND_LINES = MAX_CTU_SIZE + 48 + CARRIED_LINES


cdef struct FilterProgress:
    int lines[STAGE_COUNT]  # that each stage has finished
    Window band  # SAO's output, from the line `band_top` on
    int band_top


cdef void _unmap_luma(const Patch* patch) noexcept nogil:
    cdef const SliceContext* context = patch.ctu.slice
    cdef const Bounds* lines = &patch.lines
    if context.mapping != NULL:
        map_block(
            context, &context.mapping.inverse, component_at(patch.out, 0, lines.left, lines.top),
            make_block(0, 0, lines.right - lines.left, lines.bottom - lines.top),
        )


cdef void filter_lines(
    const PictureContext* picture, PatchFilter filter, int top, int bottom, const Window* source,
    const Window* out,
) noexcept nogil:
    """Applies a filter to the part of each CTU that lies between two lines."""
    cdef int size = 1 << picture.sequence.log2_ctu_size, column, end
    cdef Patch patch
    patch.picture, patch.source, patch.out = picture, source, out
    while top < bottom:
        end = min((top & -size) + size, picture.data.height)
        for column in range(picture.ctu_columns):
            patch.ctu = ctu_at(picture, column * size, top)
            patch.whole = Bounds(
                column * size, top & -size, min((column + 1) * size, picture.data.width), end
            )
            patch.lines = Bounds(patch.whole.left, top, patch.whole.right, min(end, bottom))
            filter(&patch)
        top = end


cdef void deblock_picture(const PictureContext* picture) noexcept nogil:
    """Runs the stages before SAO on a picture that has been rebuilt whole."""
    cdef const Window* samples = &picture.data.samples
    filter_lines(picture, _unmap_luma, 0, picture.data.height, samples, samples)
    deblock_lines(picture, 0, picture.data.height, True)
    deblock_lines(picture, 0, picture.data.height, False)


cdef int filter_by_stages(const PictureContext* picture, SampleLog log) except -1:
    """Filters a picture that has been rebuilt whole, and keeps its samples before each filter."""
    cdef const Window* samples = &picture.data.samples
    cdef int height = picture.data.height
    cdef Arena arena = Arena()
    cdef Window offset = take_planes(
        arena, picture.data.width, height, picture.data.component_count
    )
    log.end_prediction(samples)
    filter_lines(picture, _unmap_luma, 0, height, &log.kept.prediction, &log.kept.prediction)
    log.keep_stage("before_lmcs", samples)
    filter_lines(picture, _unmap_luma, 0, height, samples, samples)
    log.keep_stage("before_deblocking", samples)
    deblock_lines(picture, 0, height, True)
    deblock_lines(picture, 0, height, False)
    log.keep_stage("before_sao", samples)
    filter_lines(picture, apply_sao, 0, height, samples, &offset)
    log.keep_stage("before_alf", &offset)
    filter_lines(picture, apply_alf, 0, height, &offset, samples)
    return 0


cdef void _move_band(const PictureContext* picture, FilterProgress* progress) noexcept nogil:
    cdef int top = max(progress.lines[OFFSETS] - CARRIED_LINES, 0), component, shift
    cdef Plane plane
    for component in range(picture.data.component_count):
        plane, shift = progress.band.planes[component], subsampling(component)
        memmove(
            plane.samples, plane_at(plane, 0, (top - progress.band_top) >> shift).samples,
            (CARRIED_LINES >> shift) * plane.stride * sizeof(Sample),
        )
    progress.band_top = top


cdef void filter_up_to(
    const PictureContext* picture, FilterProgress* progress, int rebuilt_lines
) noexcept nogil:
    """Filters what one more row of CTUs allows, and tells the pictures that wait for it."""
    cdef const Window* samples = &picture.data.samples
    cdef const int* tops = progress.lines
    cdef int[STAGE_COUNT] ends
    cdef Window band
    cdef int stage
    for stage in range(STAGE_COUNT):
        ends[stage] = max(rebuilt_lines - LAGS[stage] * (rebuilt_lines < picture.data.height), 0)
    filter_lines(picture, _unmap_luma, tops[VERTICAL_EDGES], ends[VERTICAL_EDGES], samples, samples)
    deblock_lines(picture, tops[VERTICAL_EDGES], ends[VERTICAL_EDGES], True)
    deblock_lines(picture, tops[HORIZONTAL_EDGES], ends[HORIZONTAL_EDGES], False)
    if picture.sequence.sps_sao_enabled_flag or picture.sequence.sps_alf_enabled_flag:
        _move_band(picture, progress)
        band = window_at(&progress.band, 0, -progress.band_top)
        filter_lines(picture, apply_sao, tops[OFFSETS], ends[OFFSETS], samples, &band)
        filter_lines(
            picture, apply_alf, tops[ADAPTIVE_FILTERS], ends[ADAPTIVE_FILTERS], &band, samples
        )
    memcpy(progress.lines, ends, sizeof(ends))
    publish_lines(&picture.data.progress, ends[ADAPTIVE_FILTERS])
