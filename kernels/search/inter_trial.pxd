from libc.stdint cimport int64_t

from viewlab.kernels.coding.blocks cimport Window
from viewlab.kernels.coding.units cimport CodingUnit
from viewlab.kernels.search.workspace cimport CuSearch, Search


cdef Window predict(Search* search, const CodingUnit* cu) noexcept nogil
cdef int64_t try_without_residual(
    Search* search, CuSearch* node, const CodingUnit* cu, const Window* prediction
) noexcept nogil
cdef bint try_inter(
    Search* search, CuSearch* node, const CodingUnit* cu, bint with_residual
) noexcept nogil
