from viewlab.kernels.search.workspace cimport PictureSearch, Prices


cdef void set_prices(Prices* prices, const PictureSearch* picture, int qp) noexcept nogil
cdef int planned_qp(const PictureSearch* picture, int x, int y, int log2_size) noexcept nogil
