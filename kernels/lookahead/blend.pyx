"""Averages a picture with motion-compensated neighbours, each as far as it resembles it."""

import numpy as np

from libc.stdint cimport int32_t, int64_t

from viewlab.kernels.common.arithmetic cimport magnitude
from viewlab.kernels.common.blocks cimport Plane, plane_at, subsampling
from viewlab.kernels.common.picture cimport Picture
from viewlab.kernels.dsp.table cimport Sample, dsp
from viewlab.kernels.lookahead.block_motion cimport BLOCK, BLOCK_BUFFER, BlockMotion

cdef enum:
    WEIGHT_SHIFT = 10
    MAX_DIFFERENCE = 1023
    ERROR_SHIFT = 8  # squared errors count 256ths of an 8-bit level squared


cdef class Blend:
    cdef Picture _picture
    cdef tuple _planes
    cdef int _bit_depth
    cdef int64_t _block_tolerance
    cdef int32_t[MAX_DIFFERENCE + 1] _sample_weights
    cdef list _sums  # by component: the weighted differences from the picture, and their weights

    def __init__(
        self, Picture picture not None, int bit_depth, int64_t block_tolerance,
        int64_t sample_tolerance,
    ):
        self._picture, self._bit_depth, self._block_tolerance = picture, bit_depth, block_tolerance
        self._planes = picture.samples(bit_depth)
        self._sums = [np.zeros((2, *plane.shape), np.int32) for plane in self._planes]
        cdef int difference
        for difference in range(MAX_DIFFERENCE + 1):
            self._sample_weights[difference] = self._likeness(
                difference * difference, 1, sample_tolerance
            )

    def add(self, BlockMotion motion not None, int percent):
        if motion.picture is not self._picture:
            raise ValueError("the motion is that of another picture")
        cdef int32_t[:, :, ::1] sums
        cdef int32_t[:, ::1] weights = np.empty((motion.rows, motion.columns), np.int32)
        cdef int component, column, row
        weights[:] = (percent << WEIGHT_SHIFT) // 100
        for component, sums in enumerate(self._sums):
            with nogil:
                for row in range(motion.rows):
                    for column in range(motion.columns):
                        self._add_block(motion, component, column, row, &weights[row, column], sums)

    def planes(self):
        blended = []
        for plane, (differences, weights) in zip(self._planes, self._sums):
            total = weights + (1 << WEIGHT_SHIFT)
            blended.append(plane + (differences + total // 2) // total)
        return blended

    cdef int _likeness(self, int64_t squared_error, int count, int64_t tolerance) noexcept nogil:
        """A weight that falls from one to a half as the mean error rises to the tolerance."""
        cdef int64_t error = (squared_error << ERROR_SHIFT >> 2 * (self._bit_depth - 8)) // count
        return (tolerance << WEIGHT_SHIFT) // (tolerance + error) if error else 1 << WEIGHT_SHIFT

    cdef void _add_block(
        self, BlockMotion motion, int component, int column, int row, int32_t* luma_weight,
        int32_t[:, :, ::1] sums,
    ) noexcept nogil:
        """Adds a block. Chroma is too flat to show a wrong match, so it starts at luma's weight."""
        cdef Sample[BLOCK_BUFFER] prediction
        cdef int size = BLOCK >> subsampling(component), left = column * size, top = row * size
        cdef Plane own = plane_at(self._picture.data.samples.planes[component], left, top)
        motion.predict(
            component, column, row, motion.vectors[row * motion.columns + column], prediction
        )
        cdef int64_t error = dsp.sse(own.samples, own.stride, prediction, size, size, size)
        cdef int likeness = self._likeness(error, size * size, self._block_tolerance)
        cdef int block_weight = <int64_t>luma_weight[0] * likeness * likeness >> 2 * WEIGHT_SHIFT
        if component == 0:
            luma_weight[0] = block_weight
        cdef int x, y, difference, weight
        for y in range(size):
            for x in range(size):
                difference = prediction[y * size + x] - own.samples[y * own.stride + x]
                weight = block_weight * self._sample_weights[magnitude(difference)] >> WEIGHT_SHIFT
                sums[0, top + y, left + x] += weight * difference
                sums[1, top + y, left + x] += weight
