"""Conditional replenishment (Kwon et al.) as one extension whose files share a namespace."""

from libc.stdint cimport *
from libc.string cimport memcpy, memset

from viewlab.kernels.common.arithmetic cimport *
from viewlab.kernels.common.blocks cimport *
from viewlab.kernels.common.fetch cimport *
from viewlab.kernels.common.memory cimport *
from viewlab.kernels.common.motion cimport *
from viewlab.kernels.common.phases cimport *
from viewlab.kernels.common.picture cimport *
from viewlab.kernels.dsp.table cimport *
from viewlab.kernels.hevc.coding cimport (
    BIT_SHIFT, ArithmeticEncoder, BinSink, BinSource, emit_terminate, finish_encoder, get_bin,
    get_bypass, get_terminate, next_whole_byte, put_bin, put_bypass, start_encoder, start_source
)

import numpy as np

include "hybrid/bytes.pxi"
include "hybrid/field.pxi"
include "hybrid/matches.pxi"
include "hybrid/syntax.pxi"
include "hybrid/quadtree.pxi"
include "hybrid/replenish.pxi"
include "hybrid/scale.pxi"
