"""The syntax of a node's split (7.3.11.4), with its contexts (9.3.4.2.2, 9.3.4.2.3)."""


cdef inline int _direction_context(
    Block block, const Cell* left, const Cell* above, int row_splits, int column_splits
) noexcept nogil:
    if row_splits != column_splits:
        return 4 if column_splits > row_splits else 3
    if left == NULL or above == NULL:
        return 0
    cdef int across = block.width >> above.log2_sizes[0], down = block.height >> left.log2_sizes[1]
    return 0 if across == down else 1 if across < down else 2


cdef int code_split(
    BinCoder* coder, const SliceContext* context, const Node* node, int split
) noexcept nogil:
    cdef Block block = node.site.block
    cdef const Cell* left = neighbour(context, &node.site, LEFT_TOP, node.tree == CHROMA_TREE)
    cdef const Cell* above = neighbour(context, &node.site, ABOVE_START, node.tree == CHROMA_TREE)
    cdef int splits = allowed_splits(context, node), model
    cdef int quads = is_allowed(splits, QUAD_SPLIT)
    cdef int rows = is_allowed(splits, HALF_ROWS) + is_allowed(splits, THREE_ROWS)
    cdef int columns = is_allowed(splits, HALF_COLUMNS) + is_allowed(splits, THREE_COLUMNS)
    if not overhangs(context, block):
        model = SPLIT_CU_FLAG + 3 * ((rows + columns + 2 * quads - 1) >> 1)
        model += left != NULL and 1 << left.log2_sizes[1] < block.height
        model += above != NULL and 1 << above.log2_sizes[0] < block.width
        if not splits or not code_flag(coder, model, split != NO_SPLIT):
            return NO_SPLIT
    model = SPLIT_QT_FLAG + 3 * (node.quad_depth >= 2)
    model += left != NULL and left.quad_depth > node.quad_depth
    model += above != NULL and above.quad_depth > node.quad_depth
    if rows + columns == 0 or quads and code_flag(coder, model, split == QUAD_SPLIT):
        return QUAD_SPLIT

    cdef int is_vertical = rows == 0
    if rows and columns:
        model = MTT_SPLIT_CU_VERTICAL_FLAG + _direction_context(block, left, above, rows, columns)
        is_vertical = code_flag(coder, model, split in (HALF_COLUMNS, THREE_COLUMNS))
    cdef bint is_binary = is_allowed(splits, HALF_ROWS + is_vertical)
    if is_binary and is_allowed(splits, THREE_ROWS + is_vertical):
        model = MTT_SPLIT_CU_BINARY_FLAG + 2 * is_vertical + (node.depth <= 1)
        is_binary = code_flag(coder, model, split < THREE_ROWS)
    return (HALF_ROWS if is_binary else THREE_ROWS) + is_vertical


cdef int code_modes(
    BinCoder* coder, const SliceContext* context, const Node* node, int split, int modes
) noexcept nogil:
    """Codes which modes the children of a split may have."""
    cdef int implied = modes_after(context, node, split)
    if implied != EITHER_MODE:
        return implied
    cdef int model = NON_INTER_FLAG + (count_in_mode(context, &node.site, MODE_INTRA) > 0)
    return ONLY_INTRA if code_flag(coder, model, modes == ONLY_INTRA) else ONLY_INTER
