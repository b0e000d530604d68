from libc.stdint cimport int16_t

from viewlab.kernels.coding.motion cimport MotionVector
from viewlab.kernels.dsp.table cimport Sample


cdef void fit_corner_steps(
    const Sample* prediction, const int16_t* errors, int log2_size, int points, MotionVector* steps
) noexcept nogil
