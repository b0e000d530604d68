cdef struct SubBlockCandidate:
    Motion motion  # its references and layout
    AffineModel model
    ToolSet credits


cdef struct SubBlockList:
    int count
    SubBlockCandidate candidates[5]


cdef struct CornerPredictors:
    int count
    MotionVector corners[2][3]
    ToolSet credits[2]


cdef inline void take_sub_block_candidate(
    CodingUnit* cu, const SubBlockList* merge, int index
) noexcept nogil:
    cdef const SubBlockCandidate* candidate = &merge.candidates[index]
    cu.tools.sbtmvp.is_merged, cu.tools.affine.model = True, candidate.model
    cu.parts[0].motion, cu.parts[0].credits = candidate.motion, candidate.credits
    cu.parts[0].merge_index = index


cdef void build_sub_block_list(
    const SliceContext* context, const CodingUnit* cu, SubBlockList* merge
) noexcept nogil
cdef void build_corner_predictors(
    const SliceContext* context, const CodingUnit* cu, int list_index, int reference,
    CornerPredictors* predictors,
) noexcept nogil
