"""Credits the tools whose use shows in a part's motion, and not in a candidate or a flag."""


cdef bint _reaches_past_a_side(const SliceContext* context, Block block) noexcept nogil:
    cdef const Motion* left = motion_at(context.picture, block.x, block.y)
    cdef const Motion* right = motion_at(context.picture, block.x + block.width - 1, block.y)
    cdef int room = context.picture.data.width - block.x - block.width
    return (
        min(left.vectors[0].x, left.vectors[1].x) < -WHOLE * block.x
        or max(right.vectors[0].x, right.vectors[1].x) > WHOLE * room
    )


cdef void add_inter_credits(
    const SliceContext* context, const CodingUnit* cu, int part, ToolSet* tools
) noexcept nogil:
    add_if(tools, cu.tools.residual_prediction.weight, TOOL_RESIDUAL_PREDICTION)
    if is_on(context, TOOL_WRAPAROUND_MC):
        add_if(tools, _reaches_past_a_side(context, part_block(cu, part)), TOOL_WRAPAROUND_MC)
    if uses_disparity(tools) and not context.picture.is_annex_i:
        add_if(tools, cu.tools.disparity.source == FROM_DDV, TOOL_DDV)
        add_if(tools, is_on(context, TOOL_DEPTH_REFINEMENT), TOOL_DEPTH_REFINEMENT)
