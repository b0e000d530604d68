"""The motion field that a CU's two or three corner vectors span (H.266 8.5.5.9)."""

from libc.stdint cimport int64_t

from viewlab.kernels.coding.motion cimport (
    UNIFORM, Motion, MotionVector, limited_vector, make_vector, round_shift, subtract_vectors,
    uses_list
)
from viewlab.kernels.coding.units cimport CodingUnit


cdef inline MotionVector affine_vector(
    const MotionVector* corners, int points, int log2_size, int64_t x, int64_t y
) noexcept nogil:
    """At (x, y) from the top left corner, inside the CU or beyond it."""
    cdef MotionVector across = subtract_vectors(corners[1], corners[0])
    cdef MotionVector down = make_vector(-across.y, across.x)
    if points == 3:
        down = subtract_vectors(corners[2], corners[0])
    return limited_vector(
        round_shift(corners[0].x * (1 << log2_size) + across.x * x + down.x * y, log2_size),
        round_shift(corners[0].y * (1 << log2_size) + across.y * x + down.y * y, log2_size),
    )


cdef inline Motion affine_motion(const CodingUnit* cu, int x, int y) noexcept nogil:
    """At a position in the picture."""
    cdef Motion motion = cu.parts[0].motion
    cdef int list_index
    motion.layout = UNIFORM
    for list_index in range(2):
        if uses_list(&motion, list_index):
            motion.vectors[list_index] = affine_vector(
                cu.affine.corners[list_index], cu.affine.points, cu.log2_size, x - cu.x, y - cu.y
            )
    return motion
