from libc.stdint cimport int32_t, uint8_t

from viewlab.kernels.common.blocks cimport Block
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.dsp.table cimport dsp
from viewlab.kernels.studies.hybrid.field cimport (
    CELL_SIZE, MODE_COUNT, ROOT_LEVEL, Field, Unit, block_of, in_sixteenths
)
from viewlab.kernels.common.phases cimport Bytes, Phases, displaced


cdef struct MatchData:
    Field grid  # only its size is used
    int mode_count
    # For each mode that borrows: what the borrowed samples should be, and where they come from.
    const uint8_t* targets[MODE_COUNT]
    const Phases* sources[MODE_COUNT]
    MotionVector* vectors[MODE_COUNT][ROOT_LEVEL + 1]  # each unit's best, at its first cell
    int32_t* errors[MODE_COUNT]  # by cell, with its best vector
    int32_t* least_errors  # by cell, over all modes


cdef class Matches:
    cdef MatchData data
    cdef list _kept
    cdef readonly tuple size
    cdef readonly object errors


cdef inline MotionVector* best_vector(const MatchData* data, int mode, Unit unit) noexcept nogil:
    return data.vectors[mode][unit.level] + unit.top * data.grid.columns + unit.left


cdef inline int borrowing_error(
    const MatchData* data, int mode, Unit unit, MotionVector vector
) noexcept nogil:
    """The sum of absolute differences, which is the paper's MAD times the area."""
    cdef Block block = block_of(unit)
    cdef Bytes moved = displaced(data.sources[mode], block, in_sixteenths(vector))
    cdef int stride = data.grid.columns * CELL_SIZE
    return dsp.byte_sad(
        data.targets[mode] + block.y * stride + block.x, stride, moved.samples, moved.stride,
        block.width, block.height,
    )
