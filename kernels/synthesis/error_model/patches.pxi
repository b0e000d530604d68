"""Renders a square of depth with its surroundings."""


cdef void grow_row(
    Sample* out, const Sample* above, const Sample* row, const Sample* below, int width
) noexcept nogil:
    """Grows the foreground as the renderer does. It reads one sample beyond both ends."""
    cdef const int16_t* left = <const int16_t*>row - 1
    cdef int16_t upper, lower
    cdef int x
    for x in range(width):
        upper, lower = above[x], below[x]
        out[x] = max(max(upper, lower), max(left[x], max(left[x + 1], left[x + 2])))


cdef inline Sample* _patch_at(Patch* patch, int x, int y) noexcept nogil:
    return &patch.samples[(y + 2) * PATCH_STRIDE + x + SURROUND + 2]


cdef int64_t _render(const ErrorModel* model, Patch* patch) noexcept nogil:
    cdef Sample[2][PATCH_ROWS * PATCH_STRIDE] grown  # as it is, and mirrored
    cdef int top = -1 if patch.y else 0, width = patch.side + 2 * SURROUND
    cdef int height = min(patch.side + 1, model.height - patch.y) - top
    cdef int x, y, index, left, length = width + 8  # two more are needed; whole vectors are faster
    cdef const Rendering* rendering
    cdef Sample* row
    cdef Sample* mirrored
    cdef Warp warp
    cdef ptrdiff_t start
    cdef int64_t total = 0
    for y in range(height):
        row = _patch_at(patch, -SURROUND - 1, top + y)
        grow_row(&grown[0][y * PATCH_STRIDE], row - PATCH_STRIDE, row, row + PATCH_STRIDE, length)
    if model.renderings[0].is_mirrored or model.renderings[model.count - 1].is_mirrored:
        for y in range(height):
            row, mirrored = &grown[0][y * PATCH_STRIDE + width + 1], &grown[1][y * PATCH_STRIDE]
            for x in range(width + 2):
                mirrored[x] = (row - x)[0]
    for index in range(model.count):
        rendering = &model.renderings[index]
        left = (model.width - patch.x - patch.side if rendering.is_mirrored else patch.x) - SURROUND
        warp, start = rendering.warp, (patch.y + top) * model.stride + left
        warp.first, warp.last = -1 - left, model.width - left
        total += dsp.warped_sse(
            &grown[rendering.is_mirrored][1], PATCH_STRIDE, rendering.texture + 4 * start,
            4 * model.stride, rendering.landings + start, model.stride, &warp, width, height,
        )
    return total


cdef void open_patch(
    const ErrorModel* model, Patch* patch, Plane coded, int x, int y, int side
) noexcept nogil:
    """Takes what lies to the left and above from the `coded` picture, the rest from the source."""
    cdef int row, column, top
    cdef const Sample* source
    cdef const Sample* before
    cdef Sample* out
    patch.x, patch.y, patch.side, patch.known_count = x, y, side, 0
    for row in range(-2, side + 2):
        top, out = clip(y + row, 0, model.height - 1), _patch_at(patch, 0, row)
        source = plane_at(model.depth, x, top).samples
        before = plane_at(coded if top < y + side else model.depth, x, top).samples
        memcpy(out, before if top < y else source, side * sizeof(Sample))
        for column in range(1, SURROUND + 3):
            (out - column)[0] = (before - column)[0] if x else out[0]
            out[side - 1 + column] = source[min(side - 1 + column, model.width - 1 - x)]
    patch.source_error = _render(model, patch)


cdef int64_t rendered_error(const ErrorModel* model, Patch* patch, Plane depth) noexcept nogil:
    """How much more error this depth causes in all renderings than the source's would."""
    cdef int index, side = patch.side
    cdef Plane source = plane_at(model.depth, patch.x, patch.y)
    cdef Plane texture = plane_at(model.texture, patch.x, patch.y)
    # Two blocks that are as far from both the source and the texture are taken to be the same.
    cdef uint64_t key = dsp.sse(
        depth.samples, depth.stride, source.samples, source.stride, side, side
    )
    if key == 0:
        return 0
    key |= dsp.sse(depth.samples, depth.stride, texture.samples, texture.stride, side, side) << 32
    for index in range(min(patch.known_count, REMEMBERED)):
        if patch.known_keys[index] == key:
            return patch.known_errors[index]
    dsp.copy(_patch_at(patch, 0, 0), PATCH_STRIDE, depth.samples, depth.stride, side, side)
    index = patch.known_count % REMEMBERED
    patch.known_count += 1
    patch.known_keys[index] = key
    patch.known_errors[index] = _render(model, patch) - patch.source_error
    return patch.known_errors[index]
