"""The multi-type tree: which splits a node allows (6.4.1 to 6.4.3), and what they give."""


cdef enum:
    NO_SPLIT
    QUAD_SPLIT
    HALF_ROWS  # the horizontal binary split
    HALF_COLUMNS
    THREE_ROWS
    THREE_COLUMNS


cdef enum:
    # The modes that the CUs of a node may have (modeType).
    ANY_MODE
    ONLY_INTER
    ONLY_INTRA  # or block copy; the node's chroma then follows as one CU
    EITHER_MODE  # one of those two, as the stream says


cdef enum:
    PIPELINE_SIZE = 64  # no CU straddles these squares, unless it covers whole ones


cdef struct Node:
    Site site
    int tree
    int modes
    int quad_depth
    int depth  # of binary and ternary splits
    int extra_depth  # that splits at the picture's edge have earned
    int redundant_split
    int subdivision  # cbSubdiv
    bint may_start_group[2]  # of the QP, and of the chroma QP offset
    bint allows_cclm


cdef inline Node root_node(const SliceContext* context, Site site) noexcept nogil:
    cdef Node node
    memset(&node, 0, sizeof(Node))
    node.site, node.allows_cclm = site, context.sequence.sps_cclm_enabled_flag
    node.may_start_group[0] = node.may_start_group[1] = True
    return node


cdef inline bint is_allowed(int splits, int split) noexcept nogil:
    return splits >> split & 1


cdef inline bint overhangs(const SliceContext* context, Block block) noexcept nogil:
    cdef const PictureData* picture = context.picture.data
    return block.x + block.width > picture.width or block.y + block.height > picture.height


cdef inline int _binary_splits(
    const SliceContext* context, const Node* node, const SplitLimits* limits
) noexcept nogil:
    cdef Block block = node.site.block
    cdef int width = block.width, height = block.height, smallest = context.sequence.min_cu_size
    cdef bint is_chroma = node.tree == CHROMA_TREE
    if max(width, height) > limits.max_binary_size or width * height <= (
        64 if is_chroma else 32 if node.modes == ONLY_INTER else 0
    ):
        return 0
    cdef bint rows = height > smallest and not height <= PIPELINE_SIZE < width
    cdef bint columns = width > max(smallest, 8 * is_chroma) and not width <= PIPELINE_SIZE < height
    cdef bint is_too_wide = block.x + width > context.picture.data.width
    if block.y + height > context.picture.data.height:
        columns = False
        rows = rows and width <= (limits.min_quad_size if is_too_wide else PIPELINE_SIZE)
    elif is_too_wide:
        rows, columns = False, columns and height <= PIPELINE_SIZE
    return (rows << HALF_ROWS | columns << HALF_COLUMNS) & ~(1 << node.redundant_split)


cdef inline int _ternary_splits(
    const SliceContext* context, const Node* node, const SplitLimits* limits
) noexcept nogil:
    cdef Block block = node.site.block
    cdef int smallest = context.sequence.min_cu_size
    cdef bint is_chroma = node.tree == CHROMA_TREE
    if (
        max(block.width, block.height) > min(limits.max_ternary_size, PIPELINE_SIZE)
        or block.width * block.height <= (
            128 if is_chroma else 64 if node.modes == ONLY_INTER else 0
        )
        or overhangs(context, block)
    ):
        return 0
    return (
        <int>(block.height > 2 * smallest) << THREE_ROWS
        | <int>(block.width > 2 * max(smallest, 8 * is_chroma)) << THREE_COLUMNS
    )


cdef int allowed_splits(const SliceContext* context, const Node* node) noexcept nogil:
    """A bit for each split that the node allows."""
    cdef bint is_chroma = node.tree == CHROMA_TREE
    cdef const SplitLimits* limits = &context.parameters.split_limits[is_chroma]
    cdef int splits = 0
    if node.depth == 0 and node.site.block.width > max(limits.min_quad_size, 8 * is_chroma):
        splits = 1 << QUAD_SPLIT
    if node.depth < limits.max_depth + node.extra_depth:
        splits |= _binary_splits(context, node, limits) | _ternary_splits(context, node, limits)
    return splits


cdef int modes_after(const SliceContext* context, const Node* node, int split) noexcept nogil:
    """The modes of a split's children, which keep chroma from intra blocks that are too small."""
    cdef int width = node.site.block.width, area = width * node.site.block.height
    cdef int parts = 2 if split == HALF_ROWS or split == HALF_COLUMNS else 4
    if node.modes != ANY_MODE or has_dual_tree(context) or (
        context.picture.data.component_count == 1
    ):
        return node.modes
    if area == 16 * parts:
        return ONLY_INTRA
    if split != QUAD_SPLIT and (
        area == 32 * parts or width == 4 * parts and split in (HALF_COLUMNS, THREE_COLUMNS)
    ):
        return ONLY_INTRA if context.parameters.slice_type == I_SLICE else EITHER_MODE
    return ANY_MODE


cdef inline Node _child_of(
    const SliceContext* context, const Node* node, int split, int modes
) noexcept nogil:
    """What the children of a split have in common."""
    cdef Node child = node[0]
    cdef Block block = node.site.block
    child.modes, child.redundant_split = modes, NO_SPLIT
    if modes == ONLY_INTRA:
        child.tree = LUMA_TREE
    if split == QUAD_SPLIT:
        child.quad_depth, child.depth, child.extra_depth = node.quad_depth + 1, 0, 0
    else:
        child.depth += 1
    if split == HALF_ROWS:
        child.extra_depth += block.y + block.height > context.picture.data.height
    elif split == HALF_COLUMNS:
        child.extra_depth += block.x + block.width > context.picture.data.width
    elif split != QUAD_SPLIT:
        child.may_start_group[0] &= node.subdivision + 2 <= context.parameters.qp_subdivision
        child.may_start_group[1] &= node.subdivision + 2 <= context.parameters.chroma_qp_subdivision
    # In a chroma tree, CCLM must not wait for more than a quarter of a pipeline square (8.4.4).
    if node.tree == CHROMA_TREE and block.width == PIPELINE_SIZE and split != QUAD_SPLIT:
        child.allows_cclm &= split == (HALF_ROWS if block.height == PIPELINE_SIZE else HALF_COLUMNS)
    return child


cdef int split_node(
    const SliceContext* context, const Node* node, int split, int modes, Node* children
) noexcept nogil:
    """Sets the children that lie in the picture, and returns their count."""
    cdef Node child = _child_of(context, node, split, modes)
    cdef int width = node.site.block.width, height = node.site.block.height
    cdef int part, quarters, start = 0, count = 0
    cdef Site half
    for part in range(4 if split == QUAD_SPLIT else 3 if split >= THREE_ROWS else 2):
        quarters = 1 if split == QUAD_SPLIT or split >= THREE_ROWS and part != 1 else 2
        if split == QUAD_SPLIT:
            half = part_of(&node.site, 0, (part >> 1) * height // 2, width, height // 2)
            child.site = part_of(&half, (part & 1) * width // 2, 0, width // 2, height // 2)
        elif split == HALF_ROWS or split == THREE_ROWS:
            child.site = part_of(&node.site, 0, start * height // 4, width, quarters * height // 4)
        else:
            child.site = part_of(&node.site, start * width // 4, 0, quarters * width // 4, height)
        start += quarters
        child.subdivision = node.subdivision + 3 - quarters
        if split >= THREE_ROWS:
            child.redundant_split = split - THREE_ROWS + HALF_ROWS if part == 1 else NO_SPLIT
        if (
            child.site.block.x < context.picture.data.width
            and child.site.block.y < context.picture.data.height
        ):
            children[count] = child
            count += 1
    return count


cdef inline Node tree_root(const SliceContext* context, const Node* node, int tree) noexcept nogil:
    """The root of the luma or the chroma tree of a node. Its luma must be coded before chroma's."""
    cdef Node root = node[0]
    cdef const Cell* luma
    root.tree = tree
    root.may_start_group[tree == LUMA_TREE] = False
    if tree == CHROMA_TREE and node.site.block.width == PIPELINE_SIZE and has_dual_tree(context):
        luma = luma_cell(context.picture, node.site.block.x, node.site.block.y)
        if luma.quad_depth == node.quad_depth:
            root.allows_cclm &= luma.log2_sizes[0] + luma.log2_sizes[1] == 12 and not (
                luma.flags & IS_CUT
            )
    return root
