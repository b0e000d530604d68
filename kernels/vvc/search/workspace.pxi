"""What the search knows of its picture, and the memory in which one thread works."""


cdef enum:
    CTU_AREA = MAX_CTU_SIZE * MAX_CTU_SIZE
    SEARCHED_REFERENCES = 8  # of each list
    TRIAL_UNITS = 4  # since transforms are as large as the CTU allows
    MAX_OFFERS = 8
    MAX_TREE_DEPTH = 16
    MAX_VISITS = 1 << 14  # a CTU has fewer rectangles that can be CUs
    LEVEL_ROOM = 1 << 20  # for all the trials of one CU
    TRAIL_ROOM = 1 << 23  # bytes, for the best and the current tree at each depth
    UNIT_WEIGHT = 256
    REPEAT_KEY_BITS = 14
    REPEAT_STRIDE = 2 * MAX_CTU_SIZE


cdef struct PictureSearch:
    SliceContext* context
    Effort effort
    bint uses_rdoq
    Window source  # with its luma mapped, under LMCS
    Bytes source_bytes  # luma at 8 bits, and not mapped
    const Phases* references[2][SEARCHED_REFERENCES]
    int64_t worths[3]
    const int8_t* qp_offsets  # NULL if the QP is the slice's throughout
    const uint16_t* weights  # how much each 8x8 block's error counts. NULL if all count alike.
    const Course* course  # NULL unless something steers or watches the search


cdef struct Prices:
    int64_t worths[3]
    int64_t satd_worth  # the cost of a luma SATD of 256
    int64_t byte_worth  # the same at 8 bits


cdef struct CarriedState:
    # What each CU hands on to the next, but for the models.
    QpState qp
    Histories histories


cdef struct Statistics:
    Model models[MODEL_COUNT]
    Rates rates


cdef struct CtuSamples:
    Sample luma[CTU_AREA]
    Sample chroma[2][CTU_AREA >> 2]
    Sample overread[16]


cdef struct Trial:
    # One way to code the CU in hand.
    CodingUnit cu
    TransformUnit units[TRIAL_UNITS]
    Cost cost


cdef struct Offer:
    # An inter prediction whose residual may be worth coding.
    CodingUnit cu
    Window prediction
    Cost errors[3]  # the cost of each component's distortion without a residual
    Cost bits
    Cost guess  # at the cost with a residual; NO_COST once it is coded, and 0 until it is guessed
    CtuSamples samples


cdef struct Visit:
    # What the search found for a rectangle. Other splits lead to the same one again.
    CodingUnit cu
    int count
    int split  # that won at the last visit, or -1
    int intra_entries[2]  # its best intra modes, or -1
    MotionVector vectors[2][SEARCHED_REFERENCES]  # its own, or else the enclosing node's


cdef struct Slopes:
    # Twice the gradients of 4x4 source samples at 8 bits, and the sums of their products.
    int16_t across[16]
    int16_t down[16]
    int32_t across_squared
    int32_t down_squared
    int32_t product


cdef struct RepeatIndex:
    # For block copy: chains of the places whose 4x4 source blocks have the same key. 0 ends one.
    int left
    int top
    uint16_t latest[1 << REPEAT_KEY_BITS]
    uint16_t earlier[REPEAT_STRIDE * MAX_CTU_SIZE]


cdef struct Stage:
    # What a node keeps while its children are searched.
    CtuSamples best_samples
    Statistics statistics


cdef struct Search:
    const PictureSearch* picture
    const SliceContext* context
    const Effort* effort
    CarriedState carried
    const Statistics* statistics
    uint8_t* trail_end
    Journal* journal  # NULL unless the decisions are recorded

    # The CU in hand.
    const Node* node
    CodingUnit blank
    Window source
    Prices prices
    int chroma_scale
    Visit* visit
    Visit* enclosing  # NULL at the root
    Trial best
    Offer* best_offer  # the prediction of `best`, unless that is intra
    Ranking offered
    Cost rate  # of `best`, once the search has ended
    Cost promise  # of further search; see `promise_of`
    Cost least_rough  # of the predictions from 8-bit planes
    MergeList merge
    int16_t* free_levels

    # The CTU in hand.
    Slopes slopes[MAX_CTU_SIZE >> 2][MAX_CTU_SIZE >> 2]
    RepeatIndex repeats
    int visit_count
    uint16_t visit_numbers[6][6][MAX_CTU_SIZE >> 2][MAX_CTU_SIZE >> 2]  # from 1, by size and place
    Visit visits[MAX_VISITS]

    # Room.
    MotionField field
    MotionField refined
    Offer offers[MAX_OFFERS + 2]
    Spectrum spectra[MAX_RANKED]
    uint8_t byte_blocks[4][CTU_AREA + 32]
    Stage stages[MAX_TREE_DEPTH]
    int16_t levels[LEVEL_ROOM]
    uint8_t trail[TRAIL_ROOM]


cdef inline Window packed_window(CtuSamples* samples, int width) noexcept nogil:
    """A window whose rows are packed, so that a small CU touches few cache lines."""
    cdef Window window
    window.planes[0] = make_plane(samples.luma, width)
    window.planes[1] = make_plane(samples.chroma[0], width >> 1)
    window.planes[2] = make_plane(samples.chroma[1], width >> 1)
    return window


cdef inline Window picture_window(const SliceContext* context, Block block) noexcept nogil:
    return window_at(&context.picture.data.samples, block.x, block.y)


cdef inline int first_component(int tree) noexcept nogil:
    return tree == CHROMA_TREE


cdef inline int end_component(const SliceContext* context, int tree) noexcept nogil:
    return 1 if tree == LUMA_TREE else context.picture.data.component_count


cdef void copy_window(
    const SliceContext* context, const Window* out, const Window* source, Block block, int tree
) noexcept nogil:
    cdef int component
    cdef Block area
    for component in range(first_component(tree), end_component(context, tree)):
        area = in_component(block, component)
        copy_block(out.planes[component], source.planes[component], area.width, area.height)
