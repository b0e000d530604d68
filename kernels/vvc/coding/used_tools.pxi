"""The tools that a CU used, for inspection and for the encoder's usage counts."""


cdef enum:
    # The bits of a row's tools, in the order of TOOL_NAMES.
    USED_MTT
    USED_DUAL_TREE
    USED_CCLM
    USED_MRL
    USED_ISP
    USED_MIP
    USED_IBC
    USED_BDPCM
    USED_MTS
    USED_LFNST
    USED_SBT
    USED_JOINT_CBCR
    USED_SBTMVP
    USED_AFFINE
    USED_PROF
    USED_AMVR
    USED_MMVD
    USED_SMVD
    USED_CIIP
    USED_GPM
    USED_BCW
    USED_BDOF
    USED_DMVR
    USED_TMVP
    USED_HMVP
    USED_PAIRWISE
    USED_WRAPAROUND_MC
    USED_RESEARCH_TOOLS


STANDARD_TOOL_NAMES = (
    "mtt", "dual_tree", "cclm", "mrl", "isp", "mip", "ibc", "bdpcm", "mts", "lfnst", "sbt",
    "joint_cbcr", "sbtmvp", "affine", "prof", "amvr", "mmvd", "smvd", "ciip", "gpm", "bcw", "bdof",
    "dmvr", "tmvp", "hmvp", "pairwise", "wraparound_mc",
)


cdef bint _uses_prof(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef AffineFlow flow
    cdef int side
    if not cu.model.points or context.picture.parameters.ph_prof_disabled_flag:
        return False
    for side in range(2):
        if uses_list(&cu.motion, side) and not reference_of(context, &cu.motion, side).is_resampled:
            flow = sub_block_flow(cu, side)
            if not is_flat(&flow):
                return True
    return False


cdef bint _wraps_around(
    const SliceContext* context, Block block, const MotionField* field
) noexcept nogil:
    """Whether some sub-block is displaced over the picture's left or right edge."""
    cdef int size = 1 << field.log2_size, width = min(size, block.width), cell, side, left
    cdef const Motion* motion
    if not context.picture.parameters.wraparound_offset:
        return False
    for cell in range(field.columns * max(block.height // size, 1)):
        motion = &field.cells[cell]
        for side in range(2):
            if uses_list(motion, side) and not reference_of(context, motion, side).is_resampled:
                left = (block.x + cell % field.columns * width) * WHOLE + motion.vectors[side].x
                if not 0 <= left <= (context.picture.data.width - width) * WHOLE:
                    return True
    return False


cdef uint64_t _motion_tools(
    const SliceContext* context, const CodingUnit* cu, const MotionField* field
) noexcept nogil:
    cdef int kind = cu.syntax.kind
    return (
        (kind == MERGED_BY_SUB_BLOCK and not cu.model.points) << USED_SBTMVP
        | (cu.model.points != 0) << USED_AFFINE
        | _uses_prof(context, cu) << USED_PROF
        | (kind == SIGNALLED and cu.syntax.shift != 2) << USED_AMVR
        | (kind == MERGED_WITH_DIFFERENCE) << USED_MMVD
        | cu.syntax.is_symmetric << USED_SMVD
        | (kind == MERGED_WITH_INTRA) << USED_CIIP
        | (kind == MERGED_GEOMETRICALLY) << USED_GPM
        | (cu.motion.weight != 0 and kind != MERGED_WITH_INTRA) << USED_BCW
        | refines_samples(context, cu) << USED_BDOF
        | refines_vectors(context, cu) << USED_DMVR
        | (cu.origins & COLLOCATED != 0) << USED_TMVP
        | (cu.origins & RECENT != 0) << USED_HMVP
        | (cu.origins & AVERAGED != 0) << USED_PAIRWISE
        | _wraps_around(context, cu.site.block, field) << USED_WRAPAROUND_MC
    )


cdef uint64_t used_tools(
    const SliceContext* context, const Node* node, const CodingUnit* cu, const MotionField* field
) noexcept nogil:
    cdef uint64_t tools = _motion_tools(context, cu, field) if cu.mode == MODE_INTER else 0
    cdef int index
    for index in range(cu.unit_count):
        tools |= cu.units[index].is_joint << USED_JOINT_CBCR
    return (
        tools
        | used_research_tools(cu) << USED_RESEARCH_TOOLS
        | (has_luma(cu) and node.depth > 0) << USED_MTT
        | (not has_luma(cu) and has_dual_tree(context)) << USED_DUAL_TREE
        | (cu.intra.chroma >= FROM_LUMA) << USED_CCLM
        | (cu.intra.line != 0) << USED_MRL
        | (cu.intra.cut != UNCUT) << USED_ISP
        | cu.intra.uses_matrix << USED_MIP
        | (cu.mode == MODE_COPY) << USED_IBC
        | (cu.intra.is_differential[0] or cu.intra.is_differential[1]) << USED_BDPCM
        | (cu.transforms != 0) << USED_MTS
        | (cu.secondary != 0) << USED_LFNST
        | (cu.residual_cut != UNCUT) << USED_SBT
        | (cu.mode == MODE_COPY and cu.syntax.shift == 6) << USED_AMVR
    )
