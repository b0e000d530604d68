# The owners of a picture's state, which the encoder's extensions share with the decoder.


cdef class BlockMaps:
    cdef Arena _arena
    cdef PictureContext blank
    cdef Window band
    cdef int width
    cdef int height


cdef class MappingSet:
    cdef LumaMapping mapping


cdef class PictureState:
    cdef PictureContext context
    cdef Picture picture
    cdef BlockMaps maps
    cdef Arena _arena
    cdef list _kept  # what the slices point into

    cdef SliceContext* begin_slice(self, SliceParameters parameters, references, sets) except NULL
