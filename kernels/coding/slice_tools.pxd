from viewlab.kernels.coding.context cimport SliceContext


cdef int prepare_tools(SliceContext* context) except -1
