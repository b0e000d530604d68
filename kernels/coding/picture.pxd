from libc.stdint cimport int32_t, uint8_t

from viewlab.kernels.coding.blocks cimport Window
from viewlab.kernels.coding.memory cimport Arena
from viewlab.kernels.coding.motion cimport MotionVector


cdef enum:
    # Luma samples of repeated border: the largest block and its filter taps fit in it.
    MARGIN = 80


cdef enum:
    NO_REFERENCE
    SHORT_TERM
    LONG_TERM


cdef struct StoredMotion:
    # What later pictures may know of an 8x8 block, by reference list.
    MotionVector vectors[2]
    int32_t reference_pocs[2]
    uint8_t markings[2]


cdef struct PictureData:
    Window samples
    int width
    int height
    int component_count
    int poc
    int layer
    StoredMotion* motion


cdef struct ReferenceEntry:
    const PictureData* picture
    bint is_long_term
    int weights[3]
    int offsets[3]


cdef class Picture:
    cdef PictureData data
    cdef Arena _arena


cdef class Reference:
    cdef ReferenceEntry entry
    cdef readonly Picture picture


cdef inline StoredMotion* stored_motion_at(const PictureData* picture, int x, int y) noexcept nogil:
    return &picture.motion[(y >> 3) * (picture.width >> 3) + (x >> 3)]


cdef void extend_borders(PictureData* picture) noexcept nogil
