cdef void interpolate_affine(
    const Area* whole, const PictureData* picture, const MotionVector* corners, int points,
    int16_t* out,
) noexcept nogil
