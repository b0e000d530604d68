from viewlab.kernels.dsp.contract cimport Dsp


cdef void install(Dsp* table) noexcept
