from viewlab.kernels.coding.blocks cimport Window
from viewlab.kernels.search.workspace cimport Cost, CuSearch, PictureSearch, Prices, Search


cdef void set_prices(
    Prices* prices, const PictureSearch* picture, int x, int y, int log2_size
) noexcept nogil
cdef Cost cu_distortion(
    const Search* search, const CuSearch* node, const Window* samples
) noexcept nogil
