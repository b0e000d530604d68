"""A picture as later pictures see it: its samples inside a repeated border, and its motion."""

import numpy as np

from libc.string cimport memcpy

from viewlab.kernels.coding.blocks cimport Plane, make_plane, plane_at, subsampling
from viewlab.kernels.dsp.table cimport Sample


cdef class Picture:
    def __init__(self, int width, int height, bint has_chroma, int poc, int layer=0):
        if width <= 0 or height <= 0 or (width | height) & 7:
            raise ValueError(f"a picture of {width}x{height} is not made of 8x8 blocks")
        self.data.width, self.data.height = width, height
        self.data.component_count = 3 if has_chroma else 1
        self.data.poc, self.data.layer = poc, layer
        self._arena = Arena()
        self.data.motion = <StoredMotion*>self._arena.take(
            <size_t>(width >> 3) * (height >> 3) * sizeof(StoredMotion)
        )
        planes = []
        cdef int component, shift, margin
        for component in range(self.data.component_count):
            shift = subsampling(component)
            margin = MARGIN >> shift
            # One spare row takes the vector kernels' reads past the last sample.
            padded = np.zeros(
                ((height >> shift) + 2 * margin + 1, (width >> shift) + 2 * margin), np.uint16
            )
            planes.append(padded[margin:-margin - 1, margin:-margin])
            self.data.samples.planes[component] = plane_at(
                make_plane(<Sample*><size_t>padded.ctypes.data, padded.shape[1]), margin, margin
            )
        for component in range(self.data.component_count, 3):
            self.data.samples.planes[component] = self.data.samples.planes[0]
        self._planes = tuple(planes)

    @property
    def planes(self):
        return self._planes

    @property
    def poc(self):
        return self.data.poc

    @property
    def layer(self):
        return self.data.layer

    def extend_borders(self):
        with nogil:
            extend_borders(&self.data)


cdef class Reference:
    def __init__(
        self, Picture picture not None, is_long_term=False, weights=(1, 1, 1), offsets=(0, 0, 0)
    ):
        self.picture = picture
        self.entry.picture = &picture.data
        self.entry.is_long_term = is_long_term
        self.entry.weights = weights
        self.entry.offsets = offsets


cdef void _extend_plane(Plane plane, int width, int height, int margin) noexcept nogil:
    cdef int x, y
    cdef Sample* row
    cdef Sample first, last
    for y in range(height):
        row = plane.samples + y * plane.stride
        first, last = row[0], row[width - 1]
        for x in range(margin):
            row[x - margin] = first
        for x in range(margin):
            row[width + x] = last
    cdef size_t row_bytes = (width + 2 * margin) * sizeof(Sample)
    cdef Sample* top = plane.samples - margin
    cdef Sample* bottom = top + (height - 1) * plane.stride
    for y in range(1, margin + 1):
        memcpy(top - y * plane.stride, top, row_bytes)
        memcpy(bottom + y * plane.stride, bottom, row_bytes)


cdef void extend_borders(PictureData* picture) noexcept nogil:
    cdef int component, shift
    for component in range(picture.component_count):
        shift = subsampling(component)
        _extend_plane(
            picture.samples.planes[component],
            picture.width >> shift,
            picture.height >> shift,
            MARGIN >> shift,
        )
