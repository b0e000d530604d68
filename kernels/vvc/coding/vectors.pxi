"""The ways in which H.266 rounds vectors and keeps them to 18 bits (8.5.2.1, 8.5.2.14)."""


cdef inline MotionVector opposite_vector(MotionVector vector) noexcept nogil:
    return make_vector(-vector.x, -vector.y)


cdef inline MotionVector mean_vector(MotionVector a, MotionVector b) noexcept nogil:
    return make_vector(round_shift(a.x + b.x, 1), round_shift(a.y + b.y, 1))


cdef inline MotionVector limited_sum(MotionVector a, MotionVector b) noexcept nogil:
    return limited_vector(a.x + b.x, a.y + b.y)


cdef inline MotionVector rounded_vector(MotionVector vector, int shift) noexcept nogil:
    """Rounds to a multiple of 1 << shift."""
    if shift == 0:
        return vector
    return make_vector(round_shift(vector.x, shift) << shift, round_shift(vector.y, shift) << shift)


cdef inline int _wrapped(int component) noexcept nogil:
    return ((component + FINE_LIMIT + 1) & (2 * FINE_LIMIT + 1)) - FINE_LIMIT - 1


cdef inline MotionVector with_difference(
    MotionVector predictor, MotionVector difference, int shift
) noexcept nogil:
    return make_vector(
        _wrapped(predictor.x + (difference.x << shift)),
        _wrapped(predictor.y + (difference.y << shift)),
    )
