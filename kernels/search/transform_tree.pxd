from viewlab.kernels.coding.bin_sink cimport BinSink
from viewlab.kernels.coding.blocks cimport Window
from viewlab.kernels.coding.intra cimport Border
from viewlab.kernels.coding.units cimport CodingUnit, Residual, TreeNode
from viewlab.kernels.search.workspace cimport Cost, Search, Snapshot


cdef struct TreeSearch:
    # The windows start at the CU.
    Search* search
    const CodingUnit* cu
    BinSink* sink  # takes the levels alone; the tree's flags are priced but left to the CU
    Window source
    Window prediction
    Window reconstruction
    Residual residual


cdef Cost search_luma_tree(
    TreeSearch* tree, TreeNode node, int depth_left, Border* border
) noexcept nogil
cdef Cost try_luma_split(
    TreeSearch* tree, TreeNode node, int depth_left, Cost whole, const BinSink* before
) noexcept nogil
cdef Cost code_chroma_tree(TreeSearch* tree, TreeNode node) noexcept nogil
cdef void copy_residual(
    const Residual* out, const Residual* source, int index, int log2_size, int first, int end
) noexcept nogil
cdef void save_node(
    const TreeSearch* tree, TreeNode node, bint is_chroma, Snapshot* snapshot
) noexcept nogil
cdef void restore_node(
    TreeSearch* tree, TreeNode node, bint is_chroma, Snapshot* snapshot
) noexcept nogil
