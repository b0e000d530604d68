from viewlab.kernels.coding.context cimport Ctu, PictureContext


cdef bint filters_across(
    const PictureContext* picture, const Ctu* one, const Ctu* other
) noexcept nogil
cdef void deblock_picture(PictureContext* picture) noexcept nogil
