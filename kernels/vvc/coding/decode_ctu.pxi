"""Decodes the coding tree of a CTU, and each CU in it (7.3.11.2 to 7.3.11.5, 8.4 to 8.6)."""


cdef struct CtuDecoder:
    const SliceContext* context
    BinCoder coder
    QpState qp
    Histories histories
    # Room for the CU in hand.
    TransformUnit units[MAX_UNITS]
    int16_t levels[MAX_UNITS][3][MAX_CODED_SIZE * MAX_CODED_SIZE]
    MotionField field
    MotionField refined


cdef void prepare_decoder(CtuDecoder* decoder) noexcept nogil:
    cdef int index, component
    for index in range(MAX_UNITS):
        for component in range(3):
            decoder.units[index].blocks[component].levels = decoder.levels[index][component]


cdef void _decode_cu(CtuDecoder* decoder, const Node* node) noexcept nogil:
    cdef const SliceContext* context = decoder.context
    cdef CodingUnit cu
    start_cu(&cu, node, decoder.units)
    code_prediction(&decoder.coder, context, node, &cu)
    lay_out_units(context, &cu)
    code_units(&decoder.coder, context, &cu, &decoder.qp)
    if cu.mode != MODE_INTRA:
        derive_motion(context, &cu, &decoder.histories)
        update_histories(&decoder.histories, context, &cu)
    if cu.mode == MODE_COPY and not can_copy(context, &cu):
        report_fault(&decoder.coder.source, "a block is copied from where it may not be")
        return
    complete_cu(context, &cu, &decoder.field, &decoder.refined)
    if decoder.coder.log != NULL:
        log_coding_unit(decoder.coder.log, context, node, &cu, &decoder.field)
    if context.picture.kept != NULL:
        log_levels(context.picture.kept, context, &cu)


cdef void _decode_tree(CtuDecoder* decoder, const Node* node) noexcept nogil:
    cdef const SliceContext* context = decoder.context
    cdef Block block = node.site.block
    cdef Node[4] children
    cdef int index
    if decoder.coder.source.fault != NULL:
        return
    cdef int split = code_split(&decoder.coder, context, node, NO_SPLIT)
    enter_node(&decoder.qp, context, node)
    if split == NO_SPLIT:
        _decode_cu(decoder, node)
        return
    if split == QUAD_SPLIT and block.width != block.height:
        report_fault(&decoder.coder.source, "a block at the picture's edge cannot be split")
        return
    cdef int modes = code_modes(&decoder.coder, context, node, split, ANY_MODE)
    for index in range(split_node(context, node, split, modes, children)):
        _decode_tree(decoder, &children[index])
    if modes == ONLY_INTRA and node.modes == ANY_MODE and decoder.coder.source.fault == NULL:
        children[0] = tree_root(context, node, CHROMA_TREE)
        children[0].modes = ONLY_INTRA
        _decode_cu(decoder, &children[0])


cdef void _decode_dual_tree(CtuDecoder* decoder, const Node* node) noexcept nogil:
    cdef Node[4] children
    cdef int index
    if node.site.block.width > PIPELINE_SIZE:
        enter_node(&decoder.qp, decoder.context, node)
        for index in range(split_node(decoder.context, node, QUAD_SPLIT, ANY_MODE, children)):
            _decode_dual_tree(decoder, &children[index])
        return
    for index in range(LUMA_TREE, CHROMA_TREE + 1):
        children[0] = tree_root(decoder.context, node, index)
        _decode_tree(decoder, &children[0])


cdef void decode_ctu(CtuDecoder* decoder, Ctu* ctu, Site site) noexcept nogil:
    cdef const SliceContext* context = decoder.context
    cdef Node root = root_node(context, site)
    ctu.slice = context
    charge(&decoder.coder, ENDING_SYNTAX)
    code_sao(&decoder.coder, context, &site, ctu)
    charge(&decoder.coder, SAO_SYNTAX)
    code_alf(&decoder.coder, context, &site, &ctu.alf)
    charge(&decoder.coder, ALF_SYNTAX)
    if has_dual_tree(context):
        _decode_dual_tree(decoder, &root)
    else:
        _decode_tree(decoder, &root)
