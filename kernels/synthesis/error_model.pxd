from libc.stddef cimport ptrdiff_t
from libc.stdint cimport int64_t, uint8_t, uint64_t

from viewlab.kernels.common.blocks cimport Plane
from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.dsp.contract cimport Landing, Sample, Warp


cdef enum:
    MOST_RENDERINGS = 6  # three to each side
    ERROR_SHIFT = 4  # errors count sixteenths of a squared sample
    # A block is rendered with so many samples to each side, and two more shape those.
    SURROUND = 4
    PATCH_STRIDE = 80
    PATCH_ROWS = 68
    REMEMBERED = 16


cdef struct Rendering:
    # One view between the cameras. Its rows are mirrored if near samples would move left.
    Landing* landings
    const uint8_t* texture  # the coded one, at every quarter sample
    bint is_mirrored
    Warp warp


cdef struct ErrorModel:
    int width
    int height
    ptrdiff_t stride  # of the landings, and a quarter of the texture's
    Plane depth  # the source
    Plane texture
    uint8_t* importance  # by sample, roughly how much its depth matters; at least 1
    int count
    Rendering renderings[MOST_RENDERINGS]


cdef struct Patch:
    # A square of depth on trial, within its surroundings.
    int x
    int y
    int side
    int64_t source_error
    Sample samples[(PATCH_ROWS + 1) * PATCH_STRIDE]
    int known_count  # many modes give the same samples
    uint64_t known_keys[REMEMBERED]
    int64_t known_errors[REMEMBERED]


cdef class RenderedError:
    cdef ErrorModel model
    cdef Arena _arena
    cdef object _kept
    cdef object _steepness


cdef void open_patch(
    const ErrorModel* model, Patch* patch, Plane coded, int x, int y, int side
) noexcept nogil
cdef int64_t rendered_error(const ErrorModel* model, Patch* patch, Plane depth) noexcept nogil
