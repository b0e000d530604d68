cdef enum:
    # Samples round each plane. They hold nothing, but let vector kernels run past the edges.
    SLACK = 16


cdef enum:
    NO_REFERENCE
    SHORT_TERM
    LONG_TERM


cdef struct StoredMotion:
    # What later pictures may know of an 8x8 block, by reference list.
    MotionVector vectors[2]
    int16_t distances[2]  # in POC
    uint8_t markings[2]


cdef struct PictureData:
    Window samples
    int width
    int height
    int component_count
    int bit_depth
    Bounds scaling_window
    StoredMotion* motion
    Progress progress  # in luma lines; a CTU's motion is final once any of its lines is


cdef class Picture:
    cdef PictureData data
    cdef Arena _arena


cdef inline StoredMotion* stored_motion_at(const PictureData* picture, int x, int y) noexcept nogil:
    return &picture.motion[(y >> 3) * (picture.width >> 3) + (x >> 3)]
