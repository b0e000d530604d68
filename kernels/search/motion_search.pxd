from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.merge_list cimport MergeList
from viewlab.kernels.coding.motion cimport Motion
from viewlab.kernels.coding.units cimport CodingUnit, PredictionUnit
from viewlab.kernels.search.ranking cimport Ranking
from viewlab.kernels.search.workspace cimport Cost, CuSearch, Search


cdef struct MotionChoice:
    PredictionUnit unit
    Cost estimate  # NO_COST if there is no such choice


cdef void price_vectors(Search* search, const CuSearch* node) noexcept nogil
cdef Cost prediction_error(
    Search* search, const CodingUnit* cu, Block block, const Motion* motion
) noexcept nogil
cdef void rank_merge_candidates(
    Search* search,
    const CuSearch* node,
    const CodingUnit* cu,
    int part,
    MergeList* merge,
    Ranking* ranking,
) noexcept nogil
cdef void search_motion(
    Search* search, CuSearch* node, const CodingUnit* cu, int part, MotionChoice* choices
) noexcept nogil
