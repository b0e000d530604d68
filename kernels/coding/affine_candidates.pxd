from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport AffineModel, Motion, MotionVector
from viewlab.kernels.coding.units cimport CodingUnit


cdef struct SubBlockCandidate:
    Motion motion  # its references and layout
    AffineModel model
    int tools


cdef struct SubBlockList:
    int count
    SubBlockCandidate candidates[5]


cdef struct CornerPredictors:
    int count
    MotionVector corners[2][3]
    int tools[2]


cdef inline void take_sub_block_candidate(
    CodingUnit* cu, const SubBlockList* merge, int index
) noexcept nogil:
    cdef const SubBlockCandidate* candidate = &merge.candidates[index]
    cu.merges_sub_blocks, cu.affine = True, candidate.model
    cu.parts[0].motion, cu.parts[0].tools = candidate.motion, candidate.tools
    cu.parts[0].merge_index = index


cdef void build_sub_block_list(
    const SliceContext* context, const CodingUnit* cu, SubBlockList* merge
) noexcept nogil
cdef void build_corner_predictors(
    const SliceContext* context, const CodingUnit* cu, int list_index, int reference,
    CornerPredictors* predictors,
) noexcept nogil
