from viewlab.kernels.search.workspace cimport PictureSearch


cdef void search_sao(PictureSearch* picture) noexcept nogil
