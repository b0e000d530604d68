"""Advanced residual prediction (I.8.5.3.3.3).

Of four blocks, in two views and at two instants, the current one is unknown. Its prediction from
one of the others gains the difference between the remaining two.
"""


cdef struct Source:
    const PictureData* picture
    MotionVector vector


cdef struct ResidualSources:
    Source prediction
    Source added  # without a picture if no residual can be predicted
    Source subtracted


cdef inline ResidualSources _without_residual(Source prediction) noexcept nogil:
    cdef Source missing = Source(NULL, make_vector(0, 0))
    return ResidualSources(prediction, missing, missing)


cdef inline const PictureData* _nearest_picture(
    const SliceContext* context, int list_index
) noexcept nogil:
    return context.references[list_index][context.annex.nearest_references[list_index]].picture


cdef const PictureData* _nearest_in_view(
    const SliceContext* context, const ReferenceView* view, int list_index
) noexcept nogil:
    """The view's picture beside the list's nearest temporal reference, or NULL."""
    cdef int index
    if context.annex.nearest_references[list_index] != UNUSED:
        for index in range(view.earlier_count):
            if view.earlier[index].poc == _nearest_picture(context, list_index).poc:
                return view.earlier[index]
    return NULL


cdef inline MotionVector _to_nearest(
    const SliceContext* context, int list_index, MotionVector vector, int poc
) noexcept nogil:
    """Scales a vector into the picture with this POC to the list's nearest temporal reference."""
    cdef int own = context.picture.data.poc
    return scale_vector(vector, own - poc, own - _nearest_picture(context, list_index).poc, 2)


cdef ResidualSources _temporal_sources(
    const SliceContext* context, const CodingUnit* cu, const Motion* motion, int list_index
) noexcept nogil:
    cdef const PictureData* reference = reference_of(context, motion, list_index).picture
    cdef const PictureData* earlier = _nearest_in_view(context, cu.annex.view, list_index)
    cdef MotionVector vector = motion.vectors[list_index], disparity = cu.tools.disparity.unrefined
    cdef ResidualSources sources = _without_residual(Source(reference, vector))
    if earlier != NULL:
        vector = within_reach(context, cu, _to_nearest(context, list_index, vector, reference.poc))
        sources.prediction = Source(_nearest_picture(context, list_index), vector)
        sources.added = Source(cu.annex.view.picture, disparity)
        sources.subtracted = Source(earlier, add_vectors(vector, disparity))
    return sources


cdef int _movement(
    const SliceContext* context, const CodingUnit* cu, const Motion* motion, int list_index,
    MotionVector* vector,
) noexcept nogil:
    """Finds how a block with inter-view motion moves in time, and returns the list for that.

    The other list may tell, or else the block in the reference view. Otherwise it stands still.
    """
    cdef int other = 1 - list_index, half = 1 << (cu.log2_size - 1), poc
    if uses_list(motion, other) and not refers_to_other_view(context, motion, other):
        poc = reference_of(context, motion, other).picture.poc
        vector[0] = _to_nearest(context, other, motion.vectors[other], poc)
        return other
    list_index = not uses_list(motion, 0)
    cdef const ReferenceView* view = view_of(context, motion, list_index)
    cdef const StoredMotion* stored = displaced_motion(
        view.picture, cu.x + half, cu.y + half, motion.vectors[list_index]
    )
    for other in range(2):
        poc = stored.reference_pocs[other]
        if stored.markings[other] != NO_REFERENCE and poc != view.picture.poc:
            if _nearest_in_view(context, view, other) != NULL:
                vector[0] = _to_nearest(context, other, stored.vectors[other], poc)
                return other
    vector[0] = make_vector(0, 0)
    return list_index


cdef ResidualSources _inter_view_sources(
    const SliceContext* context, const CodingUnit* cu, const Motion* motion, int list_index
) noexcept nogil:
    cdef const ReferenceView* view = view_of(context, motion, list_index)
    cdef MotionVector vector, disparity = motion.vectors[list_index]
    cdef int temporal_list = _movement(context, cu, motion, list_index, &vector)
    cdef const PictureData* earlier = _nearest_in_view(context, view, temporal_list)
    cdef ResidualSources sources = _without_residual(Source(view.picture, disparity))
    if earlier != NULL:
        sources.added = Source(_nearest_picture(context, temporal_list), vector)
        sources.subtracted = Source(earlier, add_vectors(vector, disparity))
    return sources


cdef void interpolate_with_residual(
    const SliceContext* context, const CodingUnit* cu, const Area* area, const Motion* motion,
    int list_index, int16_t* out,
) noexcept nogil:
    cdef int16_t[PRECISE_SIZE] added, subtracted
    cdef ResidualSources sources = (
        _inter_view_sources(context, cu, motion, list_index)
        if refers_to_other_view(context, motion, list_index)
        else _temporal_sources(context, cu, motion, list_index)
    )
    cdef int i, shift = cu.annex.residual_weight - 1, size = 1 << cu.log2_size
    if cu.parts[0].motion.layout != UNIFORM:
        size = min(size, context.picture.annex.sub_block_size)
    interpolate_bilinear(area, sources.prediction.picture, sources.prediction.vector, out)
    if sources.added.picture == NULL or (area.component and size == 8):
        return
    interpolate_bilinear(area, sources.added.picture, sources.added.vector, added)
    interpolate_bilinear(area, sources.subtracted.picture, sources.subtracted.vector, subtracted)
    for i in range(area.block.width * area.block.height):
        out[i] += <int16_t>(added[i] - subtracted[i]) >> shift
