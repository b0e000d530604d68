from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint16_t, uint32_t

from viewlab.kernels.common.blocks cimport Block, Plane
from viewlab.kernels.common.memory cimport Arena
from viewlab.kernels.common.phases cimport Bytes


cdef enum:
    # The splits, in the order of VVC's kernels. HEVC has the first two.
    UNSPLIT
    IN_QUARTERS
    IN_TWO_ROWS
    IN_TWO_COLUMNS
    IN_THREE_ROWS
    IN_THREE_COLUMNS
    SPLIT_COUNT


cdef enum:
    # The kinds of candidate.
    TRIED_INTRA
    TRIED_INTRA_LUMA
    TRIED_IBC
    TRIED_MOTION
    TRIED_MERGE
    TRIED_MMVD
    TRIED_SUB_BLOCK_MERGE
    TRIED_CIIP
    TRIED_GPM
    TRIED_AFFINE


cdef struct Sides:
    int smallest
    int largest


cdef struct NodeFacts:
    # What a search knows of a node when it weighs a split. Costs are in the search's own unit.
    Block block
    int quad_depth
    int mtt_depth
    int qp
    int reference_distance
    bint is_chroma
    bint is_depth
    int mode
    bint has_residual
    int visits
    int earlier_split
    int parent_split
    int parent_area
    int left_height
    int above_width
    int best_split
    int64_t costs[SPLIT_COUNT]  # this and the others are -1 where there is none
    int64_t rate
    int64_t promise
    int64_t parent_cost
    int64_t best
    int64_t ceiling
    Plane source  # the luma of the node
    Plane rebuilt


cdef struct Features:
    # What a split model sees. docs/training-data.md describes each.
    int32_t split
    int32_t width
    int32_t height
    int32_t area
    int32_t cut_side
    int32_t quad_depth
    int32_t mtt_depth
    int32_t qp
    int32_t reference_distance
    int32_t is_chroma
    int32_t is_depth
    int32_t mode
    int32_t has_residual
    int32_t cost
    int32_t bits
    int32_t promise
    int32_t error_density
    int32_t bit_density
    int32_t visits
    int32_t earlier_split
    int32_t parent_split
    int32_t parent_ratio
    int32_t best_split
    int32_t best_ratio
    int32_t ceiling_ratio
    int32_t quad_ratio
    int32_t same_way_ratio
    int32_t other_way_ratio
    int32_t neighbour_cuts
    int32_t other_neighbour_cuts
    int32_t variance
    int32_t gradient
    int32_t gradient_share
    int32_t variance_between
    int32_t variance_contrast
    int32_t gradient_contrast
    int32_t error_peak
    int32_t error_low
    int32_t error_first


cdef struct SourceCell:
    # Sums over 4x4 source samples at 8 bits.
    uint32_t squares
    uint16_t total
    uint16_t gradients[2]  # of absolute differences, across and down


cdef struct Branch:
    int32_t feature
    int32_t threshold  # a feature above it leads to the second child
    int32_t children  # the first of the two. A leaf is its own, and has the highest threshold.
    int32_t score


cdef struct Forest:
    const Branch* branches
    const int32_t* roots
    int tree_count  # a multiple of TREES_ABREAST
    int depth
    int64_t least_score


cdef struct Table:
    char* start
    size_t count
    size_t room


cdef struct Journal:
    # What the search of one CTU row has tried.
    const Course* course
    Table nodes
    Table candidates
    Table splits
    int node  # the open one, or -1
    int split
    int64_t work
    bint lacks_memory


cdef struct Course:
    # All that steers or watches the search of a picture. A part that is not in use is NULL.
    int width
    int height
    const uint8_t* sides  # the smallest and the largest, for each 8x8 block
    const Forest* model
    Journal* journals  # by CTU row
    SourceCell* cells
    int64_t bit  # the cost of one
    double lambda_value


cdef class SplitModel:
    cdef Forest forest
    cdef tuple _arrays


cdef class Steering:
    cdef Course course
    cdef Arena _arena
    cdef tuple _kept
    cdef int _row_count

    cdef const Course* begin(
        self, Bytes source, int width, int height, int row_count, int64_t bit, double lambda_value
    ) except NULL


cdef inline Journal* journal_of(const Course* course, int row) noexcept nogil:
    return &course.journals[row] if course != NULL and course.journals != NULL else NULL


cdef Sides guided_sides(const Course* course, Block block) noexcept nogil
cdef int smallest_part_side(Block block, int split) noexcept nogil
cdef bint admits_split(
    const Course* course, Journal* journal, const NodeFacts* facts, int split
) noexcept nogil

cdef void enter_journal(Journal* journal, Block block, int tree, int qp) noexcept nogil
cdef void note_candidate(
    Journal* journal, int kind, int index, int partition, bint has_residual, int64_t cost,
    int64_t rate,
) noexcept nogil
cdef void note_unsplit(Journal* journal, int64_t cost, int64_t rate) noexcept nogil
cdef void close_split(Journal* journal, int64_t own_rate, bint has_won) noexcept nogil
cdef void leave_journal(Journal* journal) noexcept nogil
