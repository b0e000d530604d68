"""Depth without coefficients: two flat segments, intra skip, and segment-wise DC (I.8.4.4)."""


cdef void wedgelet_mask(int log2_size, int index, Mask* mask) noexcept nogil:
    cdef const WedgeletSet* wedgelets = wedgelets_of(log2_size)
    cdef const uint16_t* rows = wedgelets.rows[min(index, wedgelets.count - 1)]
    cdef uint64_t row
    cdef int y
    for y in range(1 << log2_size):
        row = rows[y >> (log2_size == 5)]
        if log2_size == 5:  # doubles each bit
            row = (row | row << 8) & 0x00FF00FF
            row = (row | row << 4) & 0x0F0F0F0F
            row = (row | row << 2) & 0x33333333
            row = ((row | row << 1) & 0x55555555) * 3
        mask.rows[y] = row


cdef void contour_mask(const SliceContext* context, TreeNode node, Mask* mask) noexcept nogil:
    """Marks where the view's texture is brighter than the mean of the block's corners."""
    cdef Plane texture = plane_at(context.picture.own_texture.samples.planes[0], node.x, node.y)
    cdef int x, y, size = 1 << node.log2_size, mean = corner_mean(texture, size, 0)
    for y in range(size):
        mask.rows[y] = 0
        for x in range(size):
            mask.rows[y] |= <uint64_t>(texture.samples[y * texture.stride + x] > mean) << x


cdef void predict_segment_depths(
    const Border* border, const Mask* mask, int* depths
) noexcept nogil:
    """Predicts each segment's depth from the border samples that it touches."""
    cdef const Sample* corner = &border.plain[BORDER_CORNER]
    cdef int size = 1 << border.log2_size, first = is_masked(mask, 0, 0)
    cdef bint cuts_top = is_masked(mask, size - 1, 0) != first
    cdef bint cuts_left = is_masked(mask, 0, size - 1) != first
    cdef int side = 1 if cuts_top else -1
    if cuts_top != cuts_left:
        depths[first], depths[not first] = corner[-side * (size >> 1)], corner[side * size]
        return
    cdef int above = corner[1], left = (corner - 1)[0]
    depths[first] = (above + left) >> 1
    if cuts_top:
        depths[not first] = (corner[size] + corner[-size]) >> 1
    elif magnitude(corner[2 * size] - above) > magnitude(corner[-2 * size] - left):
        depths[not first] = corner[2 * size]
    else:
        depths[not first] = corner[-2 * size]


cdef void fill_segments(Plane out, int size, const Mask* mask, const int* depths) noexcept nogil:
    cdef Sample[2] values = [clip(depths[0], 0, 255), clip(depths[1], 0, 255)]
    cdef int x, y
    for y in range(size):
        for x in range(size):
            out.samples[y * out.stride + x] = values[is_masked(mask, x, y)]


cdef void predict_segments(
    const SliceContext* context, TreeNode node, const Border* border, Plane out
) noexcept nogil:
    cdef const AnnexCu* annex = &border.cu.annex
    cdef int segment, part = part_at(border.cu, node)
    cdef int[2] depths
    cdef Mask mask
    if annex.shapes[part] == WEDGELET:
        wedgelet_mask(node.log2_size, annex.wedgelets[part], &mask)
    else:
        contour_mask(context, node, &mask)
    predict_segment_depths(border, &mask, depths)
    for segment in range(2):
        depths[segment] = offset_depth(context, depths[segment], annex.dc_offsets[part][segment])
    fill_segments(out, 1 << node.log2_size, &mask, depths)


cdef int _middle_neighbour(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    cdef int half = 1 << (cu.log2_size - 1)
    cdef int x = cu.x + (-1 if cu.annex.intra_skip == FILL_FROM_LEFT else half)
    cdef int y = cu.y + (half if cu.annex.intra_skip == FILL_FROM_LEFT else -1)
    cdef const BlockInfo* block = neighbour_block(context, cu.x, cu.y, x, y)
    if block == NULL or (
        context.picture.parameters.constrained_intra_pred_flag and block.mode != MODE_INTRA
    ):
        return DEPTH_LEVELS // 2
    return luma_at(context.picture.data, x, y)


cdef void predict_intra_skip(
    const SliceContext* context, const CodingUnit* cu, Plane out
) noexcept nogil:
    cdef Border border
    cdef const Sample* corner = &border.plain[BORDER_CORNER]
    cdef int x, y, value = 0, size = 1 << cu.log2_size, kind = cu.annex.intra_skip
    if kind >= FILL_FROM_LEFT:
        value = _middle_neighbour(context, cu)
    else:
        gather_border(context, cu, 0, cu.x, cu.y, cu.log2_size, &border)
        if size <= MAX_TU_SIZE:
            predict_intra(
                &border, INTRA_VERTICAL if kind == REPEAT_ROW_ABOVE else INTRA_HORIZONTAL, out
            )
            return
    for y in range(size):
        if kind == REPEAT_ROW_ABOVE:
            memcpy(out.samples + y * out.stride, corner + 1, size * sizeof(Sample))
            continue
        if kind == REPEAT_LEFT_COLUMN:
            value = corner[-1 - y]
        for x in range(size):
            out.samples[y * out.stride + x] = value


cdef void predict_in_place(
    const SliceContext* context, const CodingUnit* cu, TreeNode node
) noexcept nogil:
    """Predicts an intra CU in the picture, by the largest transform blocks or by its shape."""
    cdef Border border
    cdef int quadrant
    if node.log2_size > context.picture.parameters.log2_max_tu_size and not cu.annex.shapes[0]:
        for quadrant in range(4):
            predict_in_place(context, cu, child_node(node, quadrant))
        return
    gather_border(context, cu, 0, node.x, node.y, node.log2_size, &border)
    predict_intra_block(
        context, node, &border, cu.luma_modes[0],
        plane_at(context.picture.data.samples.planes[0], node.x, node.y),
    )


cdef void add_to_depth(Plane out, Plane prediction, int size, int change) noexcept nogil:
    cdef int16_t value, top = DEPTH_LEVELS - 1, bottom = 0
    cdef int x, y
    for y in range(size):
        for x in range(size):
            value = prediction.samples[y * prediction.stride + x] + change
            out.samples[y * out.stride + x] = min(max(value, bottom), top)


cdef void rebuild_without_levels(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """Rebuilds a CU with intra skip, or one whose only residual is an offset for each segment."""
    cdef Window window = window_at(&context.picture.data.samples, cu.x, cu.y)
    cdef Plane samples = window.planes[0]
    cdef int mean, size = 1 << cu.log2_size, offset = cu.annex.dc_offsets[0][0]
    if cu.annex.intra_skip:
        predict_intra_skip(context, cu, samples)
    elif cu.mode != MODE_INTRA:
        predict_inter_cu(context, cu, &window)
        add_to_depth(samples, samples, size, offset)
    else:
        predict_in_place(context, cu, root_node(cu))
        if not cu.annex.shapes[0]:
            mean = corner_mean(samples, size, 2)
            add_to_depth(samples, samples, size, offset_depth(context, mean, offset) - mean)
