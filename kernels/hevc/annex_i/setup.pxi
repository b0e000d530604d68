"""Works out once for each picture and slice of 3D-HEVC what its tools need (I.8.3)."""


cdef int _fill_view(ReferenceView* view, const PictureData* own, link) except -1:
    cdef Picture picture, depth
    picture, depth, (view.scale, view.offset), earlier = link
    if len(earlier) > MAX_REFERENCES:
        raise ValueError("a reference view has too many reference pictures")
    view.picture, view.depth = &picture.data, _linked(depth, own)
    for picture in (picture, *earlier):
        if not _can_predict(&picture.data, own):
            raise ValueError("a reference view has another size or format")
    for picture in earlier:
        view.earlier[view.earlier_count] = &picture.data
        view.earlier_count += 1
    return 0


cdef int _fill_lookup_table(AnnexPicture* annex, bytes values) except -1:
    """Gives each depth the index of the nearest value, and on a tie of the higher one."""
    cdef const uint8_t* levels = values
    cdef int depth, index = 0, count = len(values)
    if not 1 <= count <= DEPTH_LEVELS:
        raise ValueError("the depth lookup table is empty or too long")
    annex.depth_count = count
    memcpy(annex.depth_values, levels, count)
    for depth in range(DEPTH_LEVELS):
        while index + 1 < count and 2 * depth >= levels[index] + levels[index + 1]:
            index += 1
        annex.depth_indices[depth] = index
    return 0


cdef int prepare_annex_picture(
    PictureContext* picture, Arena arena, views, bytes depth_values
) except -1:
    cdef AnnexPicture* annex = &picture.annex
    cdef size_t block_count = <size_t>(picture.data.width >> 3) * (picture.data.height >> 3)
    if picture.parameters.bit_depth_luma != 8 or picture.parameters.bit_depth_chroma != 8:
        raise ValueError("3D-HEVC has 8 bits")
    if annex.is_depth and picture.data.component_count > 1:
        raise ValueError("depth in 3D-HEVC has no chroma")
    if annex.sub_block_size not in (8, 16, 32, 64):
        raise ValueError("the size of sub-blocks is out of range")
    annex.views = <ReferenceView*>arena.take((len(views) + 1) * sizeof(ReferenceView))
    for link in views:
        _fill_view(&annex.views[annex.view_count], picture.data, link)
        annex.view_count += 1
    if not annex.is_depth:
        annex.borrowed = <BorrowedDisparity*>arena.take(block_count * sizeof(BorrowedDisparity))
    if has_tool(&picture.tools, TOOL_DEPTH_LOOKUP):
        _fill_lookup_table(annex, depth_values)
    if has_tool(&picture.tools, TOOL_WEDGELETS):
        draw_wedgelets()
    return 0


cdef int _check_annex_links(const SliceContext* context) except -1:
    cdef const PictureContext* picture = context.picture
    cdef int index
    if picture.own_texture == NULL and (
        is_on(context, TOOL_MOTION_INHERITANCE)
        or is_on(context, TOOL_CONTOURS)
        or is_on(context, TOOL_QUADTREE_LIMIT)
    ):
        raise ValueError("its tools lack the view's texture")
    if picture.parameters.disparity_source == DISPARITY_DEPTH and picture.own_depth == NULL:
        raise ValueError("its tools lack the view's own depth")
    for index in range(picture.annex.view_count):
        if picture.annex.views[index].depth == NULL and (
            is_on(context, TOOL_DEPTH_REFINEMENT)
            or is_on(context, TOOL_SYNTHESIS_PREDICTION)
            or is_on(context, TOOL_DEPTH_PARTITIONS)
        ):
            raise ValueError("its tools lack the depth of a reference view")
    return 0


cdef int _survey_list(SliceContext* context, int list_index) except -1:
    cdef AnnexSlice* annex = &context.annex
    cdef const ReferenceEntry* references = context.references[list_index]
    cdef const ReferenceView* view
    cdef int index, distance, nearest = 0
    for index in range(context.reference_counts[list_index] - 1, -1, -1):
        if references[index].is_long_term != references[0].is_long_term:
            annex.other_kind_references[list_index] = index
        if is_inter_view(context, &references[index]):
            view = view_with_id(context, references[index].picture.view)
            if view == NULL or view.picture != references[index].picture:
                raise ValueError("two of its reference layers have the same view")
            if annex.default_view == NULL or view.picture.layer < annex.default_view.picture.layer:
                annex.default_view = view
            continue
        distance = magnitude(distance_to(context, &references[index]))
        if annex.nearest_references[list_index] == UNUSED or distance <= nearest:
            annex.nearest_references[list_index], nearest = index, distance
    return 0


cdef inline bint _is_likelier_to_hold_disparity(
    const PictureData* one, const PictureData* other, int poc
) noexcept:
    if other == NULL or other.is_random_access or one.is_random_access:
        return other == NULL or not other.is_random_access
    if one.temporal_id != other.temporal_id:
        return one.temporal_id < other.temporal_id
    return magnitude(one.poc - poc) < magnitude(other.poc - poc)


cdef void _choose_disparity_pictures(SliceContext* context) noexcept:
    """Chooses the collocated picture and one more, from its list first (I.8.3.1)."""
    cdef const PictureData** chosen = context.annex.disparity_pictures
    cdef const ReferenceEntry* reference
    cdef int turn, list_index, index
    chosen[0] = context.collocated
    for turn in range(list_count(context)):
        list_index = turn ^ (not context.parameters.collocated_from_l0_flag)
        for index in range(context.reference_counts[list_index]):
            reference = &context.references[list_index][index]
            if is_inter_view(context, reference) or (turn == 0 and reference.picture == chosen[0]):
                continue
            if _is_likelier_to_hold_disparity(
                reference.picture, chosen[1], context.picture.data.poc
            ):
                chosen[1] = reference.picture


cdef void _switch_off_idle_annex_tools(SliceContext* context) noexcept:
    cdef ToolSet* acting = &context.acting
    cdef const int* nearest = context.annex.nearest_references
    cdef bint is_random_access = context.picture.data.is_random_access
    if context.annex.default_view == NULL:
        remove_tool(acting, TOOL_INTER_VIEW_MOTION)
        remove_tool(acting, TOOL_SYNTHESIS_PREDICTION)
        remove_tool(acting, TOOL_DEPTH_PARTITIONS)
    if context.annex.default_view == NULL or is_random_access or max(nearest[0], nearest[1]) < 0:
        remove_tool(acting, TOOL_RESIDUAL_PREDICTION)
    if context.parameters.slice_type == SLICE_I or is_random_access:
        remove_tool(acting, TOOL_QUADTREE_LIMIT)
    add_if(acting, context.parameters.slice_ic_enabled_flag, TOOL_ILLUMINATION)


cdef int prepare_annex_slice(SliceContext* context) except -1:
    """Settles which tools act in a slice, and which base rules they change."""
    cdef int list_index
    _check_annex_links(context)
    context.annex.nearest_references = [UNUSED, UNUSED]
    context.annex.other_kind_references = [UNUSED, UNUSED]
    for list_index in range(list_count(context)):
        _survey_list(context, list_index)
    if context.collocated != NULL:
        _choose_disparity_pictures(context)
        context.collocated_grid = stored_grid(context, context.collocated)
    _switch_off_idle_annex_tools(context)
    context.tools.disparity.is_derived = (
        context.annex.default_view != NULL
        and not context.picture.annex.is_depth
        and uses_disparity(&context.picture.tools)
    )
    if context.picture.annex.is_depth:
        context.difference_shift = context.scaling_shift = 4
    return 0
