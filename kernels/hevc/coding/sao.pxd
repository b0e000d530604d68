cdef inline Block ctu_area(
    const PictureContext* picture, const Ctu* ctu, int component
) noexcept nogil:
    """The part of a CTU that lies in the picture, in the component's own samples."""
    cdef int size = 1 << picture.parameters.log2_ctu_size, shift = subsampling(component)
    return make_block(
        ctu.x >> shift,
        ctu.y >> shift,
        min(size, picture.data.width - ctu.x) >> shift,
        min(size, picture.data.height - ctu.y) >> shift,
    )


cdef int apply_sao(PictureContext* picture) except -1
