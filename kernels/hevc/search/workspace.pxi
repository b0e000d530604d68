"""What the search works on: its inputs, its prices, and the candidates for one CU."""


# Distortion plus lambda times rate, in 32768ths of a squared sample error. An "estimate" is its
# cheap stand-in: 8-bit SATD plus the root of lambda times the rate of the mode alone.
ctypedef int64_t Cost


cdef extern from "stdint.h":
    const int64_t NO_COST "(INT64_MAX >> 12)"  # dearer than any CU worth having, yet safe to scale


cdef enum:
    LAMBDA_SHIFT = 10
    WEIGHT_SHIFT = 8
    UNITS_PER_CTU = 256
    RENDERED_WEIGHT = 16  # lifts the weights of depth blocks into the range of whole numbers


cdef struct ResidualBuffer:
    TransformUnit units[UNITS_PER_CTU]
    int16_t luma[16 * UNITS_PER_CTU]
    int16_t chroma[2][4 * UNITS_PER_CTU]


cdef struct Decisions:
    # The chosen CUs of a 64x64 area, each at the z-order index of its first 8x8 block.
    CodingUnit cus[64]
    ResidualBuffer residual


cdef struct PictureSearch:
    # Shared by all threads.
    SliceContext* context
    Effort effort
    bint uses_rdoq
    bint keeps_views_apart  # no block may average a temporal and an inter-view prediction
    ToolSet wanted_tools
    const ErrorModel* rendering  # of a depth map that is judged by the views around it, or NULL
    int64_t rate_weight  # lambda
    Window source
    Bytes source_bytes
    const Phases* references[2][MAX_REFERENCES]
    const int8_t* qp_offsets  # by quantisation group, or NULL
    const uint16_t* weights  # of each 8x8 block's distortion, or NULL to follow the QP
    Decisions* decisions
    const Course* course  # NULL unless something steers or watches the search


cdef struct Prices:
    # For the CU in hand. A block's importance changes the weight of distortion and leaves lambda
    # alone, so that costs at different QPs compare.
    int qp
    int weight  # zero until the prices are set
    int component_qps[3]
    int64_t distortion_weights[3]
    int64_t level_rate_weights[3]  # lambda in the quantiser's own units
    int64_t rate_weight
    int64_t estimate_rate_weight


cdef struct Ranking:
    int count
    int options[INTRA_MODE_COUNT + TOOL_MODE_COUNT]
    Cost costs[INTRA_MODE_COUNT + TOOL_MODE_COUNT]


cdef struct Candidate:
    CodingUnit cu
    Cost cost
    BinSink sink  # after the CU
    SampleBuffer reconstruction
    ResidualBuffer residual


cdef struct CuSearch:
    # One node of the coding quadtree.
    CodingUnit blank  # its position, size and QP
    Window source
    BinSink sink  # before the CU
    History history  # before the CU
    Candidate* best
    Candidate* trial
    Cost best_estimate
    MotionVector vectors[2][MAX_REFERENCES]  # the whole CU's, as starts for parts and children
    Cost vector_estimates[2][MAX_REFERENCES]
    Candidate candidates[2]
    Patch patch  # of rendered depth
    Cost least_own_cost  # of such a CU's trials, by the depth's own error


cdef struct FoundModel:
    # What the affine search last found for one CU size and one reference.
    bint exists
    int x
    int y
    MotionVector corners[3]


cdef struct Snapshot:
    # A transform tree node's result, set aside while another is tried.
    BinSink sink
    SampleBuffer reconstruction
    ResidualBuffer residual


cdef struct Search:
    # One thread's state.
    const PictureSearch* picture
    const SliceContext* context
    const Effort* effort
    Prices prices
    Journal* journal  # NULL unless the decisions are recorded
    int previous_qp
    History history  # before the CU in hand
    Cost vector_costs[24]  # of one component of a difference, by its length in bits
    CuSearch nodes[4]  # by log2 of the size, less 3
    FoundModel found_models[4][2][MAX_REFERENCES]  # by node, for this CTU row
    Snapshot split_snapshots[3]  # by log2 of the size, less 3
    Snapshot mode_snapshot
    SampleBuffer prediction
    uint8_t bytes[MAX_CU_SIZE * MAX_CU_SIZE + 32]


cdef inline Cost rate_cost(const Search* search, int64_t bits) noexcept nogil:
    return search.prices.rate_weight * bits >> LAMBDA_SHIFT


cdef inline bint is_cheaper_than_bits(const Search* search, Cost cost, int bits) noexcept nogil:
    """A mode that spends this many whole bits cannot beat such a cost."""
    # The cost is scaled down, since the highest floors would overflow as a rate cost.
    return cost >> (BIT_SHIFT - LAMBDA_SHIFT) < search.prices.rate_weight * bits


cdef inline Cost estimate(const Search* search, int64_t satd, int64_t bits) noexcept nogil:
    return (satd << BIT_SHIFT) + (search.prices.estimate_rate_weight * bits >> LAMBDA_SHIFT)


cdef inline bint is_wanted(const Search* search, int tool) noexcept nogil:
    """For a tool whose flag the stream may set only for the sake of another."""
    return is_on(search.context, tool) and has_tool(&search.picture.wanted_tools, tool)


cdef inline bint is_within(Cost cost, Cost best, int percent) noexcept nogil:
    return 100 * cost <= (100 + percent) * best


cdef inline Bytes source_bytes_at(const Search* search, Block block) noexcept nogil:
    cdef Bytes whole = search.picture.source_bytes
    return make_bytes(whole.samples + block.y * whole.stride + block.x, whole.stride)


cdef inline Residual residual_at(ResidualBuffer* buffer, int index) noexcept nogil:
    cdef Residual residual
    residual.units = &buffer.units[index]
    residual.levels[0] = &buffer.luma[16 * index]
    residual.levels[1] = &buffer.chroma[0][4 * index]
    residual.levels[2] = &buffer.chroma[1][4 * index]
    return residual
