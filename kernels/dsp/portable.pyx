"""The sample kernels in plain Cython, compiled as one extension whose files share a namespace."""

from libc.stdint cimport *
from libc.stdlib cimport abs
from libc.string cimport memcpy

from viewlab.kernels.dsp.constants cimport *
from viewlab.kernels.dsp.contract cimport *

include "portable/arithmetic.pxi"
include "portable/deblock.pxi"
include "portable/distortion.pxi"
include "portable/interpolation.pxi"
include "portable/intra.pxi"
include "portable/quantize.pxi"
include "portable/samples.pxi"
include "portable/sao.pxi"
include "portable/transform.pxi"
include "portable/warp.pxi"


cdef void install_portable(Dsp* table) noexcept:
    install_deblock(table)
    install_distortion(table)
    install_interpolation(table)
    install_intra(table)
    install_quantize(table)
    install_samples(table)
    install_sao(table)
    install_transform(table)
    install_warp(table)
