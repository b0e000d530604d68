"""Works out once for each P or B slice what its research tools need of its references."""

from viewlab.kernels.coding.arithmetic cimport magnitude
from viewlab.kernels.coding.context cimport PictureContext, is_inter_view, list_count
from viewlab.kernels.coding.motion cimport UNUSED
from viewlab.kernels.coding.parameters cimport DISPARITY_DEPTH, ResearchTools
from viewlab.kernels.coding.picture cimport PictureData, ReferenceEntry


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
    cdef const PictureData** chosen = context.disparity_pictures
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
    context.base_view_indices = [UNUSED, UNUSED]
    for list_index in range(list_count(context)):
        for index in range(context.reference_counts[list_index]):
            reference = &context.references[list_index][index]
            if is_inter_view(context, reference):
                if context.base_view == NULL:
                    context.base_view = reference.picture
                if reference.picture == context.base_view:
                    if context.base_view_indices[list_index] == UNUSED:
                        context.base_view_indices[list_index] = index
                continue
            if context.tools.residual_prediction and reference.base_view == NULL:
                raise ValueError("residual prediction lacks a picture of the base view")
            if context.first_temporal == NULL:
                context.first_temporal = reference
            _offer_to_nbdv(context, reference.picture)
    return 0


cdef int _check_links(const PictureContext* picture, const ResearchTools* tools) except -1:
    if (tools.depth_refinement or tools.synthesis_prediction) and picture.base_depth == NULL:
        raise ValueError("its tools lack the base view's depth")
    if tools.disparity == DISPARITY_DEPTH and picture.own_depth == NULL:
        raise ValueError("its tools lack the view's own depth")
    if tools.motion_inheritance and picture.own_texture == NULL:
        raise ValueError("motion inheritance lacks the view's texture")
    return 0


cdef int prepare_tools(SliceContext* context) except -1:
    cdef ResearchTools* tools = &context.tools
    tools[0] = context.picture.parameters.tools
    _check_links(context.picture, tools)
    _survey_references(context)
    if context.base_view == NULL:
        tools.inter_view_motion = tools.illumination = tools.synthesis_prediction = False
    if context.base_view == NULL or context.first_temporal == NULL:
        tools.residual_prediction = False
    context.derives_disparity = (
        tools.inter_view_motion or tools.residual_prediction or tools.synthesis_prediction
    )
    context.merge_count = (
        context.parameters.max_num_merge_cand
        + (tools.inter_view_motion or tools.motion_inheritance)
        + tools.synthesis_prediction
        + (tools.hmvp or tools.pairwise)
    )
    if context.collocated == NULL:
        tools.sbtmvp = False
    context.sub_block_merge_count = 5 if tools.affine else tools.sbtmvp
    context.has_fine_motion = tools.affine or tools.pairwise
    return 0
