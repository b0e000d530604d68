"""Illumination compensation: a line fitted to the borders of a block and of its reference.

This is clause I.8.5.3.3.2. Chroma gets an offset alone.
"""


cdef enum:
    ILLUMINATION_SHIFT = 5


cdef struct BorderSums:
    # Over every other border sample: x in the reference, y in the picture.
    int count
    int x
    int y
    int xx
    int xy


cdef inline void _sum_border(
    BorderSums* sums, Plane reference, Plane own, int size, bint is_row
) noexcept nogil:
    cdef int i, x, y
    for i in range(0, size, 2):
        x = plane_at(reference, i if is_row else -1, -1 if is_row else i).samples[0]
        y = plane_at(own, i if is_row else -1, -1 if is_row else i).samples[0]
        sums.x += x
        sums.y += y
        sums.xx += x * x
        sums.xy += x * y
    sums.count += size >> 1


cdef int _fitted_gain(const BorderSums* sums) noexcept nogil:
    """The least-squares slope, pulled toward 1, and divided with six bits of the divisor."""
    cdef int pull = sums.xx >> 7
    cdef int variance = (sums.xx + pull) * sums.count - sums.x * sums.x
    cdef int covariance = clip((sums.xy + pull) * sums.count - sums.x * sums.y, 0, 2 * variance)
    cdef int low_bits = max(floor_log2(variance | 1) - 5, 0), dropped = max(low_bits - 12, 0)
    cdef int divisor = variance >> low_bits
    if divisor == 0:
        return 0
    return (covariance >> dropped) * ((32768 + divisor // 2) // divisor) >> (
        low_bits - dropped + 15 - ILLUMINATION_SHIFT
    )


cdef void compensate_illumination(
    const SliceContext* context, const CodingUnit* cu, const Area* area, const PictureData* picture,
    MotionVector vector, int16_t* precise,
) noexcept nogil:
    """Corrects the interpolated block of a whole CU in place."""
    cdef int shift = 4 + subsampling(area.component), size = area.block.width
    cdef int i, value, gain = 1 << ILLUMINATION_SHIFT
    cdef BorderSums sums = BorderSums(0, 0, 0, 0, 0)
    vector = within_reach(context, cu, vector)
    cdef Plane own = component_at(&context.picture.data.samples, area.component, cu.x, cu.y)
    cdef Plane reference = plane_at(
        component_at(&picture.samples, area.component, cu.x, cu.y),
        (vector.x + (1 << (shift - 1))) >> shift,
        (vector.y + (1 << (shift - 1))) >> shift,
    )
    if is_available(context, cu.x, cu.y, cu.x, cu.y - 1):
        _sum_border(&sums, reference, own, size, True)
    if is_available(context, cu.x, cu.y, cu.x - 1, cu.y):
        _sum_border(&sums, reference, own, size, False)
    if sums.count and area.component == 0:
        gain = _fitted_gain(&sums)
    cdef int offset = (
        sums.y - (gain * sums.x >> ILLUMINATION_SHIFT) + (sums.count >> 1)
    ) >> floor_log2(sums.count | 1)
    for i in range(size * size):
        value = clip((precise[i] + INTERPOLATION_BIAS + 32) >> 6, 0, 255)
        value = clip((gain * value >> ILLUMINATION_SHIFT) + offset, 0, 255)
        precise[i] = (value << 6) - INTERPOLATION_BIAS
