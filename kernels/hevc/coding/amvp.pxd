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
    ToolSet credits[2]  # the tools that supplied each predictor


cdef inline void append_predictor(
    PredictorList* predictors, MotionVector vector, ToolSet credits
) noexcept nogil:
    if predictors.count < 2:
        predictors.vectors[predictors.count] = to_quarters(vector)
        predictors.credits[predictors.count] = credits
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
