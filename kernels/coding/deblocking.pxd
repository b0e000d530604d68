from viewlab.kernels.coding.state cimport Ctu, PictureContext


cdef bint filters_across(
    const PictureContext* picture, const Ctu* one, const Ctu* other
) noexcept nogil
cdef void deblock_picture(PictureContext* picture) noexcept nogil
