"""How much of a reference's coding error each block inherits, and the importance that follows.

A block's importance is the number of blocks that suffer its error, itself included. It flows
backward along the motion, as in the macroblock tree of x264.
"""

import numpy as np

from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t

from viewlab.kernels.common.arithmetic cimport clip
from viewlab.kernels.common.blocks cimport Plane, plane_at
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.dsp.table cimport TRANSFORM_DCT, Sample, dsp
from viewlab.kernels.lookahead.block_motion cimport (
    BLOCK,
    BLOCK_AREA,
    BLOCK_BUFFER,
    LOG2_BLOCK,
    BlockMotion,
)

cdef enum:
    SHARE_SHIFT = 10
    LOG2_SPAN = 7  # a block's side, in the sixteenths of a sample that vectors count
    SPAN = 128

ONE = 1 << SHARE_SHIFT

cdef Sample[BLOCK_BUFFER] BLACK


cdef struct Link:
    # From a block to one of its references.
    int32_t x
    int32_t y
    int32_t share


cdef class Dependence:
    cdef Link[:, :, ::1] _links  # by reference, row and column
    cdef int64_t _tolerance

    def __init__(self, motions, int64_t tolerance):
        cdef BlockMotion first = motions[0], last = motions[len(motions) - 1]
        if len(motions) > 2 or first.picture is not last.picture:
            raise ValueError("dependence needs one or two motions of one picture")
        self._tolerance = max(tolerance, 1)
        self._links = np.zeros((len(motions), first.rows, first.columns), "i4, i4, i4")
        cdef int column, row
        with nogil:
            for row in range(first.rows):
                for column in range(first.columns):
                    self._link_block(first, last, column, row)

    def propagate(self, const int64_t[:, ::1] importance, int reference, int64_t[:, ::1] out):
        if not 0 <= reference < self._links.shape[0]:
            raise IndexError(f"there is no reference {reference}")
        cdef Link[:, ::1] links = self._links[reference]
        cdef int rows = links.shape[0], columns = links.shape[1], column, row
        shapes = {(importance.shape[0], importance.shape[1]), (out.shape[0], out.shape[1])}
        if shapes != {(rows, columns)}:
            raise ValueError("importance needs one value for each block")
        cdef Link link
        with nogil:
            for row in range(rows):
                for column in range(columns):
                    link = links[row, column]
                    _spread(
                        out, column * SPAN + link.x, row * SPAN + link.y,
                        importance[row, column] * link.share >> SHARE_SHIFT,
                    )

    cdef void _link_block(
        self, BlockMotion first, BlockMotion last, int column, int row
    ) noexcept nogil:
        """Links the block to the better reference, or half to each if their mean is better yet."""
        cdef Sample[3][BLOCK_BUFFER] predictions
        cdef Plane source = plane_at(
            first.picture.data.samples.planes[0], column * BLOCK, row * BLOCK
        )
        cdef MotionVector[2] vectors
        cdef uint64_t[3] errors
        cdef int count = self._links.shape[0], best = 0, option, at
        vectors[0] = first.vectors[row * first.columns + column]
        vectors[1] = last.vectors[row * last.columns + column]
        first.predict(0, column, row, vectors[0], predictions[0])
        if count == 2:
            last.predict(0, column, row, vectors[1], predictions[1])
            for at in range(BLOCK_AREA):
                predictions[2][at] = (predictions[0][at] + predictions[1][at] + 1) >> 1
            for option in range(3):
                errors[option] = dsp.sse(
                    source.samples, source.stride, predictions[option], BLOCK, BLOCK, BLOCK
                )
                if errors[option] <= errors[best]:
                    best = option
        cdef int share = self._inherited_share(source, predictions[best], first.bit_depth)
        for option in range(count):
            self._links[option, row, column] = Link(
                vectors[option].x, vectors[option].y,
                share >> 1 if best == 2 else share if best == option else 0,
            )

    cdef int _inherited_share(
        self, Plane source, const Sample* prediction, int bit_depth
    ) noexcept nogil:
        """The share of a reference's error that survives, at frequencies with no residual.

        A frequency counts as far as it is strong enough to be coded in the reference at all. The
        whole shrinks to nothing as the prediction leaves as much energy as the block had.
        """
        cdef int16_t[BLOCK_BUFFER] detail, residual
        dsp.forward_transform(
            detail, source.samples, source.stride, BLACK, BLOCK, LOG2_BLOCK, TRANSFORM_DCT,
            bit_depth,
        )
        dsp.forward_transform(
            residual, source.samples, source.stride, prediction, BLOCK, LOG2_BLOCK, TRANSFORM_DCT,
            bit_depth,
        )
        cdef int64_t tolerance = self._tolerance, total = 0, inherited = 0
        cdef int64_t own_energy = 0, left_energy = 0, own, left, weight
        cdef int at
        for at in range(BLOCK_AREA):
            # Intra prediction would supply the mean, to within about the tolerance.
            own = detail[at] * detail[at] if at else tolerance
            left = residual[at] * residual[at]
            weight = (own << SHARE_SHIFT) // (own + tolerance)
            total += weight
            inherited += weight * tolerance // (tolerance + left)
            own_energy += own
            left_energy += left
        return (inherited << SHARE_SHIFT) // total * max(own_energy - left_energy, 0) // own_energy


cdef inline void _spread(int64_t[:, ::1] out, int x, int y, int64_t amount) noexcept nogil:
    """Divides an amount by area among the four blocks that a displaced block covers."""
    x = clip(x, 0, (out.shape[1] - 1) * SPAN)
    y = clip(y, 0, (out.shape[0] - 1) * SPAN)
    cdef int left = x >> LOG2_SPAN, right = (x + SPAN - 1) >> LOG2_SPAN
    cdef int top = y >> LOG2_SPAN, bottom = (y + SPAN - 1) >> LOG2_SPAN
    cdef int64_t lower = amount * (y % SPAN) >> LOG2_SPAN, upper = amount - lower
    cdef int64_t upper_right = upper * (x % SPAN) >> LOG2_SPAN
    cdef int64_t lower_right = lower * (x % SPAN) >> LOG2_SPAN
    out[top, left] += upper - upper_right
    out[top, right] += upper_right
    out[bottom, left] += lower - lower_right
    out[bottom, right] += lower_right
