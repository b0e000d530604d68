"""The sample kernels in plain Cython, compiled as one extension whose files share a namespace."""

from libc.stdint cimport *
from libc.stdlib cimport abs
from libc.string cimport memcpy, memset

from viewlab.kernels.common.arithmetic cimport floor_log2
from viewlab.kernels.dsp.constants cimport *
from viewlab.kernels.dsp.contract cimport *
from viewlab.kernels.dsp.vvc_contract cimport *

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
include "portable/vvc/alf.pxi"
include "portable/vvc/blending.pxi"
include "portable/vvc/deblock.pxi"
include "portable/vvc/fitting.pxi"
include "portable/vvc/intra.pxi"
include "portable/vvc/matrix_intra.pxi"
include "portable/vvc/refinement.pxi"
include "portable/vvc/residual.pxi"
include "portable/vvc/samples.pxi"
include "portable/vvc/spectrum.pxi"
include "portable/vvc/trellis.pxi"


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
    install_vvc_alf(&table.vvc)
    install_vvc_blending(&table.vvc)
    install_vvc_deblock(&table.vvc)
    install_vvc_fitting(&table.vvc)
    install_vvc_intra(&table.vvc)
    install_vvc_refinement(&table.vvc)
    install_vvc_residual(&table.vvc)
    install_vvc_samples(&table.vvc)
    install_vvc_spectrum(&table.vvc)
    install_vvc_trellis(&table.vvc)
