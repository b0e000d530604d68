from viewlab.kernels.coding.amvp cimport PredictorList
from viewlab.kernels.coding.arithmetic cimport floor_log2, magnitude
from viewlab.kernels.coding.blocks cimport Block
from viewlab.kernels.coding.motion cimport WHOLE, MotionVector, same_vector
from viewlab.kernels.search.phases cimport Bytes, Phases
from viewlab.kernels.search.workspace cimport Cost, Search


cdef enum:
    # Any two vectors within this limit differ by something that the syntax can carry.
    LONGEST_VECTOR = 4000 * WHOLE


cdef enum Pattern:
    # What is searched before the descent from the best start.
    LOCAL  # nothing
    RINGS
    GRID  # and then rings
    ROW  # where another view's match must lie, and then rings


cdef struct VectorSearch:
    # The search for one block's vector into one picture.
    const Search* search
    const Phases* reference
    const PredictorList* predictors
    Block block
    Pattern pattern
    int reach
    Bytes target
    int error_shift  # turns a sum of errors into an estimate
    MotionVector best
    Cost cost


cdef inline Cost difference_cost(
    const Search* search, MotionVector vector, MotionVector predictor
) noexcept nogil:
    return (
        search.vector_costs[floor_log2(magnitude(vector.x - predictor.x) >> 1 | 1)]
        + search.vector_costs[floor_log2(magnitude(vector.y - predictor.y) >> 1 | 1)]
    )


cdef inline Cost vector_cost(
    const Search* search, MotionVector vector, const PredictorList* predictors
) noexcept nogil:
    return min(
        difference_cost(search, vector, predictors.vectors[0]),
        difference_cost(search, vector, predictors.vectors[1]),
    )


cdef inline int nearer_predictor(
    const Search* search, MotionVector vector, const PredictorList* predictors
) noexcept nogil:
    """An exact match always wins, as a list without differences depends on it."""
    if same_vector(vector, predictors.vectors[0]):
        return 0
    return same_vector(vector, predictors.vectors[1]) or (
        difference_cost(search, vector, predictors.vectors[1])
        < difference_cost(search, vector, predictors.vectors[0])
    )


cdef void search_vector(
    VectorSearch* vectors, const MotionVector* starts, int start_count
) noexcept nogil
