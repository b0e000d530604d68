"""Works out once for each slice what its research tools need of its references."""


cdef bint _is_searched_before(
    const PictureData* one, const PictureData* other, int poc
) noexcept:
    """NBDV's order: random-access pictures, then the lowest temporal id, then the nearest."""
    if other == NULL:
        return True
    if one.is_random_access != other.is_random_access:
        return one.is_random_access
    if one.temporal_id != other.temporal_id:
        return one.temporal_id < other.temporal_id
    return magnitude(one.poc - poc) < magnitude(other.poc - poc)


cdef void _offer_to_nbdv(SliceContext* context, const PictureData* picture) noexcept:
    cdef const PictureData** chosen = context.tools.disparity.pictures
    if picture == chosen[0] or picture == chosen[1]:
        return
    if _is_searched_before(picture, chosen[0], context.picture.data.poc):
        chosen[1] = chosen[0]
        chosen[0] = picture
    elif _is_searched_before(picture, chosen[1], context.picture.data.poc):
        chosen[1] = picture


cdef int _survey_references(SliceContext* context) except -1:
    cdef const ReferenceEntry* reference
    cdef int list_index, index
    context.tools.disparity.base_view_indices = [UNUSED, UNUSED]
    for list_index in range(list_count(context)):
        for index in range(context.reference_counts[list_index]):
            reference = &context.references[list_index][index]
            if is_inter_view(context, reference):
                if context.tools.disparity.base_view == NULL:
                    context.tools.disparity.base_view = reference.picture
                if reference.picture == context.tools.disparity.base_view:
                    if context.tools.disparity.base_view_indices[list_index] == UNUSED:
                        context.tools.disparity.base_view_indices[list_index] = index
                continue
            if is_on(context, TOOL_RESIDUAL_PREDICTION) and reference.base_view == NULL:
                raise ValueError("residual prediction lacks a picture of the base view")
            if context.tools.disparity.first_temporal == NULL:
                context.tools.disparity.first_temporal = reference
            _offer_to_nbdv(context, reference.picture)
    return 0


cdef int _check_links(const SliceContext* context) except -1:
    cdef const PictureContext* picture = context.picture
    if is_on(context, TOOL_DEPTH_REFINEMENT) or is_on(context, TOOL_SYNTHESIS_PREDICTION):
        if picture.base_depth == NULL:
            raise ValueError("its tools lack the base view's depth")
    if picture.parameters.disparity_source == DISPARITY_DEPTH and picture.own_depth == NULL:
        raise ValueError("its tools lack the view's own depth")
    if is_on(context, TOOL_MOTION_INHERITANCE) and picture.own_texture == NULL:
        raise ValueError("motion inheritance lacks the view's texture")
    return 0


cdef void _switch_off_idle_tools(SliceContext* context) noexcept:
    cdef ToolSet* acting = &context.acting
    if context.tools.disparity.base_view == NULL:
        remove_tool(acting, TOOL_INTER_VIEW_MOTION)
        remove_tool(acting, TOOL_ILLUMINATION)
        remove_tool(acting, TOOL_SYNTHESIS_PREDICTION)
    if context.tools.disparity.base_view == NULL or context.tools.disparity.first_temporal == NULL:
        remove_tool(acting, TOOL_RESIDUAL_PREDICTION)
    if context.collocated == NULL:
        remove_tool(acting, TOOL_SBTMVP)


cdef int prepare_tools(SliceContext* context) except -1:
    """Settles which tools act in a slice. Only here may a tool change the base rules."""
    _check_links(context)
    _survey_references(context)
    _switch_off_idle_tools(context)
    context.tools.disparity.is_derived = uses_disparity(&context.acting)
    # HEVC compares only some pairs of candidates, which would miss those of other layers.
    context.compares_all_candidates = (
        is_on(context, TOOL_INTER_VIEW_MOTION) or is_on(context, TOOL_MOTION_INHERITANCE)
    )
    context.merge_count += (
        context.compares_all_candidates
        + is_on(context, TOOL_SYNTHESIS_PREDICTION)
        + (is_on(context, TOOL_HMVP) or is_on(context, TOOL_PAIRWISE))
    )
    context.tools.sbtmvp.merge_count = is_on(context, TOOL_SBTMVP)
    if is_on(context, TOOL_AFFINE):
        context.tools.sbtmvp.merge_count = 5
    if context.tools.sbtmvp.merge_count:
        context.collocated_grid = 8
    if is_on(context, TOOL_AFFINE) or is_on(context, TOOL_PAIRWISE):
        context.scaling_shift = 0
    return 0
