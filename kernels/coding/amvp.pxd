from libc.stdint cimport uint32_t

from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.context cimport SliceContext
from viewlab.kernels.coding.motion cimport Motion, MotionVector, to_quarters
from viewlab.kernels.coding.units cimport CodingUnit


cdef struct Surroundings:
    # A part's neighbours, which serve every list and reference. NULL where there is none.
    Block block
    const CodingUnit* cu
    int part
    const Motion* left[2]  # A0, A1
    const Motion* above[3]  # B0, B1, B2


cdef struct PredictorList:
    int count
    MotionVector vectors[2]
    uint32_t tools[2]  # those that each predictor is credited to


cdef inline void append_predictor(
    PredictorList* predictors, MotionVector vector, int tools
) noexcept nogil:
    if predictors.count < 2:
        predictors.vectors[predictors.count] = to_quarters(vector)
        predictors.tools[predictors.count] = tools
        predictors.count += 1


cdef void find_surroundings(
    const SliceContext* context, const CodingUnit* cu, int part, Surroundings* around
) noexcept nogil
cdef void build_predictor_list(
    const SliceContext* context,
    const Surroundings* around,
    int list_index,
    int reference,
    PredictorList* predictors,
) noexcept nogil
