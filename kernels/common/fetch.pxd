"""Finds and interpolates a displaced block of a reference picture (8.5.3.3.3)."""

from libc.stdint cimport int16_t

from viewlab.kernels.common.arithmetic cimport clip
from viewlab.kernels.common.blocks cimport MAX_CU_SIZE, Block, Plane, plane_at, subsampling
from viewlab.kernels.common.motion cimport MotionVector
from viewlab.kernels.common.picture cimport PictureData, nearest_column
from viewlab.kernels.dsp.constants cimport FINE_CHROMA_TAPS, FINE_LUMA_TAPS
from viewlab.kernels.dsp.table cimport dsp


cdef enum:
    PRECISE_SIZE = MAX_CU_SIZE * MAX_CU_SIZE + 16  # an interpolated block, with room for overreads


cdef struct Area:
    # One component of a block, in that component's samples.
    int component
    int bit_depth
    Block block


cdef struct Fetch:
    Plane origin
    const int16_t* taps_x
    const int16_t* taps_y


cdef inline const int16_t* _taps(int component, int position) noexcept nogil:
    cdef int phase = position & (31 if component else 15)
    if phase == 0:
        return NULL
    if component:
        return FINE_CHROMA_TAPS[phase]
    return FINE_LUMA_TAPS[phase]


cdef inline Fetch locate(
    const Area* area, const PictureData* picture, MotionVector vector
) noexcept nogil:
    cdef int shift = subsampling(area.component), reach = 4 >> shift
    cdef Block block = area.block
    cdef Fetch fetch
    # Wholly outside the picture all columns or rows are alike, so the nearest such place serves.
    fetch.origin = plane_at(
        picture.samples.planes[area.component],
        nearest_column(
            block.x + (vector.x >> (4 + shift)),
            -block.width - reach,
            (picture.width >> shift) + reach,
            picture.wraparound_offset >> shift,
        ),
        clip(
            block.y + (vector.y >> (4 + shift)),
            -block.height - reach,
            (picture.height >> shift) + reach,
        ),
    )
    fetch.taps_x = _taps(area.component, vector.x)
    fetch.taps_y = _taps(area.component, vector.y)
    return fetch


cdef inline void interpolate(const Area* area, Fetch fetch, int16_t* out) noexcept nogil:
    dsp.interpolate(
        out, area.block.width, fetch.origin.samples, fetch.origin.stride,
        area.block.width, area.block.height, fetch.taps_x, fetch.taps_y,
        4 if area.component else 8, area.bit_depth,
    )
