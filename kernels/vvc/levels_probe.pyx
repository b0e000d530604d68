"""Lets a test take one residual through the encoder's quantiser and the decoder's reader."""

import numpy as np

from viewlab.kernels.common.arithmetic_encoder cimport *
from viewlab.kernels.vvc cimport bin_writer, levels
from viewlab.kernels.vvc.coding cimport *

include "coding/bin_reader.pxi"
include "coding/bins.pxi"
include "coding/scans.pxi"
include "coding/level_contexts.pxi"
include "coding/read_levels.pxi"
include "coding/read_skipped_levels.pxi"
include "coding/intra_modes.pxi"
include "coding/transform_tree.pxi"
include "coding/scaling.pxi"
include "coding/transform.pxi"


cdef dict _described(const TransformBlock* block, Block area):
    values = np.zeros((area.height, area.width), np.int16)
    cdef int16_t[:, :] view = values
    cdef int x, y
    for y in range(block.rows):
        for x in range(block.columns):
            view[y, x] = block.levels[y * level_stride(area.width) + x]
    return {"levels": values, "last": block.last, "columns": block.columns, "rows": block.rows}


cdef class Probe:
    """A CU with one transform block, and the probability models round it."""

    cdef SequenceParameters sequence
    cdef SliceContext context
    cdef CodingUnit cu
    cdef TransformUnit unit
    cdef TransformBlock* block
    cdef int component
    cdef Block area
    cdef bint uses_rdoq
    cdef Model[MODEL_COUNT] models
    cdef levels.Rates rates
    cdef levels.Spectrum spectrum
    cdef int16_t[MAX_CODED_SIZE * MAX_CODED_SIZE] storage

    def __init__(
        self, int qp, *, int bit_depth=10, bint is_dependent=True, bint hides_signs=False,
        bint uses_rdoq=True,
    ):
        self.sequence.bit_depth, self.sequence.min_skipped_qp = bit_depth, 4
        self.sequence.sps_mts_enabled_flag = True
        self.sequence.sps_explicit_mts_intra_enabled_flag = True
        self.context.sequence = &self.sequence
        self.context.parameters.slice_type, self.context.parameters.qp = I_SLICE, qp
        self.context.parameters.sh_dep_quant_used_flag = is_dependent
        self.context.parameters.sh_sign_data_hiding_used_flag = hides_signs
        self.cu.units, self.cu.unit_count, self.uses_rdoq = &self.unit, 1, uses_rdoq
        self.cu.qp = self.cu.chroma_qps[0] = qp
        reset_models(self.models, &self.context)
        levels.refresh_rates(&self.rates, self.models, uses_rdoq)

    def transform(
        self, const int16_t[:, ::1] residual, *, bint is_chroma=False, int transforms=0,
        int secondary=0, int mode=PLANAR, bint is_partial=False, bint skips=False,
        bint is_differential=False,
    ):
        """Takes a residual, with its mts_idx and lfnst_idx. `is_partial` stands for SBT."""
        cdef CodingUnit* cu = &self.cu
        self.component, self.block = is_chroma, &self.unit.blocks[<int>is_chroma]
        self.area = make_block(0, 0, residual.shape[1], residual.shape[0])
        cu.site.block = self.unit.site.block = make_block(
            0, 0, self.area.width << is_chroma, self.area.height << is_chroma
        )
        cu.transforms, cu.secondary, cu.intra.luma = transforms, secondary, mode
        cu.intra.chroma, cu.residual_cut = mode, INTO_ROWS if is_partial else UNCUT
        cu.intra.is_differential[0] = cu.intra.is_differential[1] = is_differential
        self.block.skips_transform, self.block.levels = skips or is_differential, self.storage
        levels.transform_block(
            &self.context, cu, 0, self.component, &residual[0, 0], &self.spectrum
        )
        if uses_secondary(cu, self.component):
            levels.transform_again(
                &self.context, cu, 0, self.component, &self.spectrum, &self.spectrum
            )

    def estimate(self, int64_t worth):
        return levels.estimate_block(
            &self.context, &self.cu, 0, self.component, &self.spectrum, worth
        )

    def quantise(self, int64_t worth, int64_t flag_cost=0):
        """Returns the cost and the bits in it, which are 0 if the block has no level."""
        memset(self.storage, 0x55, sizeof(self.storage))
        cost = levels.quantise_block(
            &self.context, &self.rates, &self.cu, 0, self.component, &self.spectrum, worth,
            flag_cost,
        )
        return cost, self.block.bits

    def chosen(self):
        return _described(self.block, self.area)

    def rebuilt(self):
        """The residual that the decoder would make of the levels."""
        residual = np.zeros(RESIDUAL_SIZE, np.int16)
        cdef int16_t[::1] view = residual
        if self.block.is_coded:
            rebuild_residual(&self.context, &self.cu, 0, self.component, &view[0])
        return residual[: self.area.width * self.area.height].reshape(self.area.height, -1)

    cdef int _coded_side(self):
        return coded_side(&self.context, &self.cu, self.area, self.component)

    cdef int64_t _write(self, Model* models, ArithmeticEncoder* encoder):
        cdef bin_writer.BinCoder coder = bin_writer.BinCoder(&self.rates.bins, 0, models, encoder)
        if self.block.skips_transform:
            levels.write_skipped_levels(
                &coder, self.block, self.area, self.cu.intra.is_differential[0]
            )
        else:
            levels.write_levels(
                &coder, &self.context, self.block, self.area, self.component, self._coded_side()
            )
        return coder.bits

    def count(self):
        """The levels' exact rate while the models stand still."""
        return self._write(NULL, NULL)

    def adapt(self):
        """Lets the models and the rates learn from the levels."""
        self._write(self.models, NULL)
        levels.refresh_rates(&self.rates, self.models, self.uses_rdoq)

    def write(self):
        cdef Model[MODEL_COUNT] models = self.models
        cdef ArithmeticEncoder encoder
        start_encoder(&encoder)
        self._write(models, &encoder)
        emit_terminate(&encoder, True)
        return finish_encoder(&encoder)

    def read(self, bytes data):
        """What the decoder's reader finds in the bytes of `write`."""
        cdef Model[MODEL_COUNT] models = self.models
        cdef int16_t[MAX_CODED_SIZE * MAX_CODED_SIZE] storage
        cdef TransformBlock block
        cdef BinSource source
        source.data, source.size, source.fault, source.models = data, len(data), NULL, models
        start_source(&source, 0)
        block.levels = storage
        if self.block.skips_transform:
            read_skipped_levels(&source, &block, self.area, self.cu.intra.is_differential[0])
        else:
            read_levels(
                &source, &self.context, &block, self.area, self.component, self._coded_side()
            )
        if not get_terminate(&source):
            raise ValueError("the reader did not stop where the writer did")
        return _described(&block, self.area)
