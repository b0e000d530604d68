"""LMCS: luma is coded through a mapping, and chroma's residual is scaled by it (8.7.5, 8.8.2)."""


cdef enum:
    PIECES = 16
    UNIT_SLOPE = 1 << 11


cdef inline int _piece_of(const LumaMap* mapping, int value) noexcept nogil:
    cdef int piece = PIECES - 1
    while mapping.starts[piece] > value:
        piece -= 1
    return piece


cdef inline void map_block(
    const SliceContext* context, const LumaMap* mapping, Plane plane, Block size
) noexcept nogil:
    dsp.vvc.map_luma(
        plane.samples, plane.stride, size.width, size.height, mapping, context.sequence.bit_depth
    )


cdef int chroma_scale(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    """The scale of a CU's chroma residual, from the luma round its pipeline square, or 0."""
    if context.mapping == NULL or not context.picture.parameters.ph_chroma_residual_scale_flag:
        return 0
    cdef const PictureData* picture = context.picture.data
    cdef int size = min(ctu_size(context), PIPELINE_SIZE), total = 0, count = 0, i
    cdef int x = cu.site.block.x & -size, y = cu.site.block.y & -size
    cdef int across = min(size, picture.width - x), down = min(size, picture.height - y)
    cdef Plane luma = component_at(&picture.samples, 0, x, y)
    if x > cu.site.seen.left:
        for i in range(down):
            total += luma.samples[i * luma.stride - 1]
        total += (size - down) * luma.samples[(down - 1) * luma.stride - 1]
        count += size
    if y > cu.site.seen.top:
        for i in range(across):
            total += luma.samples[i - luma.stride]
        total += (size - across) * luma.samples[across - 1 - luma.stride]
        count += size
    cdef int mean = (total + count // 2) // count if count else 1 << (picture.bit_depth - 1)
    return context.mapping.chroma_scales[_piece_of(&context.mapping.inverse, mean)]
