from libc.stdint cimport int16_t, int32_t, uint8_t

from viewlab.kernels.common.arithmetic cimport clip
from viewlab.kernels.common.blocks cimport Window
from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.common.motion cimport MotionVector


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
    int16_t reference_views[2]
    uint8_t markings[2]
    uint8_t log2_cu_size
    uint8_t partition


cdef struct PictureData:
    Window samples
    int width
    int height
    int component_count
    int poc
    int layer
    int view  # its view's id, less that of the base view
    int wraparound_offset  # zero if the border repeats the edge
    int temporal_id
    bint is_random_access
    StoredMotion* motion


cdef struct ReferenceEntry:
    const PictureData* picture
    const PictureData* base_view  # the base view's picture of the same instant, or NULL
    bint is_long_term
    int weights[3]
    int offsets[3]


cdef class Picture:
    cdef PictureData data
    cdef Arena _arena


cdef class Reference:
    cdef ReferenceEntry entry
    cdef Picture _picture
    cdef Picture _base_view


cdef inline StoredMotion* stored_motion_at(const PictureData* picture, int x, int y) noexcept nogil:
    return &picture.motion[(y >> 3) * (picture.width >> 3) + (x >> 3)]


cdef inline int nearest_column(int x, int first, int last, int wraparound_offset) noexcept nogil:
    """Where within the border a block that starts at x finds the same samples."""
    if x < first:
        x += wraparound_offset
    elif x > last:
        x -= wraparound_offset
    return clip(x, first, last)


cdef inline bint same_size(const PictureData* one, const PictureData* other) noexcept nogil:
    return one.width == other.width and one.height == other.height


cdef void extend_lines(PictureData* picture, int top, int bottom) noexcept nogil
cdef void extend_borders(PictureData* picture) noexcept nogil
cdef tuple planes_as_arrays(
    const Window* window, int luma_width, int luma_height, int component_count, int bit_depth
)
