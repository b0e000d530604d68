cdef void deblock_picture(PictureContext* picture) noexcept nogil
