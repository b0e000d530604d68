"""The types of VVC's normative processes, for the decoder and the encoder.

The files below share one namespace, so they import nothing themselves.
"""

from libc.stdint cimport *
from libc.string cimport memcmp, memcpy, memmove, memset

from viewlab.kernels.common.arithmetic cimport *
from viewlab.kernels.common.block_log cimport *
from viewlab.kernels.common.blocks cimport (
    Block,
    Plane,
    Window,
    component_at,
    contains,
    make_block,
    make_plane,
    plane_at,
    subsampling,
    window_at,
)
from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.common.motion cimport (
    FINE_LIMIT,
    QUARTER,
    UNUSED,
    WHOLE,
    AffineModel,
    MotionVector,
    add_vectors,
    limited_vector,
    make_vector,
    round_shift,
    same_vector,
    scale_vector,
    subtract_vectors,
)
from viewlab.kernels.common.picture cimport planes_as_arrays
from viewlab.kernels.common.progress cimport *
from viewlab.kernels.common.sample_log cimport *
from viewlab.kernels.dsp.constants cimport *
from viewlab.kernels.dsp.table cimport INTERPOLATION_BIAS, Sample, dsp
from viewlab.kernels.dsp.vvc_contract cimport *

include "coding/tables.pxd"
include "coding/syntax_elements.pxd"
include "coding/units.pxd"
include "coding/parameters.pxd"
include "coding/picture.pxd"
include "coding/context.pxd"
include "coding/neighbours.pxd"
include "coding/models.pxd"
include "coding/state.pxd"
include "coding/loop_filters.pxd"

# Every header in tools/
include "vvc_tool_headers.pxd"
