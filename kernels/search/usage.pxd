from viewlab.kernels.search.workspace cimport PictureSearch


cdef dict count_tool_samples(const PictureSearch* picture, int width, int height)
