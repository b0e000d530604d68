"""Finds and interpolates a displaced block of a reference picture (8.5.6.3).

A picture has no repeated border. A block that reaches over the edge of the picture or subpicture
is copied out with its padding, which is also where wrap-around acts.
"""


cdef enum:
    MAX_PIECE_SIZE = 64  # larger blocks are predicted in pieces
    PRECISE_SIZE = MAX_PIECE_SIZE * MAX_PIECE_SIZE + 16  # with room for overreads
    PADDED_STRIDE = MAX_PIECE_SIZE + 32
    PADDED_SIZE = (MAX_PIECE_SIZE + 8) * PADDED_STRIDE


cdef struct Piece:
    # Part of one component of a block, in that component's samples.
    int component
    Block area
    Position origin  # of the whole block, from which a resampled reference is stepped through


cdef inline Piece whole_piece(int component, Block block) noexcept nogil:
    cdef Block area = in_component(block, component)
    return Piece(component, area, Position(area.x, area.y))


cdef void _pad_area(
    const Reference* reference, int component, Block area, int wraparound_offset, Plane out
) noexcept nogil:
    cdef int shift = subsampling(component), width = reference.picture.width >> shift
    cdef Bounds bounds = reference.bounds
    cdef Plane plane = component_at(&reference.picture.samples, component, bounds.left, bounds.top)
    cdef int x = area.x, end, moved
    while x < area.x + area.width:
        end, moved = area.x + area.width, x
        if wraparound_offset and x < 0:
            end, moved = min(end, 0), x + (wraparound_offset >> shift)
        elif wraparound_offset and x < width:
            end = min(end, width)
        else:
            moved = x - (wraparound_offset >> shift)
        dsp.vvc.pad_block(
            out.samples + x - area.x, out.stride, plane.samples, plane.stride,
            (bounds.right - bounds.left) >> shift, (bounds.bottom - bounds.top) >> shift,
            moved - (bounds.left >> shift), area.y - (bounds.top >> shift), end - x, area.height,
        )
        x = end


cdef inline Plane fetch_area(
    const SliceContext* context, const Reference* reference, int component, Block area, Plane spare
) noexcept nogil:
    """The samples of an area that may lie anywhere: in the picture itself, or else in `spare`."""
    cdef int shift = subsampling(component), bottom = (area.y + area.height) << shift
    cdef const Bounds* bounds = &reference.bounds
    await_lines(&reference.picture.progress, clip(bottom, bounds.top + 2, bounds.bottom))
    if (
        area.x << shift >= bounds.left
        and area.y << shift >= bounds.top
        and (area.x + area.width) << shift <= bounds.right
        and bottom <= bounds.bottom
    ):
        return plane_at(reference.picture.samples.planes[component], area.x, area.y)
    _pad_area(
        reference, component, area,
        0 if reference.is_resampled else context.picture.parameters.wraparound_offset, spare,
    )
    return spare


cdef inline int tap_count(int component) noexcept nogil:
    return 4 if component else 8


cdef inline int tap_reach(int component) noexcept nogil:
    """How many samples the filter reads before a position. It reads one more after it."""
    return 1 if component else 3


cdef inline int phase_of(int component, int position) noexcept nogil:
    return position & (31 if component else 15)


cdef inline Block displaced(int component, Block area, MotionVector vector) noexcept nogil:
    """Moves an area by the whole samples of a vector."""
    cdef int shift = 4 + subsampling(component)
    return make_block(
        area.x + (vector.x >> shift), area.y + (vector.y >> shift), area.width, area.height
    )


cdef inline Block with_taps(Block area, int reach_x, int reach_y) noexcept nogil:
    """An area with what filters of these reaches read round it."""
    return make_block(
        area.x - reach_x, area.y - reach_y, area.width + 2 * reach_x + (reach_x > 0),
        area.height + 2 * reach_y + (reach_y > 0),
    )


cdef enum:
    # The luma filters that a block may have.
    PLAIN_FILTER
    SMOOTH_FILTER  # differs only at half samples
    AFFINE_FILTER


cdef inline const int16_t* taps_for(int component, int filter, int phase) noexcept nogil:
    if component:
        return FINE_CHROMA_TAPS[phase]
    if filter == AFFINE_FILTER:
        return AFFINE_TAPS[0][phase]
    if filter == SMOOTH_FILTER and phase == 8:
        return SMOOTH_HALF_TAPS
    return FINE_LUMA_TAPS[phase]


cdef inline void interpolate_at(
    const SliceContext* context, const Piece* piece, Plane source, MotionVector vector, int filter,
    int16_t* out, ptrdiff_t out_stride,
) noexcept nogil:
    """Interpolates a piece whose whole-sample position is at the start of `source`."""
    cdef int component = piece.component
    cdef int phase_x = phase_of(component, vector.x), phase_y = phase_of(component, vector.y)
    dsp.interpolate(
        out, out_stride, source.samples, source.stride, piece.area.width, piece.area.height,
        taps_for(component, filter, phase_x) if phase_x else NULL,
        taps_for(component, filter, phase_y) if phase_y else NULL,
        tap_count(component), context.sequence.bit_depth,
    )


cdef inline Plane fetch_piece(
    const SliceContext* context, const Reference* reference, const Piece* piece,
    MotionVector vector, Sample* spare,
) noexcept nogil:
    """The displaced piece, with as much round it as its interpolation reads."""
    cdef int component = piece.component
    cdef int reach_x = tap_reach(component) if phase_of(component, vector.x) else 0
    cdef int reach_y = tap_reach(component) if phase_of(component, vector.y) else 0
    cdef Block area = with_taps(displaced(component, piece.area, vector), reach_x, reach_y)
    return plane_at(
        fetch_area(context, reference, component, area, make_plane(spare, PADDED_STRIDE)),
        reach_x, reach_y,
    )


cdef void interpolate_piece(
    const SliceContext* context, const Reference* reference, const Piece* piece,
    MotionVector vector, int filter, int16_t* out, ptrdiff_t out_stride,
) noexcept nogil:
    cdef Sample[PADDED_SIZE] spare
    if reference.is_resampled:
        resample_piece(context, reference, piece, vector, filter, out, out_stride)
    else:
        interpolate_at(
            context, piece, fetch_piece(context, reference, piece, vector, spare), vector, filter,
            out, out_stride,
        )
