from viewlab.kernels.search.workspace cimport PictureSearch


cdef void settle_decisions(const PictureSearch* picture) noexcept nogil
cdef bytes write_slice_data(const PictureSearch* picture)
