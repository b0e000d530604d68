cdef int add_named_tools(ToolSet* tools, names) except -1


cdef class PictureState:
    cdef PictureContext context
    cdef readonly Picture picture
    cdef Arena _arena
    cdef list _kept

    cdef int _lay_out_tiles(self, tile_widths, tile_heights) except -1
    cdef SliceContext* begin_slice(self, SliceParameters parameters, references) except NULL
