"""Reads the coding and transform trees of a CTU and rebuilds its samples (7.3.8.4 to 10)."""


cdef void _read_qp_delta(CtuDecoder* decoder) noexcept nogil:
    cdef BinSource* source = &decoder.source
    cdef int offset = qp_range_offset(decoder.context.picture, 0), delta = 0
    while delta < 5 and get_bin(source, CU_QP_DELTA_ABS + (delta > 0)):
        delta += 1
    if delta == 5:
        delta += get_exp_golomb(source, 0)
    if delta and get_bypass(source, 1):
        delta = -delta
    if not -26 - offset // 2 <= delta <= 25 + offset // 2:
        report_fault(source, "a QP delta is out of range")
        delta = 0
    decoder.qp.current = (decoder.qp.predicted + delta + 52 + 2 * offset) % (52 + offset) - offset
    decoder.qp.has_coded_delta = True
    decoder.cu.qp = decoder.qp.current
    record_qp(decoder.context.picture, &decoder.cu)


cdef void _decode_block(
    CtuDecoder* decoder, TreeNode node, int component, bint is_coded
) noexcept nogil:
    cdef const SliceContext* context = decoder.context
    cdef TransformBlock block = describe_block(&decoder.cu, node, component, decoder.levels)
    cdef Plane samples = component_at(&context.picture.data.samples, component, node.x, node.y)
    cdef Border border
    if decoder.cu.mode == MODE_INTRA:
        gather_border(context, &decoder.cu, component, node.x, node.y, block.log2_size, &border)
        predict_intra_block(context, node, &border, block.intra_mode, samples)
    if is_coded:
        read_levels(&decoder.source, context, &block)
        if decoder.kept != NULL:
            log_samples(decoder.kept, node, &block, samples)
        add_residual(
            context, &block, component_qp(context, component, decoder.cu.qp), samples, samples
        )
        memset(decoder.levels, 0, sizeof(int16_t) << (2 * block.log2_size))
    if decoder.log != NULL and component == 0:
        log_transform_unit(decoder.log, node, is_coded, is_coded and block.skips_transform)


cdef void _decode_tree(CtuDecoder* decoder, TreeNode node, int chroma_flags) noexcept nogil:
    """Decodes a transform tree. `chroma_flags` has a bit for each component of its parent."""
    cdef BinSource* source = &decoder.source
    cdef PictureContext* picture = decoder.context.picture
    cdef SplitRule rule = transform_split_rule(decoder.context, &decoder.cu, node)
    cdef bint is_split = rule == ALWAYS_SPLIT, is_coded = True
    cdef int component, quadrant
    if rule == MAY_SPLIT:
        is_split = get_bin(source, split_transform_model(node))
    for component in range(1, 3):
        if node.log2_size > 2 and (chroma_flags >> component) & 1:
            chroma_flags ^= (not get_bin(source, cbf_model(node, component))) << component
    if is_split:
        for quadrant in range(4):
            _decode_tree(decoder, child_node(node, quadrant), chroma_flags)
    else:
        if has_luma_cbf(&decoder.cu, node, chroma_flags):
            is_coded = get_bin(source, cbf_model(node, 0))
        if (is_coded or chroma_flags) and awaits_delta(&decoder.qp, picture):
            charge(decoder.log, source, RESIDUAL_SYNTAX)
            _read_qp_delta(decoder)
            charge(decoder.log, source, QP_SYNTAX)
        record_transform_unit(picture, node, is_coded)
        _decode_block(decoder, node, 0, is_coded)
    if node.log2_size == 3 or (node.log2_size > 3 and not is_split):
        for component in range(1, picture.data.component_count):
            _decode_block(decoder, node, component, (chroma_flags >> component) & 1)


cdef void _read_pcm_samples(CtuDecoder* decoder, const Window* out) noexcept nogil:
    """Reads the samples of a PCM CU (7.3.8.7)."""
    cdef const PictureContext* picture = decoder.context.picture
    cdef size_t position = next_whole_byte(&decoder.source)
    cdef uint32_t held = 0
    cdef int component, size, depth, x, y, held_count = 0
    cdef Plane plane
    for component in range(picture.data.component_count):
        plane, size = out.planes[component], 1 << (decoder.cu.log2_size - subsampling(component))
        depth = (
            picture.parameters.pcm_bit_depth_chroma if component
            else picture.parameters.pcm_bit_depth_luma
        )
        for y in range(size):
            for x in range(size):
                while held_count < depth:
                    held = held << 8 | byte_at(&decoder.source, position)
                    position += 1
                    held_count += 8
                held_count -= depth
                plane.samples[y * plane.stride + x] = (
                    ((held >> held_count) & ((1 << depth) - 1))
                    << (bit_depth_of(picture, component) - depth)
                )
    start_source(&decoder.source, position)


cdef void _decode_coding_unit(CtuDecoder* decoder, int x, int y, int log2_size) noexcept nogil:
    cdef PictureContext* picture = decoder.context.picture
    cdef CodingUnit* cu = &decoder.cu
    cdef Window samples = window_at(&picture.data.samples, x, y)
    cu.x, cu.y, cu.log2_size, cu.qp = x, y, log2_size, decoder.qp.current
    memset(&cu.marks, 0, sizeof(BlockMarks))
    memset(&cu.tools, 0, sizeof(CuTools))
    memset(&cu.annex, 0, sizeof(AnnexCu))
    cu.history = &decoder.history
    derive_disparity(decoder.context, cu)
    charge(decoder.log, &decoder.source, SPLIT_SYNTAX)
    read_mode(&decoder.source, decoder.context, cu)
    charge(decoder.log, &decoder.source, MODE_SYNTAX)
    read_prediction(&decoder.source, decoder.context, cu)
    charge(decoder.log, &decoder.source, INTRA_SYNTAX if cu.mode == MODE_INTRA else MOTION_SYNTAX)
    update_history(decoder.context, cu, &decoder.history)
    record_coding_unit(picture, cu)
    if cu.is_pcm:
        _read_pcm_samples(decoder, &samples)
        read_cu_extension(&decoder.source, decoder.context, cu)
    elif cu.annex.intra_skip or cu.annex.is_dc_only:
        rebuild_without_levels(decoder.context, cu)
    elif cu.mode != MODE_INTRA and await_prediction(decoder, cu):
        predict_inter_cu(decoder.context, cu, &samples)
    if cu.annex.is_dc_only:
        record_transform_unit(picture, root_node(cu), True)
    elif cu.has_residual:
        _decode_tree(decoder, root_node(cu), 0b110 if picture.data.component_count > 1 else 0)
    decoder.qp.previous = cu.qp
    if decoder.log != NULL:
        charge(decoder.log, &decoder.source, RESIDUAL_SYNTAX)
        log_coding_unit(decoder.log, decoder.context, cu)


cdef void decode_quadtree(CtuDecoder* decoder, int x, int y, int log2_size) noexcept nogil:
    cdef const SliceContext* context = decoder.context
    if not is_inside(context.picture, x, y):
        return
    cdef SplitRule rule = cu_split_rule(context, x, y, log2_size)
    cdef bint is_split = rule == ALWAYS_SPLIT
    cdef int quadrant, half = 1 << (log2_size - 1)
    if rule == MAY_SPLIT:
        is_split = get_bin(&decoder.source, split_cu_model(context, x, y, log2_size))
    enter_quadtree_node(&decoder.qp, context.picture, x, y, log2_size)
    if not is_split:
        _decode_coding_unit(decoder, x, y, log2_size)
        return
    for quadrant in range(4):
        decode_quadtree(
            decoder, x + (quadrant & 1) * half, y + (quadrant >> 1) * half, log2_size - 1
        )
