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


cdef inline void fill_block(Plane plane, int width, int height, Sample value) noexcept nogil:
    cdef int x, y
    for y in range(height):
        for x in range(width):
            plane.samples[y * plane.stride + x] = value


cdef inline void copy_block(Plane out, Plane source, int width, int height) noexcept nogil:
    """Copies a block of any even size."""
    cdef int y
    if width <= MAX_TB_SIZE and height <= MAX_TB_SIZE:
        dsp.copy(out.samples, out.stride, source.samples, source.stride, width, height)
        return
    for y in range(height):
        memcpy(
            out.samples + y * out.stride, source.samples + y * source.stride, width * sizeof(Sample)
        )


cdef Window take_planes(Arena arena, int width, int height, int component_count) except *
