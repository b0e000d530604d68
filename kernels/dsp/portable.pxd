from viewlab.kernels.dsp.contract cimport Dsp


cdef void install_portable(Dsp* table) noexcept
