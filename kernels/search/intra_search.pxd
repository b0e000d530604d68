from viewlab.kernels.search.workspace cimport CuSearch, Search


cdef void try_intra(Search* search, CuSearch* node, int partition) noexcept nogil
