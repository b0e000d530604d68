"""Rectangles, and views of the samples in them."""

from libc.stddef cimport ptrdiff_t

from viewlab.kernels.dsp.constants cimport MAX_BLOCK_SIZE, MAX_TRANSFORM_SIZE
from viewlab.kernels.dsp.table cimport Sample, dsp


cdef enum:
    MAX_CU_SIZE = MAX_BLOCK_SIZE
    MAX_TU_SIZE = MAX_TRANSFORM_SIZE


cdef struct Block:
    # In luma samples of the picture.
    int x
    int y
    int width
    int height


cdef struct Plane:
    Sample* samples
    ptrdiff_t stride


cdef struct Window:
    # Y, Cb and Cr, all starting at the same place.
    Plane planes[3]


cdef struct SampleBuffer:
    # Room for one CU.
    Sample luma[MAX_CU_SIZE * MAX_CU_SIZE]
    Sample chroma[2][MAX_TU_SIZE * MAX_TU_SIZE]


cdef inline Block make_block(int x, int y, int width, int height) noexcept nogil:
    cdef Block block
    block.x, block.y, block.width, block.height = x, y, width, height
    return block


cdef inline bint contains(Block block, int x, int y) noexcept nogil:
    return (
        <unsigned>(x - block.x) < <unsigned>block.width
        and <unsigned>(y - block.y) < <unsigned>block.height
    )


cdef inline int subsampling(int component) noexcept nogil:
    """The shift from luma positions to this component's."""
    return component != 0


cdef inline Plane make_plane(Sample* samples, ptrdiff_t stride) noexcept nogil:
    cdef Plane plane
    plane.samples, plane.stride = samples, stride
    return plane


cdef inline Plane plane_at(Plane plane, int x, int y) noexcept nogil:
    return make_plane(plane.samples + y * plane.stride + x, plane.stride)


cdef inline Plane component_at(const Window* window, int component, int x, int y) noexcept nogil:
    """One component from the luma position (x, y) on."""
    cdef int shift = subsampling(component)
    return plane_at(window.planes[component], x >> shift, y >> shift)


cdef inline Window window_at(const Window* window, int x, int y) noexcept nogil:
    cdef Window moved
    cdef int component
    for component in range(3):
        moved.planes[component] = component_at(window, component, x, y)
    return moved


cdef inline Window buffer_window(SampleBuffer* buffer, int size) noexcept nogil:
    """A window on a buffer. Its rows are packed, so a small CU touches few cache lines."""
    cdef Window window
    window.planes[0] = make_plane(buffer.luma, size)
    window.planes[1] = make_plane(buffer.chroma[0], size >> 1)
    window.planes[2] = make_plane(buffer.chroma[1], size >> 1)
    return window


cdef inline void copy_square(Plane out, Plane source, int size) noexcept nogil:
    dsp.copy(out.samples, out.stride, source.samples, source.stride, size, size)


cdef inline void copy_window(
    const Window* out, const Window* source, int size, int component_count
) noexcept nogil:
    cdef int component
    for component in range(component_count):
        copy_square(
            out.planes[component], source.planes[component], size >> subsampling(component)
        )
