from libc.stdint cimport int16_t

from viewlab.kernels.coding.models cimport Models
from viewlab.kernels.coding.transform cimport TransformBlock
from viewlab.kernels.search.workspace cimport Search


cdef void quantize(
    const Search* search,
    const Models* models,
    const int16_t* coefficients,
    int flag_bits,
    TransformBlock* block,
) noexcept nogil
