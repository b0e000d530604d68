from viewlab.kernels.coding.blocks cimport Block, make_block, subsampling
from viewlab.kernels.coding.context cimport Ctu, PictureContext


cdef inline Block ctu_area(
    const PictureContext* picture, const Ctu* ctu, int component
) noexcept nogil:
    """The part of a CTU that lies in the picture, in the component's own samples."""
    cdef int size = 1 << picture.parameters.log2_ctu_size, shift = subsampling(component)
    return make_block(
        ctu.x >> shift,
        ctu.y >> shift,
        min(size, picture.data.width - ctu.x) >> shift,
        min(size, picture.data.height - ctu.y) >> shift,
    )


cdef inline int edge_step_x(int edge_class) noexcept nogil:
    """An edge class compares a sample with those one step before and after it (table 8-13)."""
    return 0 if edge_class == 1 else -1 if edge_class == 3 else 1


cdef inline int edge_step_y(int edge_class) noexcept nogil:
    return edge_class != 0


cdef int apply_sao(PictureContext* picture) except -1
