"""What CUs hand on to those after them in coding order, wherever they lie."""

from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport MotionVector
from viewlab.kernels.coding.units cimport CodingUnit


cdef struct History:
    MotionVector derived_disparity  # zero at the start of a picture


cdef inline void update_history(
    const SliceContext* context, const CodingUnit* cu, History* history
) noexcept nogil:
    if context.derives_disparity:
        history.derived_disparity = cu.disparity.unrefined
