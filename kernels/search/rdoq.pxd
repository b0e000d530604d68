from viewlab.kernels.search.levels cimport Levels


cdef void optimise_levels(Levels* levels, int flag_bits) noexcept nogil
