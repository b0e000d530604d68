# Coding units and their parts. Positions and sizes are in luma samples, in every tree.


cdef enum:
    MAX_CTU_SIZE = 128
    MAX_TB_SIZE = 64
    MAX_CODED_SIZE = 32  # of a transform block's side, beyond which all levels are zero
    MAX_UNITS = 16  # transform units in a CU


cdef enum:
    # The components that a node or CU holds (treeType).
    SINGLE_TREE
    LUMA_TREE
    CHROMA_TREE


cdef enum:
    MODE_INTRA
    MODE_INTER
    MODE_COPY  # intra block copy


cdef enum:
    # Intra modes. Those from 2 to 66 are directions.
    PLANAR = 0
    DC = 1
    HORIZONTAL = 18
    DIAGONAL = 34
    VERTICAL = 50
    LAST_DIRECTION = 66
    FROM_LUMA = 81  # CCLM with both borders, and then with only one
    FROM_LUMA_LEFT
    FROM_LUMA_ABOVE


cdef enum:
    # How a CU is cut into transform units by ISP or SBT.
    UNCUT
    INTO_ROWS
    INTO_COLUMNS


cdef enum:
    # Where a merge candidate or a predictor comes from, as bits. The others have none.
    COLLOCATED = 1
    RECENT = 2
    AVERAGED = 4
    FIRST_TOOL_ORIGIN = 8  # and one more bit for each further research tool


cdef enum:
    # How the motion of an inter CU is coded.
    SIGNALLED
    MERGED
    MERGED_WITH_DIFFERENCE  # MMVD
    MERGED_BY_SUB_BLOCK
    MERGED_WITH_INTRA  # CIIP
    MERGED_GEOMETRICALLY  # GPM


cdef struct Bounds:
    # The ends are exclusive.
    int left
    int top
    int right
    int bottom


cdef struct Site:
    # A block, and the part of the row above it and the column to its left that it may look at.
    Block block
    Bounds seen


cdef struct Motion:
    # By reference list. A list that is UNUSED has a zero vector, but block copy keeps its own in
    # the first.
    MotionVector vectors[2]
    int8_t references[2]
    uint8_t weight  # bcwIdx
    uint8_t is_smooth  # hpelIfIdx


cdef struct MotionField:
    # The motion of a CU's square sub-blocks, row by row. Uniform motion has only one.
    int log2_size
    int columns
    Motion cells[(MAX_CTU_SIZE * MAX_CTU_SIZE) >> 4]


cdef struct IntraModes:
    int luma  # for matrix prediction, the matrix
    int chroma
    int line  # of reference samples, from 0 to 2
    int cut
    bint uses_matrix
    bint is_transposed
    bint is_differential[2]  # BDPCM, of luma and chroma
    int tool_mode  # a research tool's, from 1. Other processes see it as planar.


cdef struct MotionSyntax:
    int kind
    int candidates[2]  # of the merge list, of which GPM has two; or the predictor of each list
    int partition  # merge_gpm_partition_idx
    int distance  # mmvd_distance_idx
    int direction  # mmvd_direction_idx
    int shift  # AmvrShift
    bint is_symmetric
    MotionVector differences[2][3]  # by list and control point, before the shift


cdef struct TransformBlock:
    bint is_coded
    bint skips_transform
    int last  # the place of the last level in scan order
    int columns  # with `rows`, the corner outside which all levels are zero
    int rows
    int bits  # of the levels, as the encoder's quantiser reckoned them
    int16_t* levels  # rows of at most MAX_CODED_SIZE


cdef struct TransformUnit:
    Site site
    bint is_joint  # whether Cb and Cr share one residual
    TransformBlock blocks[3]


# The research tools' constants and data, which the build generates.
include "vvc_tool_list.pxd"


cdef struct CodingUnit:
    Site site
    int tree
    int quad_depth
    int mode
    bint is_skipped
    IntraModes intra
    MotionSyntax syntax
    Motion motion
    Motion second_motion  # of a geometric partition
    int origins  # of the candidates that it takes
    AffineModel model
    MotionVector collocated_shift  # where SbTMVP looks, in whole samples
    bint has_residual
    int residual_cut  # SBT: with its size in quarters, and whether it is the second part
    int residual_quarters
    bint is_residual_second
    int secondary  # lfnst_idx
    int transforms  # mts_idx
    int qp
    int chroma_qps[3]  # of Cb, Cr and their joint residual
    int unit_count
    TransformUnit* units
    CuTools tools
    BlockMarks marks


cdef inline bint has_luma(const CodingUnit* cu) noexcept nogil:
    return cu.tree != CHROMA_TREE


cdef inline int logged_mode(const CodingUnit* cu) noexcept nogil:
    """The place of the CU's mode in `InspectedPicture.MODES`, where skip counts as one."""
    return 3 if cu.mode == MODE_COPY else 2 if cu.is_skipped else cu.mode


cdef inline bint has_sub_blocks(const CodingUnit* cu) noexcept nogil:
    return cu.model.points != 0 or cu.syntax.kind == MERGED_BY_SUB_BLOCK


cdef inline const Site* chroma_site(const CodingUnit* cu, int unit) noexcept nogil:
    """Where a transform unit's chroma lies, or NULL. Under ISP the last unit has all of it."""
    if cu.intra.cut == UNCUT:
        return &cu.units[unit].site
    return &cu.site if unit == cu.unit_count - 1 else NULL


cdef inline Block in_component(Block block, int component) noexcept nogil:
    cdef int shift = subsampling(component)
    return make_block(
        block.x >> shift, block.y >> shift, block.width >> shift, block.height >> shift
    )


cdef inline Motion no_motion() noexcept nogil:
    cdef Motion motion
    motion.vectors[0] = motion.vectors[1] = make_vector(0, 0)
    motion.references[0] = motion.references[1] = UNUSED
    motion.weight = motion.is_smooth = 0
    return motion


cdef inline bint uses_list(const Motion* motion, int side) noexcept nogil:
    return motion.references[side] != UNUSED


cdef inline bint is_inter(const Motion* motion) noexcept nogil:
    return uses_list(motion, 0) or uses_list(motion, 1)


cdef inline bint is_bi(const Motion* motion) noexcept nogil:
    return uses_list(motion, 0) and uses_list(motion, 1)


cdef inline int first_list(const Motion* motion) noexcept nogil:
    return not uses_list(motion, 0)


cdef inline void copy_list(Motion* motion, const Motion* source, int side) noexcept nogil:
    motion.references[side], motion.vectors[side] = source.references[side], source.vectors[side]


cdef inline bint same_motion(const Motion* a, const Motion* b) noexcept nogil:
    """Whether the vectors and references are the same. The weight and filter do not count."""
    return memcmp(a, b, sizeof(a.vectors) + sizeof(a.references)) == 0


cdef inline const Motion* motion_in(const MotionField* field, int x, int y) noexcept nogil:
    """The motion at a position within the CU."""
    return &field.cells[(y >> field.log2_size) * field.columns + (x >> field.log2_size)]


cdef inline int qp_of(
    const CodingUnit* cu, const TransformUnit* unit, int component
) noexcept nogil:
    if component == 0:
        return cu.qp
    if unit.is_joint and unit.blocks[1].is_coded and unit.blocks[2].is_coded:
        return cu.chroma_qps[2]
    return cu.chroma_qps[component - 1]
