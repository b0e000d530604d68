"""A reference's luma at 8 bits and at all 16 quarter-sample phases.

Interpolating once for each picture makes a fractional vector as cheap to try as a whole one.
"""

from viewlab.kernels.common.blocks cimport Plane, plane_at
from viewlab.kernels.common.picture cimport MARGIN, Picture
from viewlab.kernels.dsp.table cimport dsp

cdef extern from * nogil:
    void prefetch "__builtin_prefetch" (const void* address, int for_writing, int locality) noexcept


cdef enum:
    REACH = 72  # how far outside the picture a displaced block can lie
    BORDER = REACH + 4  # and how far its filter reads


cdef class SearchPlanes:
    def __init__(self, Picture picture not None, int bit_depth, bint has_fractions=True):
        cdef int count = 16 if has_fractions else 1
        cdef Phases* phases = &self.phases
        phases.width, phases.height = picture.data.width, picture.data.height
        phases.wraparound_offset = picture.data.wraparound_offset
        # An odd number of cache lines a row spreads a block's rows over the cache's sets.
        phases.stride = ((phases.width + 2 * MARGIN + 32 + 63) & ~63) | 64
        cdef size_t plane_size = phases.stride * (phases.height + 2 * MARGIN + 1)
        self._arena = Arena()
        cdef uint8_t* memory = <uint8_t*>self._arena.take(count * plane_size, False)
        cdef int phase
        memory += MARGIN * (phases.stride + 1)
        for phase in range(16):
            phases.planes[phase] = memory + phase % count * plane_size
        with nogil:
            _narrow(phases, picture.data.samples.planes[0], bit_depth)
            if has_fractions:
                _interpolate(phases)


cdef void _narrow(Phases* phases, Plane luma, int bit_depth) noexcept nogil:
    # The margin's last rows are left out, so that a vector load never runs off the picture's end.
    dsp.narrow(
        phases.planes[0] - BORDER * phases.stride - MARGIN, phases.stride,
        plane_at(luma, -MARGIN, -BORDER).samples, luma.stride,
        phases.width + 2 * MARGIN, phases.height + 2 * BORDER, bit_depth,
    )


cdef void _interpolate(Phases* phases) noexcept nogil:
    cdef uint8_t* tiles[16]
    cdef int x, y, row, phase, right = phases.width + REACH, bottom = phases.height + REACH
    for y in range(-REACH, bottom, 64):
        for x in range(-REACH, right, 64):
            for phase in range(16):
                tiles[phase] = phases.planes[phase] + y * phases.stride + x
                # No hardware prefetcher follows a tile down its rows in sixteen planes.
                for row in range(64):
                    prefetch(tiles[phase] + row * phases.stride + 63, True, 2)
            dsp.byte_phases(
                tiles, tiles[0], phases.stride, 64 if right - x > 32 else 32, min(64, bottom - y)
            )
