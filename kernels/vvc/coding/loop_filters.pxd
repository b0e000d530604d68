# What the encoder's search for loop filters takes from the decoder.


cdef enum:
    ALF_REACH = 4  # luma samples round a block, of which three are read
    ALF_STRIDE = MAX_CTU_SIZE + 32
    ALF_AREA = (MAX_CTU_SIZE + 2 * ALF_REACH + 1) * ALF_STRIDE
    LINES_HELD_BACK = 4  # the filter never reads across this line above the end of a CTU


cdef struct Patch:
    # Some lines of one CTU, for a loop filter. The bounds are in luma samples.
    const PictureContext* picture
    const Ctu* ctu
    Bounds whole  # the CTU, as far as it lies in the picture
    Bounds lines
    const Window* source  # this and `out` start at the picture's corner
    const Window* out


ctypedef void (*PatchFilter)(const Patch* patch) noexcept nogil


cdef class FilterSet:
    cdef AlfData data


cdef void deblock_picture(const PictureContext* picture) noexcept nogil
cdef void filter_lines(
    const PictureContext* picture, PatchFilter filter, int top, int bottom, const Window* source,
    const Window* out,
) noexcept nogil
cdef void apply_sao(const Patch* patch) noexcept nogil
cdef void apply_alf(const Patch* patch) noexcept nogil
cdef Plane alf_source(const Patch* patch, int component, Sample* spare) noexcept nogil
cdef const AlfFilterSet* fixed_filter_set(int index) noexcept nogil
