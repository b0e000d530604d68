"""A picture as later pictures see it: its samples inside a repeated border, and its motion."""

import numpy as np

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from viewlab.kernels.common.blocks cimport Plane, make_plane, plane_at, subsampling
from viewlab.kernels.dsp.table cimport Sample, dsp


cdef class Picture:
    def __init__(
        self,
        int width,
        int height,
        bint has_chroma,
        int poc,
        int layer=0,
        int temporal_id=0,
        bint is_random_access=False,
        bint is_cleared=True,
        int view=0,
        int wraparound_offset=0,
    ):
        if width <= 0 or height <= 0 or (width | height) & 7:
            raise ValueError(f"a picture of {width}x{height} is not made of 8x8 blocks")
        self.data.width, self.data.height = width, height
        self.data.component_count = 3 if has_chroma else 1
        self.data.poc, self.data.layer, self.data.view = poc, layer, view
        self.data.temporal_id, self.data.is_random_access = temporal_id, is_random_access
        self.data.wraparound_offset = wraparound_offset
        self._arena = Arena()
        self.data.motion = <StoredMotion*>self._arena.take(
            <size_t>(width >> 3) * (height >> 3) * sizeof(StoredMotion)
        )
        cdef int component, shift, margin, stride
        cdef size_t rows
        cdef Sample* start
        for component in range(self.data.component_count):
            shift = subsampling(component)
            margin = MARGIN >> shift
            stride, rows = (width >> shift) + 2 * margin, (height >> shift) + 2 * margin
            start = <Sample*>self._arena.take(rows * stride * sizeof(Sample), is_cleared)
            self.data.samples.planes[component] = plane_at(
                make_plane(start, stride), margin, margin
            )
        for component in range(self.data.component_count, 3):
            self.data.samples.planes[component] = self.data.samples.planes[0]

    @property
    def poc(self):
        return self.data.poc

    @property
    def layer(self):
        return self.data.layer

    def load(self, planes):
        cdef const uint8_t* start
        cdef int component, shift, width, height, sample_bytes
        if len(planes) != self.data.component_count:
            raise ValueError("the picture has another number of planes")
        for component in range(self.data.component_count):
            plane, shift = np.ascontiguousarray(planes[component]), subsampling(component)
            (height, width), sample_bytes = plane.shape, plane.itemsize
            if width > self.data.width >> shift or height > self.data.height >> shift:
                raise ValueError("a plane does not fit the picture")
            if not plane.size or plane.dtype not in (np.uint8, np.uint16):
                raise ValueError("a plane needs samples of uint8 or uint16")
            start = <const uint8_t*>_address_of(plane)
            with nogil:
                _load_plane(&self.data, component, start, sample_bytes, width, height)
        with nogil:
            extend_borders(&self.data)

    def samples(self, int bit_depth):
        return planes_as_arrays(
            &self.data.samples, self.data.width, self.data.height, self.data.component_count,
            bit_depth,
        )


cdef class Reference:
    def __init__(
        self,
        Picture picture not None,
        is_long_term=False,
        weights=(1, 1, 1),
        offsets=(0, 0, 0),
        Picture base_view=None,
    ):
        self._picture, self._base_view = picture, base_view
        if base_view is not None:
            self.entry.base_view = &base_view.data
        self.entry.picture = &picture.data
        self.entry.is_long_term = is_long_term
        self.entry.weights = weights
        self.entry.offsets = offsets


cdef void* _address_of(array) except NULL:
    cdef Py_buffer buffer
    PyObject_GetBuffer(array, &buffer, PyBUF_SIMPLE)
    cdef void* address = buffer.buf
    PyBuffer_Release(&buffer)
    return address


cdef tuple planes_as_arrays(
    const Window* window, int luma_width, int luma_height, int component_count, int bit_depth
):
    cdef Plane plane
    cdef void* out
    cdef int component, width, height, y
    planes = []
    for component in range(component_count):
        plane = window.planes[component]
        width, height = luma_width >> subsampling(component), luma_height >> subsampling(component)
        planes.append(np.empty((height, width), np.uint8 if bit_depth == 8 else np.uint16))
        out = _address_of(planes[component])
        with nogil:
            if bit_depth == 8:
                dsp.narrow(<uint8_t*>out, width, plane.samples, plane.stride, width, height, 8)
            else:
                for y in range(height):
                    memcpy(
                        <Sample*>out + <size_t>y * width, plane.samples + y * plane.stride,
                        width * sizeof(Sample),
                    )
    return tuple(planes)


cdef void _load_plane(
    PictureData* picture, int component, const uint8_t* start, int sample_bytes, int width,
    int height,
) noexcept nogil:
    cdef Plane plane = picture.samples.planes[component]
    cdef const uint8_t* source
    cdef Sample* row
    cdef int x, y, shift = subsampling(component)
    for y in range(picture.height >> shift):
        source = start + <size_t>min(y, height - 1) * width * sample_bytes
        row = plane.samples + y * plane.stride
        if sample_bytes == 1:
            for x in range(width):
                row[x] = source[x]
        else:
            memcpy(row, source, width * sizeof(Sample))
        for x in range(width, picture.width >> shift):
            row[x] = row[width - 1]


cdef inline void _fill(Sample* samples, Sample value, Py_ssize_t count) noexcept nogil:
    """Fills a run of samples. With a constant count, this becomes a few vector stores."""
    cdef Py_ssize_t x
    for x in range(count):
        samples[x] = value


cdef void _extend_sideways(
    Plane plane, int width, int height, int margin, int wraparound_offset
) noexcept nogil:
    cdef int x, y
    cdef Sample* row
    cdef Sample first, last
    for y in range(height):
        row = plane.samples + y * plane.stride
        if wraparound_offset:
            for x in range(margin):
                row[-1 - x] = row[max(wraparound_offset - 1 - x, 0)]
                row[width + x] = row[min(width + x - wraparound_offset, width - 1)]
            continue
        first, last = row[0], row[width - 1]
        if margin == MARGIN:
            _fill(row - MARGIN, first, MARGIN)
            _fill(row + width, last, MARGIN)
        else:
            _fill(row - MARGIN // 2, first, MARGIN // 2)
            _fill(row + width, last, MARGIN // 2)


cdef void _repeat_line(Sample* line, Py_ssize_t step, int width, int margin) noexcept nogil:
    cdef int y
    for y in range(1, margin + 1):
        memcpy(line - margin + y * step, line - margin, (width + 2 * margin) * sizeof(Sample))


cdef void extend_lines(PictureData* picture, int top, int bottom) noexcept nogil:
    """Fills the part of the margins that these luma lines decide."""
    cdef int component, shift, width, height, margin
    cdef Plane plane
    for component in range(picture.component_count):
        shift = subsampling(component)
        plane = plane_at(picture.samples.planes[component], 0, top >> shift)
        width, height, margin = picture.width >> shift, (bottom - top) >> shift, MARGIN >> shift
        _extend_sideways(plane, width, height, margin, picture.wraparound_offset >> shift)
        if top == 0:
            _repeat_line(plane.samples, -plane.stride, width, margin)
        if bottom == picture.height:
            _repeat_line(plane_at(plane, 0, height - 1).samples, plane.stride, width, margin)


cdef void extend_borders(PictureData* picture) noexcept nogil:
    extend_lines(picture, 0, picture.height)
