"""The syntax of a CU (7.3.11.5), in its two halves."""


cdef inline void start_cu(CodingUnit* cu, const Node* node, TransformUnit* units) noexcept nogil:
    memset(cu, 0, sizeof(CodingUnit))
    cu.site, cu.tree, cu.quad_depth = node.site, node.tree, node.quad_depth
    cu.motion, cu.units = no_motion(), units


cdef inline void code_prediction(
    BinCoder* coder, const SliceContext* context, const Node* node, CodingUnit* cu
) noexcept nogil:
    """Codes all that comes before the transform units."""
    charge(coder, SPLIT_SYNTAX)
    code_prediction_mode(coder, context, node, cu)
    charge(coder, MODE_SYNTAX)
    if cu.mode == MODE_INTRA:
        if has_luma(cu):
            code_luma_mode(coder, context, cu)
        if has_chroma(context, cu):
            code_chroma_mode(coder, context, node, cu)
        charge(coder, INTRA_SYNTAX)
    else:
        code_motion(coder, context, cu)
        charge(coder, MOTION_SYNTAX)
    code_cu_flags(coder, context, cu)
    code_residual_shape(coder, context, cu)


cdef inline void code_units(
    BinCoder* coder, const SliceContext* context, CodingUnit* cu, QpState* qp
) noexcept nogil:
    """Codes the transform units, which have been laid out, and sets the CU's QPs."""
    if cu.has_residual:
        code_residual(coder, context, cu, qp)
    charge(coder, RESIDUAL_SYNTAX)
    settle_qps(qp, context, cu)
