"""Disparity over a whole picture: the one vector to signal, and the map of the derived ones."""


cdef enum:
    ROWS = 8  # searched upward and downward


cdef uint64_t _mismatch(Bytes source, const Phases* base_view, int x, int y) noexcept nogil:
    """The SAD of the whole picture, on every other band of eight rows."""
    cdef uint64_t total = 0
    cdef int left, top
    cdef Block block
    cdef Bytes other
    for top in range(0, base_view.height, 16):
        for left in range(0, base_view.width, 64):
            block = make_block(left, top, min(64, base_view.width - left), 8)
            other = displaced(base_view, block, make_vector(WHOLE * x, WHOLE * y))
            total += dsp.byte_sad(
                source.samples + top * source.stride + left, source.stride, other.samples,
                other.stride, block.width, block.height,
            )
    return total


cdef const Phases* _base_view_planes(const PictureSearch* picture) noexcept nogil:
    cdef int list_index, index
    for list_index in range(list_count(picture.context)):
        for index in range(picture.context.reference_counts[list_index]):
            if is_inter_view(picture.context, &picture.context.references[list_index][index]):
                return picture.references[list_index][index]
    return NULL


cdef void choose_global_disparity(PictureSearch* picture) noexcept nogil:
    """Chooses a whole-sample vector: along the row first, then up and down from the best."""
    cdef SliceContext* context = picture.context
    cdef const Phases* base = _base_view_planes(picture)
    cdef uint64_t cost, best = _mismatch(picture.source_bytes, base, 0, 0)
    cdef int x, y, best_x = 0, best_y = 0
    for x in range(-picture.effort.disparity_range, picture.effort.disparity_range + 1):
        cost = _mismatch(picture.source_bytes, base, x, 0)
        if cost < best:
            best, best_x = cost, x
    for y in range(-ROWS, ROWS + 1):
        cost = _mismatch(picture.source_bytes, base, best_x, y)
        if cost < best:
            best, best_y = cost, y
    context.parameters.global_disparity_x = 4 * best_x
    context.parameters.global_disparity_y = 4 * best_y


cdef bytes list_disparities(const PictureSearch* picture):
    """Three 16-bit values for each 8x8 block: x and y in quarter samples, and the source."""
    cdef int x, y, width = picture.context.picture.data.width
    cdef int height = picture.context.picture.data.height
    cdef bytearray values = bytearray(3 * sizeof(int16_t) * (width >> 3) * (height >> 3))
    cdef int16_t* out = <int16_t*><char*>values
    cdef const CuTools_disparity* disparity
    for y in range(0, height, 8):
        for x in range(0, width, 8):
            disparity = &covering_cu(picture, x, y).tools.disparity
            out[0], out[1] = disparity.vector.x >> 2, disparity.vector.y >> 2
            out[2] = disparity.source
            out += 3
    return bytes(values)
