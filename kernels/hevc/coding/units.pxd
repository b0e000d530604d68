# Coding, prediction and transform units, as the block syntax carries them.


cdef enum:
    MODE_INTRA
    MODE_INTER
    MODE_SKIP


cdef enum:
    # PartMode, in the order of table 7-10.
    PART_2Nx2N
    PART_2NxN
    PART_Nx2N
    PART_NxN
    PART_2NxnU
    PART_2NxnD
    PART_nLx2N
    PART_nRx2N


cdef enum:
    INTRA_MODE_COUNT = 35
    CHROMA_FROM_LUMA = 4  # intra_chroma_pred_mode
    NOT_MERGED = -1


cdef struct PredictionUnit:
    Motion motion
    MotionVector differences[2]
    uint8_t predictors[2]
    int8_t merge_index
    ToolSet credits  # the tools that supplied the candidate


cdef struct CodingUnit:
    int x
    int y
    int log2_size
    uint8_t mode
    uint8_t partition
    int8_t qp
    uint8_t is_lossless
    uint8_t is_pcm
    uint8_t has_residual  # rqt_root_cbf
    uint8_t luma_modes[4]  # the modes of tools follow the standard's
    uint8_t intra_chroma_pred_mode
    BlockMarks marks  # the tools' CU flags, and what else they show to neighbours
    CuTools tools  # the data that the tools declare
    AnnexCu annex
    const History* history  # before this CU; valid only while its candidates are derived
    PredictionUnit parts[4]


cdef struct TransformUnit:
    # By component. Four 4x4 luma blocks share their chroma, which the first of them holds.
    uint64_t groups[3]  # the 4x4 groups with levels, so zero where the coded block flag is
    uint8_t skips_transform[3]
    uint8_t log2_size


cdef struct Residual:
    # A transform tree. Each leaf stands at the z-order index of its first 4x4 luma block, and
    # its levels at 16 (luma) or 4 (chroma) times that index.
    TransformUnit* units
    int16_t* levels[3]


cdef struct TreeNode:
    # A node of a CU's transform tree.
    int x
    int y
    int log2_size
    int depth
    int index  # in z-order, within the CU


cdef inline Block cu_block(const CodingUnit* cu) noexcept nogil:
    return make_block(cu.x, cu.y, 1 << cu.log2_size, 1 << cu.log2_size)


cdef inline int part_count(int partition) noexcept nogil:
    return 1 if partition == PART_2Nx2N else 4 if partition == PART_NxN else 2


cdef inline bint is_stacked(int partition) noexcept nogil:
    return partition == PART_2NxN or partition == PART_2NxnU or partition == PART_2NxnD


cdef inline bint is_side_by_side(int partition) noexcept nogil:
    return partition == PART_Nx2N or partition == PART_nLx2N or partition == PART_nRx2N


cdef inline bint is_asymmetric(int partition) noexcept nogil:
    return partition >= PART_2NxnU


cdef inline Block part_block(const CodingUnit* cu, int part) noexcept nogil:
    cdef int size = 1 << cu.log2_size, cut = size >> 1
    if cu.partition == PART_2Nx2N:
        return cu_block(cu)
    if cu.partition == PART_NxN:
        return make_block(cu.x + (part & 1) * cut, cu.y + (part >> 1) * cut, cut, cut)
    if cu.partition == PART_2NxnU or cu.partition == PART_nLx2N:
        cut = size >> 2
    elif is_asymmetric(cu.partition):
        cut = size - (size >> 2)
    cdef int extent = size - cut if part else cut
    if is_stacked(cu.partition):
        return make_block(cu.x, cu.y + part * cut, size, extent)
    return make_block(cu.x + part * cut, cu.y, extent, size)


cdef inline bint allows_bi(Block block) noexcept nogil:
    return block.width + block.height != 12


cdef inline int unit_count(int log2_size) noexcept nogil:
    """The number of 4x4 blocks in a square."""
    return 1 << (2 * log2_size - 4)


cdef inline TreeNode root_node(const CodingUnit* cu) noexcept nogil:
    cdef TreeNode node
    node.x, node.y, node.log2_size, node.depth, node.index = cu.x, cu.y, cu.log2_size, 0, 0
    return node


cdef inline TreeNode child_node(TreeNode node, int quadrant) noexcept nogil:
    node.log2_size -= 1
    node.depth += 1
    node.x += (quadrant & 1) << node.log2_size
    node.y += (quadrant >> 1) << node.log2_size
    node.index += quadrant * unit_count(node.log2_size)
    return node


cdef inline int16_t* levels_at(const Residual* residual, int component, int index) noexcept nogil:
    return residual.levels[component] + index * (4 if component else 16)


cdef inline bint has_levels(const Residual* residual, TreeNode node, int component) noexcept nogil:
    """Whether any leaf below the node codes this component."""
    cdef int index = node.index, end = node.index + unit_count(node.log2_size)
    while index < end:
        if residual.units[index].groups[component]:
            return True
        index += unit_count(residual.units[index].log2_size)
    return False


cdef inline bint has_any_levels(const Residual* residual, TreeNode node) noexcept nogil:
    return (
        has_levels(residual, node, 0)
        or has_levels(residual, node, 1)
        or has_levels(residual, node, 2)
    )


cdef inline int part_at(const CodingUnit* cu, TreeNode node) noexcept nogil:
    """The part of an intra CU that holds a node of its transform tree."""
    return node.index >> (2 * cu.log2_size - 6) if cu.partition == PART_NxN else 0


cdef inline int standard_mode(int mode) noexcept nogil:
    """The mode itself, or planar for a tool's mode, wherever modes are predicted or shown."""
    return INTRA_PLANAR if TOOL_MODE_COUNT and mode >= INTRA_MODE_COUNT else mode


cdef inline int chroma_mode(const CodingUnit* cu) noexcept nogil:
    """The intra mode of a CU's chroma (table 8-2)."""
    cdef int choice = cu.intra_chroma_pred_mode
    if choice == CHROMA_FROM_LUMA:
        return cu.luma_modes[0]
    cdef int mode = (
        INTRA_PLANAR if choice == 0
        else INTRA_VERTICAL if choice == 1
        else INTRA_HORIZONTAL if choice == 2
        else INTRA_DC
    )
    return 34 if mode == cu.luma_modes[0] else mode
