"""The error of samples that their depth carries into another view."""


cdef inline int move_of(const Warp* warp, int depth) noexcept nogil:
    return (warp.gain * depth + warp.bias) >> 8


cdef inline int added_error(const Warp* warp, Landing met, int value, int depth) noexcept nogil:
    cdef int lead = depth - met.other_depth, alone = 4 * (met.other - met.wanted)
    cdef int share = 4 if lead > warp.tolerance else 0 if lead < -warp.tolerance else warp.share
    cdef int change = share * (value - met.other)
    return change * (change + 2 * alone)


cdef int64_t warped_sse(
    const Sample* depth, ptrdiff_t depth_stride, const uint8_t* texture, ptrdiff_t texture_stride,
    const Landing* landings, ptrdiff_t stride, const Warp* warp, int width, int height,
) noexcept nogil:
    cdef int x, here, step, start, end, column, covered, along
    cdef int64_t total = 0
    for _ in range(height):
        covered, step = INT32_MIN, move_of(warp, depth[0]) - move_of(warp, (depth - 1)[0])
        for x in range(width):
            # A surface stretches to the next sample, or at an outline ends half a sample beyond.
            here = (x << 8) + move_of(warp, depth[x])
            start = here - 128 if abs(step) > 256 else here
            step = move_of(warp, depth[x + 1]) - move_of(warp, depth[x])
            end = (here + (128 if abs(step) > 256 else 256 + step) + 255) >> 8
            for column in range(max((start + 255) >> 8, covered), end):
                along = column * 256 - here
                if along > 0 and 0 < abs(step) <= 256:
                    along = along * 256 // (256 + step)
                total += added_error(
                    warp, landings[max(warp.first, min(column, warp.last))],
                    texture[4 * x + ((along + 32) >> 6)], depth[x],
                )
            covered = max(covered, end)
        depth += depth_stride
        texture += texture_stride
        landings += stride
    return total


cdef void install_warp(Dsp* table) noexcept:
    table.warped_sse = warped_sse
