"""Lists the nodes that a search visits, with the candidates and the splits that each one tries."""


cdef enum:
    # What a candidate takes besides its samples, in samples. They are fitted to VVC's times.
    INTER_WORK = 384
    INTRA_WORK = 896  # with the ranking of modes that leads to it
    CHROMA_ALONE = 2  # a node's `tree`


cdef struct Figures:
    float distortion
    float bits
    float cost


cdef struct NodeRow:
    int32_t x
    int32_t y
    int32_t parent
    int32_t origin
    uint8_t width
    uint8_t height
    int8_t qp
    uint8_t tree
    int8_t split
    uint8_t is_kept
    float lambda_value
    float mean
    float variance
    float gradients[2]
    float unsplit_cost
    Figures best


cdef struct CandidateRow:
    int32_t node
    uint8_t kind
    int8_t index
    uint8_t partition
    uint8_t has_residual
    Figures figures


cdef struct SplitRow:
    int32_t node
    uint8_t split
    uint8_t is_forced
    uint8_t is_kept
    Figures figures
    float searched
    float gain
    int64_t work
    Features features


cdef extern from "math.h":
    const float INFINITY


SPLITS = ("none", "quad", "two_rows", "two_columns", "three_rows", "three_columns")
CANDIDATE_KINDS = (
    "intra", "intra_luma", "ibc", "motion", "merge", "mmvd", "sub_block_merge", "ciip", "gpm",
    "affine",
)


def _row_type(size, fields):
    """The type of a struct, from the names of its fields by type, in their order."""
    row = np.dtype([(name, kind) for names, kind in fields for name in names.split()], align=True)
    assert row.itemsize == size
    return row


_FIGURES = "distortion bits cost", "f4"
_NODE = _row_type(sizeof(NodeRow), [
    ("x y parent origin", "i4"), ("width height", "u1"), ("qp", "i1"), ("tree", "u1"),
    ("split", "i1"), ("is_kept", "?"),
    ("lambda mean variance gradient_x gradient_y unsplit_cost", "f4"), _FIGURES,
])
_CANDIDATE = _row_type(sizeof(CandidateRow), [
    ("node", "i4"), ("kind", "u1"), ("index", "i1"), ("partition", "u1"), ("has_residual", "?"),
    _FIGURES,
])
_SPLIT = _row_type(sizeof(SplitRow), [
    ("node", "i4"), ("split", "u1"), ("is_forced is_kept", "?"), _FIGURES, ("searched gain", "f4"),
    ("work", "i8"), ("features", ("i4", FEATURE_COUNT)),
])


cdef void* _new_row(Journal* journal, Table* rows, size_t size) noexcept nogil:
    """A row of zeros, or NULL from the moment that memory has run out."""
    cdef char* start
    if rows.count == rows.room and not journal.lacks_memory:
        rows.room = 2 * rows.room + 256
        start = <char*>realloc(rows.start, rows.room * size)
        journal.lacks_memory = start == NULL
        rows.start = rows.start if start == NULL else start
    if journal.lacks_memory:
        return NULL
    rows.count += 1
    return memset(rows.start + (rows.count - 1) * size, 0, size)


cdef inline NodeRow* _open_node_row(const Journal* journal) noexcept nogil:
    return <NodeRow*>journal.nodes.start + journal.node


cdef inline SplitRow* _open_split_row(const Journal* journal) noexcept nogil:
    return <SplitRow*>journal.splits.start + journal.split


cdef inline Figures _figures(const Journal* journal, int64_t cost, int64_t rate) noexcept nogil:
    cdef double bits = 1.0 / journal.course.bit, error = bits * journal.course.lambda_value
    return Figures((cost - rate) * error, rate * bits, cost * error)


cdef inline void _add_figures(Figures* total, Figures part) noexcept nogil:
    total[0] = Figures(
        total.distortion + part.distortion, total.bits + part.bits, total.cost + part.cost
    )


cdef void enter_journal(Journal* journal, Block block, int tree, int qp) noexcept nogil:
    cdef NodeRow* row = <NodeRow*>_new_row(journal, &journal.nodes, sizeof(NodeRow))
    cdef Texture texture = _texture_of(journal.course, _within(journal.course, block))
    if row == NULL:
        return
    row.x, row.y, row.width, row.height = block.x, block.y, block.width, block.height
    row.parent, row.origin, row.tree, row.qp = journal.node, journal.split, tree, qp
    row.lambda_value, row.split = journal.course.lambda_value, NOTHING
    row.mean, row.variance = texture.mean / 16.0, texture.variance / 16.0
    row.gradients[0], row.gradients[1] = texture.gradients[0] / 16.0, texture.gradients[1] / 16.0
    row.unsplit_cost, row.best = INFINITY, Figures(INFINITY, INFINITY, INFINITY)
    journal.node = journal.nodes.count - 1


cdef void note_candidate(
    Journal* journal, int kind, int index, int partition, bint has_residual, int64_t cost,
    int64_t rate,
) noexcept nogil:
    cdef int area
    cdef CandidateRow* row = <CandidateRow*>_new_row(
        journal, &journal.candidates, sizeof(CandidateRow)
    )
    if row != NULL:
        row[0] = CandidateRow(
            journal.node, kind, index, partition, has_residual, _figures(journal, cost, rate)
        )
        area = _open_node_row(journal).width * _open_node_row(journal).height
        journal.work += area // 2 + INTRA_WORK if kind <= TRIED_INTRA_LUMA else area + INTER_WORK


cdef void note_unsplit(Journal* journal, int64_t cost, int64_t rate) noexcept nogil:
    cdef NodeRow* row = _open_node_row(journal)
    if not journal.lacks_memory:
        row.best, row.split = _figures(journal, cost, rate), UNSPLIT
        row.unsplit_cost = row.best.cost


cdef void _open_split(
    Journal* journal, const NodeFacts* facts, const Features* features
) noexcept nogil:
    """Until it is closed, `gain` holds the cost to beat and `work` the work before it."""
    cdef SplitRow* row = <SplitRow*>_new_row(journal, &journal.splits, sizeof(SplitRow))
    cdef int64_t bound = facts.best if facts.ceiling < 0 else min(facts.best, facts.ceiling)
    if row != NULL:
        row.node, row.split, row.features = journal.node, features.split, features[0]
        row.is_forced, row.work = facts.costs[UNSPLIT] < 0, journal.work
        row.gain = _figures(journal, bound, 0).cost
        journal.split = journal.splits.count - 1


cdef void close_split(Journal* journal, int64_t own_rate, bint has_won) noexcept nogil:
    """`own_rate` is that of the split's flags."""
    cdef SplitRow* row = _open_split_row(journal)
    if journal.lacks_memory:
        return
    _add_figures(&row.figures, _figures(journal, own_rate, own_rate))
    row.work = journal.work - row.work
    row.gain = max(row.gain - row.figures.cost, 0) if has_won and not row.is_forced else 0
    if has_won:
        _open_node_row(journal).best, _open_node_row(journal).split = row.figures, row.split


cdef void leave_journal(Journal* journal) noexcept nogil:
    cdef const NodeRow* row = _open_node_row(journal)
    cdef const NodeRow* parent
    if journal.lacks_memory:
        return
    journal.node, journal.split, parent = row.parent, row.origin, row - journal.node + row.parent
    if row.parent >= 0 and row.split != NOTHING:
        _add_figures(&_open_split_row(journal).figures, row.best)
        if row.tree != CHROMA_ALONE or parent.tree == CHROMA_ALONE:
            _open_split_row(journal).searched += (
                <float>(row.width * row.height) / (parent.width * parent.height)
            )


cdef void _mark_kept(Journal* journal) noexcept nogil:
    """Marks what is part of the stream. A row comes after the one that it hangs from."""
    cdef NodeRow* nodes = <NodeRow*>journal.nodes.start
    cdef SplitRow* splits = <SplitRow*>journal.splits.start
    cdef NodeRow* node
    cdef size_t index
    for index in range(journal.nodes.count):
        node = &nodes[index]
        node.is_kept = node.parent < 0 or (
            nodes[node.parent].is_kept and nodes[node.parent].split == splits[node.origin].split
        )
    for index in range(journal.splits.count):
        node = &nodes[splits[index].node]
        splits[index].is_kept = node.is_kept and node.split == splits[index].split


cdef object _copied(const Table* rows, table, size_t start):
    if rows.count:
        memcpy(
            <char*><size_t>table.ctypes.data + start * <size_t>table.itemsize, rows.start,
            rows.count * <size_t>table.itemsize,
        )
    return table[start : start + rows.count]


cdef dict _joined_tables(Journal* journals, int count):
    """The rows of all journals, whose references to each other then count through the picture."""
    cdef size_t node_count = 0, candidate_count = 0, split_count = 0
    cdef Journal* journal
    cdef int row
    if any([journals[row].lacks_memory for row in range(count)]):
        raise MemoryError()
    nodes = np.empty(sum([journals[row].nodes.count for row in range(count)]), _NODE)
    candidates = np.empty(sum([journals[row].candidates.count for row in range(count)]), _CANDIDATE)
    splits = np.empty(sum([journals[row].splits.count for row in range(count)]), _SPLIT)
    for row in range(count):
        journal = &journals[row]
        _mark_kept(journal)
        own = _copied(&journal.nodes, nodes, node_count)
        has_parent = own["parent"] >= 0
        own["parent"][has_parent] += node_count
        own["origin"][has_parent] += split_count
        _copied(&journal.candidates, candidates, candidate_count)["node"] += node_count
        _copied(&journal.splits, splits, split_count)["node"] += node_count
        node_count += journal.nodes.count
        candidate_count += journal.candidates.count
        split_count += journal.splits.count
    return {"nodes": nodes, "candidates": candidates, "splits": splits}
