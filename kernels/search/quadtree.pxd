from viewlab.kernels.coding.models cimport Models
from viewlab.kernels.coding.state cimport Ctu
from viewlab.kernels.search.workspace cimport Search


cdef void search_ctu(Search* search, const Ctu* ctu, Models* models) noexcept nogil
