"""The C interface of HEVC's normative processes, for the search and for hybrid 3DTV.

The files below share one namespace, so they import nothing themselves.
"""

from libc.stdint cimport *
from libc.string cimport memcmp, memcpy, memset

from viewlab.kernels.common.arithmetic cimport *
from viewlab.kernels.common.arithmetic_encoder cimport *
from viewlab.kernels.common.block_log cimport *
from viewlab.kernels.common.blocks cimport *
from viewlab.kernels.common.fetch cimport *
from viewlab.kernels.common.memory cimport *
from viewlab.kernels.common.motion cimport *
from viewlab.kernels.common.picture cimport *
from viewlab.kernels.common.progress cimport *
from viewlab.kernels.common.sample_log cimport *
from viewlab.kernels.dsp.constants cimport *
from viewlab.kernels.dsp.table cimport *

# The types, each before its first use. The build generates the files that start with hevc_.
include "coding/syntax_elements.pxd"
include "hevc_tool_list.pxd"
include "coding/tool_sets.pxd"
include "annex_i/types.pxd"
include "coding/units.pxd"
include "coding/parameters.pxd"
include "coding/context.pxd"
include "coding/state.pxd"
include "coding/neighbours.pxd"

# Entropy coding and block syntax
include "coding/models.pxd"
include "coding/bin_sink.pxd"
include "coding/bin_source.pxd"
include "coding/qp.pxd"
include "coding/transform.pxd"
include "coding/scans.pxd"
include "coding/syntax_rules.pxd"
include "annex_i/syntax_rules.pxd"
include "coding/tool_syntax.pxd"
include "coding/write_cu.pxd"
include "coding/write_levels.pxd"
include "coding/sao_syntax.pxd"

# Prediction and loop filters
include "coding/merge_list.pxd"
include "coding/merge.pxd"
include "coding/amvp.pxd"
include "coding/sub_blocks.pxd"
include "coding/inter.pxd"
include "coding/intra.pxd"
include "coding/record.pxd"
include "coding/deblocking.pxd"
include "coding/sao.pxd"

# Prediction between views, and of depth maps
include "coding/disparity.pxd"
include "annex_i/views.pxd"
include "annex_i/depth_intra.pxd"
include "coding/dialect.pxd"

# The decoder
include "coding/block_log.pxd"
include "coding/decode_ctu.pxd"

# Every header in tools/
include "hevc_tool_headers.pxd"
