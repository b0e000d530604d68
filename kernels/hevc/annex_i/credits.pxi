"""Credits the tools of 3D-HEVC whose use shows in a CU's flags, and not in a merge candidate."""


cdef void add_annex_credits(
    const SliceContext* context, const CodingUnit* cu, int part, ToolSet* tools
) noexcept nogil:
    cdef const AnnexCu* annex = &cu.annex
    cdef bint has_intra_offset = cu.mode == MODE_INTRA and dc_offset_count(cu, part)
    cdef bint reads_refined = annex.has_depth_partitions or has_tool(tools, TOOL_INTER_VIEW_MOTION)
    add_if(tools, annex.residual_weight, TOOL_RESIDUAL_PREDICTION)
    add_if(tools, annex.compensates_illumination, TOOL_ILLUMINATION)
    add_if(tools, annex.has_depth_partitions, TOOL_DEPTH_PARTITIONS)
    add_if(tools, reads_refined and is_on(context, TOOL_DEPTH_REFINEMENT), TOOL_DEPTH_REFINEMENT)
    add_if(tools, uses_disparity(tools) and cu.tools.disparity.source == FROM_DDV, TOOL_DDV)
    add_if(tools, annex.shapes[part] == WEDGELET, TOOL_WEDGELETS)
    add_if(tools, annex.shapes[part] == CONTOUR, TOOL_CONTOURS)
    add_if(tools, annex.is_dc_only, TOOL_SEGMENT_DC)
    add_if(tools, annex.intra_skip, TOOL_DEPTH_INTRA_SKIP)
    add_if(tools, has_intra_offset and is_on(context, TOOL_DEPTH_LOOKUP), TOOL_DEPTH_LOOKUP)
    add_if(
        tools, texture_partition(context, cu.x, cu.y, cu.log2_size) != FINER, TOOL_QUADTREE_LIMIT
    )
