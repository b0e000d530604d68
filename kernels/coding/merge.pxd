from libc.stdint cimport uint16_t

from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.state cimport MAX_MERGE_CANDIDATES, SliceContext
from viewlab.kernels.coding.units cimport CodingUnit


cdef struct MergeList:
    int count
    int wanted
    Motion candidates[MAX_MERGE_CANDIDATES]
    uint16_t tools[MAX_MERGE_CANDIDATES]  # those that each candidate is credited to


cdef inline bint is_full(const MergeList* merge) noexcept nogil:
    return merge.count >= merge.wanted


cdef inline void append_candidate(MergeList* merge, const Motion* motion, int tools) noexcept nogil:
    if not is_full(merge):
        merge.candidates[merge.count] = motion[0]
        merge.tools[merge.count] = tools
        merge.count += 1


cdef void build_merge_list(
    const SliceContext* context, const CodingUnit* cu, int part, int wanted, MergeList* merge
) noexcept nogil
