from viewlab.kernels.coding.units cimport PredictionUnit
from viewlab.kernels.search.workspace cimport CuSearch, Search


cdef inline bint has_layer_tools(const Search* search) noexcept nogil:
    return search.context.tools.residual_prediction or search.context.tools.illumination


cdef void try_layer_tools(
    Search* search, CuSearch* node, const PredictionUnit* units, int count
) noexcept nogil
