# The motion field that a CU's two or three corner vectors span (H.266 8.5.5.9).


cdef inline bint is_affine(const CodingUnit* cu) noexcept nogil:
    return cu.tools.affine.model.points != 0


cdef inline MotionVector affine_vector(
    const MotionVector* corners, int points, int log2_size, int64_t x, int64_t y
) noexcept nogil:
    """The vector at (x, y) from the top left corner, inside the CU or beyond it."""
    cdef MotionVector across = subtract_vectors(corners[1], corners[0])
    cdef MotionVector down = make_vector(-across.y, across.x)
    if points == 3:
        down = subtract_vectors(corners[2], corners[0])
    return limited_vector(
        round_shift(corners[0].x * (1 << log2_size) + across.x * x + down.x * y, log2_size),
        round_shift(corners[0].y * (1 << log2_size) + across.y * x + down.y * y, log2_size),
    )


cdef inline Motion affine_motion(const CodingUnit* cu, int x, int y) noexcept nogil:
    """An affine CU's motion at a position in the picture."""
    cdef const AffineModel* model = &cu.tools.affine.model
    cdef Motion motion = cu.parts[0].motion
    cdef int list_index
    motion.layout = UNIFORM
    for list_index in range(2):
        if uses_list(&motion, list_index):
            motion.vectors[list_index] = affine_vector(
                model.corners[list_index], model.points, cu.log2_size, x - cu.x, y - cu.y
            )
    return motion
