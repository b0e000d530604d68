from viewlab.kernels.search.workspace cimport CuSearch, Search


cdef void try_merge(Search* search, CuSearch* node) noexcept nogil
cdef void try_motion(Search* search, CuSearch* node) noexcept nogil
cdef void try_partitions(Search* search, CuSearch* node) noexcept nogil
cdef void try_sub_block_merge(Search* search, CuSearch* node) noexcept nogil
