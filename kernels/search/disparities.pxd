from viewlab.kernels.search.workspace cimport PictureSearch


cdef void choose_global_disparity(PictureSearch* picture) noexcept nogil
cdef bytes list_disparities(const PictureSearch* picture)
