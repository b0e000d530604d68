"""Works out what a view's samples meet in each rendering: the wanted picture and the other view."""


cdef enum:
    LINE_SHIFT = 16
    LEVELS = 256
    LEVEL_BIAS = 1024  # keeps another view's depth above HOLE in this view's scale
    FARTHEST = -16000  # the depth where the other view brings nothing
    NEAREST = 16000  # and beyond the picture, where nothing shows


cdef struct Line:
    # From a depth sample to its place in the other view, in quarter samples, without rounding.
    int64_t scale
    int64_t offset


cdef struct Traveller:
    # A texture and its depth, on their way to the renderings.
    Plane texture
    Plane depth
    int32_t moves[3][LEVELS]  # by rendering
    int32_t levels[LEVELS]
    uint8_t* fine  # the row in hand, at every quarter sample
    Sample* grown
    Row warped


cdef struct Side:
    Traveller own
    Traveller other
    Traveller coded_other
    uint8_t* coded_fine  # this view's coded texture
    bint is_other_coded
    int16_t* spare


cdef inline int _quarters(int index, int count) noexcept nogil:
    """How many quarters of the way to the other view a rendering lies."""
    return 2 if count == 1 else 1 + index


cdef Warp _warp_along(Line line, int quarters) noexcept nogil:
    cdef int64_t steepness = max(line.scale, -line.scale, 1) * max(quarters, 4 - quarters)
    cdef Warp warp
    warp.first = warp.last = 0
    warp.gain = (line.scale * quarters + 8) >> 4
    warp.bias = ((line.offset * quarters + 8) >> 4) + 128
    # The renderer blends what is within a sample's parallax, seen from the farther camera.
    warp.tolerance = min((<int64_t>EDGE << (LINE_SHIFT + 4 - POSITION_SHIFT)) // steepness, LEVELS)
    warp.share = 4 - quarters
    return warp


cdef void _upsample(uint8_t* out, const Sample* row, int width, int16_t* spare) noexcept nogil:
    """Interpolates a row at every quarter sample, from half of MARGIN before it to as far after."""
    cdef int x, phase, length = width + MARGIN, lead = MARGIN // 2 + MAX_TAPS // 2 - 1
    cdef int16_t* phases = spare + length + 2 * MAX_TAPS
    cdef int16_t top = 255, bottom = 0
    for x in range(lead + 2):
        spare[x], spare[lead + width + x] = row[0], row[width - 1]
    memcpy(spare + lead, row, width * sizeof(Sample))
    for phase in range(4):
        dsp.weigh_rows(
            phases + phase * length, spare, 1, length, LUMA_TAPS[phase], MAX_TAPS, FILTER_GAIN_BITS
        )
    out -= 2 * MARGIN
    for x in range(length):
        for phase in range(4):
            out[4 * x + phase] = min(max(phases[phase * length + x], bottom), top)


cdef void _take_row(Traveller* view, const ErrorModel* model, int y, int16_t* spare) noexcept nogil:
    cdef Sample* row = <Sample*>spare + 1
    memcpy(row, plane_at(view.depth, 0, y).samples, model.width * sizeof(Sample))
    spare[0], row[model.width] = row[0], row[model.width - 1]
    grow_row(
        view.grown, plane_at(view.depth, 0, max(y - 1, 0)).samples, row,
        plane_at(view.depth, 0, min(y + 1, model.height - 1)).samples, model.width,
    )
    _upsample(view.fine, plane_at(view.texture, 0, y).samples, model.width, spare)


cdef inline void _warp(Traveller* view, int index) noexcept nogil:
    memset(view.warped.parallax, HOLE, view.warped.width * sizeof(int32_t))
    warp_row(view.grown, view.moves[index], view.levels, view.warped)


cdef inline int _value_at(const uint8_t* fine, const Traveller* view, int x) noexcept nogil:
    return fine[(view.warped.origins[x] + (1 << POSITION_SHIFT >> 3)) >> (POSITION_SHIFT - 2)]


cdef void _fill_row(
    Landing* out, const Side* side, const Rendering* rendering, int width
) noexcept nogil:
    cdef const Traveller* coded = &side.coded_other if side.is_other_coded else &side.other
    cdef int x, own, other, lead, share, level, tolerance = rendering.warp.tolerance
    cdef Landing* landing
    for x in range(width):
        landing = &out[width - 1 - x if rendering.is_mirrored else x]
        own = _value_at(side.own.fine, &side.own, x)
        other = _value_at(side.other.fine, &side.other, x)
        lead = side.own.warped.parallax[x] - side.other.warped.parallax[x]
        share = 4 if lead > tolerance else 0 if lead < -tolerance else rendering.warp.share
        landing.wanted = other + ((share * (own - other) + 2) >> 2)
        if side.is_other_coded:
            other = _value_at(coded.fine, coded, x)
        elif lead >= -tolerance:  # It will be predicted from this view, and so share its error.
            other = clip(other + _value_at(side.coded_fine, &side.own, x) - own, 0, 255)
        level = coded.warped.parallax[x]
        landing.other = other
        landing.other_depth = FARTHEST if level == HOLE else level - LEVEL_BIAS
    for x in range(width):
        if out[x].other_depth == FARTHEST:
            out[x].other = out[min(x + 2, width - 1)].wanted
    (out - 1)[0] = out[width] = Landing(0, 0, NEAREST)


cdef void _fill_side(
    const ErrorModel* model, Side* side, Rendering* renderings, int count, Plane coded_texture
) noexcept nogil:
    cdef int x, y, index, last = 4 * (model.width - 1)
    cdef uint8_t* texture
    for y in range(model.height):
        _take_row(&side.own, model, y, side.spare)
        _take_row(&side.other, model, y, side.spare)
        if side.is_other_coded:
            _take_row(&side.coded_other, model, y, side.spare)
        _upsample(side.coded_fine, plane_at(coded_texture, 0, y).samples, model.width, side.spare)
        texture = <uint8_t*>renderings.texture + 4 * y * model.stride
        if renderings.is_mirrored:
            for x in range(-6 * SURROUND, last + 6 * SURROUND):
                texture[x] = side.coded_fine[last - x]
        else:
            memcpy(texture - 6 * SURROUND, side.coded_fine - 6 * SURROUND, last + 12 * SURROUND)
        for index in range(count):
            _warp(&side.own, index)
            _warp(&side.other, index)
            if side.is_other_coded:
                _warp(&side.coded_other, index)
            _fill_row(
                renderings[index].landings + y * model.stride, side, &renderings[index], model.width
            )


cdef int _equip(
    Traveller* view, const ErrorModel* model, Arena arena, Picture texture, Picture depth,
    Line line, Line judged, int count, bint is_own,
) except -1:
    cdef int index, level, quarters
    cdef int64_t in_scale
    cdef Warp warp
    view.texture, view.depth = texture.data.samples.planes[0], depth.data.samples.planes[0]
    for level in range(LEVELS):
        in_scale = level if is_own else (
            -line.scale * level - line.offset - judged.offset + judged.scale // 2
        ) // (judged.scale or 1)
        view.levels[level] = LEVEL_BIAS + max(-LEVELS, min(in_scale, 2 * LEVELS))
    for index in range(count):
        quarters = _quarters(index, count)
        warp = _warp_along(line, quarters if is_own else 4 - quarters)
        for level in range(LEVELS):
            view.moves[index][level] = (warp.gain * level + warp.bias) >> 8
    view.fine = <uint8_t*>arena.take(4 * model.stride) + 4 * MARGIN
    view.grown = <Sample*>arena.take(model.stride * sizeof(Sample))
    view.warped.origins = <int32_t*>arena.take(2 * model.width * sizeof(int32_t))
    view.warped.parallax, view.warped.width = view.warped.origins + model.width, model.width
    return 0


cdef inline Line _line_of(rounding_line) except *:
    return Line(rounding_line[0], rounding_line[1] - (1 << LINE_SHIFT >> 1))


cdef int _add_side(ErrorModel* model, Arena arena, own, other, there, back, int count) except -1:
    cdef Line line = _line_of(there), reverse = _line_of(back)
    cdef Picture coded = own[2] or own[0]
    cdef Rendering* renderings = &model.renderings[model.count]
    cdef size_t size = model.stride * (model.height + 1)
    cdef uint8_t* texture = <uint8_t*>arena.take(4 * size, False) + 4 * MARGIN
    cdef Side side
    cdef int index
    side.is_other_coded = other[2] is not None and other[3] is not None
    _equip(&side.own, model, arena, own[0], own[1], line, line, count, True)
    _equip(&side.other, model, arena, other[0], other[1], reverse, line, count, False)
    if side.is_other_coded:
        _equip(&side.coded_other, model, arena, other[2], other[3], reverse, line, count, False)
    side.coded_fine = <uint8_t*>arena.take(4 * model.stride) + 4 * MARGIN
    side.spare = <int16_t*>arena.take(6 * model.stride * sizeof(int16_t))
    for index in range(count):
        renderings[index] = Rendering(
            <Landing*>arena.take(size * sizeof(Landing), False) + MARGIN, texture, line.scale < 0,
            _warp_along(line, _quarters(index, count)),
        )
        if line.scale < 0:  # This also turns each span's open end to the other side.
            renderings[index].warp.gain = -renderings[index].warp.gain
            renderings[index].warp.bias = 511 - renderings[index].warp.bias
    model.count += count
    with nogil:
        _fill_side(model, &side, renderings, count, coded.data.samples.planes[0])
    return 0
