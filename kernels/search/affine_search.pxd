from viewlab.kernels.search.workspace cimport CuSearch, Search


cdef void try_affine(Search* search, CuSearch* node) noexcept nogil
