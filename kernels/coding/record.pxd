from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.state cimport PictureContext
from viewlab.kernels.coding.units cimport CodingUnit, TreeNode


cdef void record_motion(PictureContext* picture, Block block, const Motion* motion) noexcept nogil
cdef void record_coding_unit(PictureContext* picture, const CodingUnit* cu) noexcept nogil
cdef void record_qp(PictureContext* picture, const CodingUnit* cu) noexcept nogil
cdef void record_transform_unit(
    PictureContext* picture, TreeNode node, bint has_luma_levels
) noexcept nogil
cdef void store_motion(PictureContext* picture) noexcept nogil
