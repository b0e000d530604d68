"""A picture as later pictures see it: its samples, its motion, and how much of both is final."""


cdef Window take_planes(Arena arena, int width, int height, int component_count) except *:
    cdef Window window
    cdef int component, shift
    cdef size_t stride, lines
    memset(&window, 0, sizeof(Window))
    for component in range(component_count):
        shift = subsampling(component)
        stride, lines = ((width >> shift) + 2 * SLACK + 15) & -16, (height >> shift) + 2 * SLACK
        window.planes[component] = plane_at(
            make_plane(<Sample*>arena.take(lines * stride * sizeof(Sample), False), stride),
            SLACK, SLACK,
        )
    if component_count == 1:
        window.planes[1] = window.planes[2] = window.planes[0]
    return window


cdef void fill_with_grey(PictureData* picture, int first_line) noexcept nogil:
    """Gives the lines from one on the samples and motion of a missing picture (8.3.4.2)."""
    cdef int component, shift, lines = picture.height - first_line
    for component in range(picture.component_count):
        shift = subsampling(component)
        fill_block(
            component_at(&picture.samples, component, 0, first_line), picture.width >> shift,
            lines >> shift, 1 << (picture.bit_depth - 1),
        )
    memset(
        stored_motion_at(picture, 0, first_line), 0,
        <size_t>(lines >> 3) * (picture.width >> 3) * sizeof(StoredMotion),
    )


cdef class Picture:
    def __cinit__(self):
        start_progress(&self.data.progress)

    def __init__(
        self, int width, int height, bint has_chroma, int bit_depth, Bounds scaling_window
    ):
        if width <= 0 or height <= 0 or (width | height) & 7:
            raise ValueError(f"a picture of {width}x{height} is not made of 8x8 blocks")
        self.data.width, self.data.height = width, height
        self.data.component_count, self.data.bit_depth = 3 if has_chroma else 1, bit_depth
        self.data.scaling_window = scaling_window
        self._arena = Arena()
        self.data.samples = take_planes(self._arena, width, height, self.data.component_count)
        self.data.motion = <StoredMotion*>self._arena.take(
            <size_t>(width >> 3) * (height >> 3) * sizeof(StoredMotion), False
        )

    def __dealloc__(self):
        end_progress(&self.data.progress)

    def give_up(self):
        with nogil:
            fill_with_grey(&self.data, self.data.progress.lines)
            publish_lines(&self.data.progress, self.data.height)

    def load(self, planes):
        cdef const uint16_t[:, ::1] lines
        cdef int component, shift
        for component in range(self.data.component_count):
            lines = np.ascontiguousarray(planes[component], np.uint16)
            shift = subsampling(component)
            if lines.shape[0] != self.data.height >> shift or (
                lines.shape[1] != self.data.width >> shift
            ):
                raise ValueError("a plane does not fit the picture")
            copy_block(
                self.data.samples.planes[component],
                make_plane(<Sample*>&lines[0, 0], lines.shape[1]), lines.shape[1], lines.shape[0],
            )

    def publish(self):
        publish_lines(&self.data.progress, self.data.height)

    def samples(self):
        return planes_as_arrays(
            &self.data.samples, self.data.width, self.data.height, self.data.component_count,
            self.data.bit_depth,
        )
