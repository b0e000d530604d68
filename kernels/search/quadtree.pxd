from viewlab.kernels.coding.context cimport Ctu
from viewlab.kernels.coding.models cimport Models
from viewlab.kernels.search.workspace cimport Search


cdef void search_ctu(Search* search, const Ctu* ctu, Models* models) noexcept nogil
