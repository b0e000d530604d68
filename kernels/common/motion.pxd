"""Motion vectors and the motion of a block."""

from libc.stdint cimport int8_t, int32_t, int64_t

from viewlab.kernels.common.arithmetic cimport clip, magnitude


cdef enum:
    # Vectors count sixteenths of a luma sample. HEVC itself uses only whole quarters.
    QUARTER = 4
    WHOLE = 16
    UNUSED = -1
    FINE_LIMIT = (1 << 17) - 1


cdef enum:
    # Motion.layout. All but UNIFORM stand for sub-blocks that a tool derives.
    UNIFORM
    LIKE_BASE_VIEW
    LIKE_TEXTURE
    SYNTHESIZED
    LIKE_COLLOCATED
    AFFINE


cdef enum:
    # Motion.origin: the merge candidates that 3D-HEVC lets a neighbour recognise.
    UNMARKED
    BORROWED_FROM_VIEW
    WARPED_BY_DEPTH


cdef struct MotionVector:
    int32_t x
    int32_t y


cdef struct Motion:
    # By reference list. A list that is UNUSED has a zero vector; an intra block uses neither.
    MotionVector vectors[2]
    int8_t references[2]
    int8_t layout
    int8_t origin


cdef struct AffineModel:
    int points  # 2 for four parameters, 3 for six, 0 for none
    MotionVector corners[2][3]  # by list: top left, top right, bottom left


cdef inline MotionVector make_vector(int x, int y) noexcept nogil:
    cdef MotionVector vector
    vector.x, vector.y = x, y
    return vector


cdef inline MotionVector add_vectors(MotionVector a, MotionVector b) noexcept nogil:
    return make_vector(a.x + b.x, a.y + b.y)


cdef inline MotionVector subtract_vectors(MotionVector a, MotionVector b) noexcept nogil:
    return make_vector(a.x - b.x, a.y - b.y)


cdef inline int64_t round_shift(int64_t value, int shift) noexcept nogil:
    """Shifts right with rounding. Halves go toward zero, as H.266 rounds vectors."""
    return (value + (1 << (shift - 1)) - (value >= 0)) >> shift


cdef inline MotionVector to_quarters(MotionVector vector) noexcept nogil:
    return make_vector(QUARTER * round_shift(vector.x, 2), QUARTER * round_shift(vector.y, 2))


cdef inline MotionVector limited_vector(int64_t x, int64_t y) noexcept nogil:
    return make_vector(
        max(-FINE_LIMIT - 1, min(x, FINE_LIMIT)), max(-FINE_LIMIT - 1, min(y, FINE_LIMIT))
    )


cdef inline int whole_samples(int component) noexcept nogil:
    return (component + WHOLE // 2) >> 4


cdef inline bint same_vector(MotionVector a, MotionVector b) noexcept nogil:
    return a.x == b.x and a.y == b.y


cdef inline Motion no_motion() noexcept nogil:
    cdef Motion motion
    motion.vectors[0] = motion.vectors[1] = make_vector(0, 0)
    motion.references[0] = motion.references[1] = UNUSED
    motion.layout, motion.origin = UNIFORM, UNMARKED
    return motion


cdef inline bint uses_list(const Motion* motion, int list_index) noexcept nogil:
    return motion.references[list_index] != UNUSED


cdef inline bint is_inter(const Motion* motion) noexcept nogil:
    return uses_list(motion, 0) or uses_list(motion, 1)


cdef inline bint is_bi(const Motion* motion) noexcept nogil:
    return uses_list(motion, 0) and uses_list(motion, 1)


cdef inline void drop_list(Motion* motion, int list_index) noexcept nogil:
    motion.references[list_index] = UNUSED
    motion.vectors[list_index] = make_vector(0, 0)


cdef inline bint same_motion(const Motion* a, const Motion* b) noexcept nogil:
    return (
        a.references[0] == b.references[0]
        and a.references[1] == b.references[1]
        and a.layout == b.layout
        and same_vector(a.vectors[0], b.vectors[0])
        and same_vector(a.vectors[1], b.vectors[1])
    )


cdef inline int _scale_component(int component, int factor, int shift) noexcept nogil:
    cdef int product = factor * (component >> shift), limit = FINE_LIMIT >> min(shift, 2)
    cdef int size = (magnitude(product) + 127) >> 8
    return (1 << shift) * clip(-size if product < 0 else size, -limit - 1, limit)


cdef inline MotionVector scale_vector(
    MotionVector vector, int own_distance, int wanted_distance, int shift
) noexcept nogil:
    """Stretches a vector from one POC distance to another (8.5.3.2.7), in steps of 1 << shift."""
    if own_distance == wanted_distance or own_distance == 0:
        return vector
    cdef int td = clip(own_distance, -128, 127), tb = clip(wanted_distance, -128, 127)
    cdef int tx = (16384 + (magnitude(td) >> 1)) // td  # truncates, as the standard's "/" does
    cdef int factor = clip((tb * tx + 32) >> 6, -4096, 4095)
    return make_vector(
        _scale_component(vector.x, factor, shift), _scale_component(vector.y, factor, shift)
    )
