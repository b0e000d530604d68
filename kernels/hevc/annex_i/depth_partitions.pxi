"""Depth-based block partitions: the reference view's depth cuts a CU in two (I.8.5.3.3.4)."""


cdef inline int _far_corner(int start, int size, int extent) noexcept nogil:
    """The block's last column or row. As in HTM, it moves back in once the block has left."""
    if start >= extent:
        return 2 * (extent - 1) - start
    return max(start, 0) + size - 1 if start + size <= extent else extent - 1


cdef bint find_depth_partitions(
    const SliceContext* context, const CodingUnit* cu, Mask* mask
) noexcept nogil:
    """Marks the samples on the other side of the mean depth than the first one.

    Returns whether an encoder may use them. HTM's decoder stops at a flat block or a tiny segment.
    """
    cdef const PictureData* depth = cu.annex.view.depth
    cdef int size = 1 << cu.log2_size, x, y, marked = 0
    cdef int left = cu.x + whole_samples(cu.tools.disparity.vector.x)
    cdef int top = cu.y + whole_samples(cu.tools.disparity.vector.y)
    cdef int right = _far_corner(left, size, depth.width)
    cdef int bottom = _far_corner(top, size, depth.height)
    cdef int a = luma_at(depth, left, top), b = luma_at(depth, right, top)
    cdef int c = luma_at(depth, left, bottom), d = luma_at(depth, right, bottom)
    cdef int mean = (a + b + c + d) >> 2
    cdef bint is_marked
    cdef Plane plane = plane_at(
        depth.samples.planes[0], clip(left, 0, depth.width - 1), clip(top, 0, depth.height - 1)
    )
    for y in range(size):
        mask.rows[y] = 0
        for x in range(size):
            is_marked = (plane.samples[y * plane.stride + x] > mean) != (a > mean)
            mask.rows[y] |= <uint64_t>is_marked << x
            marked += is_marked
    return (
        is_inside(context.picture, left, top)
        and max(a, b, c, d) - min(a, b, c, d) >= LEAST_DEPTH_CONTRAST
        and min(marked, size * size - marked) > size * size >> 3
    )


cdef void _join_partitions(
    const Mask* mask, int shift, int size, bint is_stacked, Plane first, Plane second, Plane out
) noexcept nogil:
    """Takes each sample from its segment, and smooths across the cut. `first` is overwritten."""
    cdef int x, y, before_x, before_y, after_x, after_y, value
    for y in range(size):
        for x in range(size):
            if is_masked(mask, x << shift, y << shift):
                first.samples[y * first.stride + x] = second.samples[y * second.stride + x]
    for y in range(size):
        before_y, after_y = max(y - is_stacked, 0), min(y + is_stacked, size - 1)
        for x in range(size):
            before_x, after_x = max(x - (not is_stacked), 0), min(x + (not is_stacked), size - 1)
            value = first.samples[y * first.stride + x]
            if is_masked(mask, before_x << shift, before_y << shift) != is_masked(
                mask, after_x << shift, after_y << shift
            ):
                value = (
                    first.samples[before_y * first.stride + before_x]
                    + 2 * value
                    + first.samples[after_y * first.stride + after_x]
                ) >> 2
            out.samples[y * out.stride + x] = value


cdef void predict_depth_partitions(
    const SliceContext* context, const CodingUnit* cu, const Window* out
) noexcept nogil:
    cdef SampleBuffer[2] buffers
    cdef Window[2] wholes
    cdef Mask mask
    cdef int component, part, shift, size = 1 << cu.log2_size
    find_depth_partitions(context, cu, &mask)
    for component in range(context.picture.data.component_count):
        for part in range(2):
            wholes[part] = buffer_window(&buffers[part], size)
            predict_area(
                context, cu, component, cu_block(cu), &cu.parts[part].motion, &wholes[part]
            )
        shift = subsampling(component)
        _join_partitions(
            &mask, shift, size >> shift, cu.partition == PART_2NxN, wholes[0].planes[component],
            wholes[1].planes[component], out.planes[component],
        )
