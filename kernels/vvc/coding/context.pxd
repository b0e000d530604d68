# What a block knows of its slice and its picture.


cdef enum:
    # Cell.flags
    IS_SKIPPED = 1
    USES_MATRIX = 2
    HAS_SUB_BLOCKS = 4
    IS_AFFINE = 8
    MIXES_INTRA = 16
    IS_DIFFERENTIAL = 32
    IS_CUT = 64


cdef struct Cell:
    # What neighbours may know of 4x4 luma samples, or of the chroma there. Only the last row and
    # column of a transform unit are recorded, but all of a luma tree's, which chroma looks into.
    uint8_t log2_sizes[2]  # of the CU: its width and height
    uint8_t log2_unit_sizes[2]
    uint8_t origin[2]  # of the CU, modulo 256
    uint8_t quad_depth
    uint8_t mode
    uint8_t flags
    uint8_t intra_mode
    uint8_t is_coded[2]  # this and `qps`: of luma alone, or of Cb and Cr
    int8_t qps[2]
    BlockMarks marks
    uint8_t padding  # to a size that one instruction copies


cdef struct Edge:
    # How four luma samples' length of an edge is deblocked. The indices are not yet clipped.
    int8_t tc_index
    int8_t beta_index
    uint8_t length_p
    uint8_t length_q  # 0 if it is not filtered


cdef struct EdgeArea:
    # The edges of one direction in 16x16 luma samples: four of luma, then one of Cb and Cr.
    Edge runs[6][4]
    int marks  # a bit for each luma run that is filtered, and one for chroma


cdef enum:
    SAO_OFF
    SAO_BAND
    SAO_EDGE


cdef enum:
    SAO_OWN
    SAO_FROM_LEFT
    SAO_FROM_ABOVE


cdef struct SaoOffsets:
    int kind
    int position  # the first band, or the edge class
    int16_t offsets[4]


cdef enum:
    FIXED_SETS = 16


cdef struct AlfChoice:
    bint is_on[3]
    int filters[3]  # luma's set, where the fixed ones come first, and chroma's alternatives
    int corrections[2]  # CC-ALF's filter for Cb and Cr, from 1, or 0 for none


cdef struct AlfData:
    # The content of one adaptation parameter set.
    AlfFilterSet luma
    AlfFilter chroma[8]
    int chroma_count
    int16_t corrections[2][4][7]
    int correction_counts[2]


cdef struct LumaMapping:
    LumaMap forward
    LumaMap inverse
    int chroma_scales[16]  # by the piece of `inverse`


cdef struct ScalingMatrices:
    uint8_t values[28][64]
    uint8_t dc[14]


cdef enum:
    UNSCALED = 1 << 14


cdef struct Reference:
    PictureData* picture
    Bounds bounds  # beyond which its samples repeat
    int distance  # the current POC less its own
    bint is_long_term
    bint is_resampled
    int scales[2]
    bint is_weighted
    int weights[3]
    int offsets[3]


cdef struct Ctu:
    const SliceContext* slice  # NULL until it is coded
    int tile
    int sao_origin
    SaoOffsets sao[3]
    AlfChoice alf
    int64_t bits


cdef struct PictureContext:
    SequenceParameters sequence
    PictureParameters parameters
    uint32_t tools  # a bit for each research tool that is on
    PictureData* data
    int ctu_columns
    int ctu_rows
    Ctu* ctus
    int cells_per_row
    Cell* cells[2]  # of luma and chroma
    Motion* motion  # by cell, but only along the last row and column of each CU
    AffineModel* affine_models  # by the 8x8 block in which a CU starts
    int areas_per_row
    EdgeArea* edges[2]  # horizontal and vertical
    KeptSamples* kept  # NULL unless a decoder is to keep the prediction and the levels


cdef struct SliceContext:
    PictureContext* picture
    const SequenceParameters* sequence
    SliceParameters parameters
    Reference references[2][MAX_REFERENCES]
    int reference_counts[2]
    PictureData* collocated  # NULL without temporal candidates
    bint is_low_delay  # NoBackwardPredFlag
    int symmetric_references[2]  # UNUSED if there are none
    const LumaMapping* mapping  # NULL if the slice does without, as are the others
    const ScalingMatrices* matrices
    const AlfData* luma_filters[8]
    int luma_filter_count
    const AlfData* chroma_filters
    const AlfData* corrections[2]
    SliceTools tools


cdef inline bint is_on(const SliceContext* context, int tool) noexcept nogil:
    """Whether a research tool is on. The standard's tools have their flags in the headers."""
    return context.picture.tools >> tool & 1


cdef inline int cell_index(const PictureContext* picture, int x, int y) noexcept nogil:
    return (y >> 2) * picture.cells_per_row + (x >> 2)


cdef inline const Cell* luma_cell(const PictureContext* picture, int x, int y) noexcept nogil:
    return &picture.cells[0][cell_index(picture, x, y)]


cdef inline const Cell* central_luma(const PictureContext* picture, Block block) noexcept nogil:
    """The luma that a block of a chroma tree takes its mode and QP from."""
    return luma_cell(picture, block.x + block.width // 2, block.y + block.height // 2)


cdef inline AffineModel* affine_model_at(
    const PictureContext* picture, int x, int y
) noexcept nogil:
    return &picture.affine_models[(y >> 3) * (picture.cells_per_row >> 1) + (x >> 3)]


cdef inline Ctu* ctu_at(const PictureContext* picture, int x, int y) noexcept nogil:
    cdef int shift = picture.sequence.log2_ctu_size
    return &picture.ctus[(y >> shift) * picture.ctu_columns + (x >> shift)]


cdef inline int ctu_size(const SliceContext* context) noexcept nogil:
    return 1 << context.sequence.log2_ctu_size


cdef inline bint starts_ctu(const SliceContext* context, int position) noexcept nogil:
    return position & (ctu_size(context) - 1) == 0


cdef inline bint has_chroma(const SliceContext* context, const CodingUnit* cu) noexcept nogil:
    return cu.tree != LUMA_TREE and context.picture.data.component_count > 1


cdef inline bint has_dual_tree(const SliceContext* context) noexcept nogil:
    return (
        context.parameters.slice_type == I_SLICE and context.sequence.sps_qtbtt_dual_tree_intra_flag
    )


cdef inline int list_count(const SliceContext* context) noexcept nogil:
    cdef int slice_type = context.parameters.slice_type
    return <int>(slice_type != I_SLICE) + <int>(slice_type == B_SLICE)


cdef inline const Reference* reference_of(
    const SliceContext* context, const Motion* motion, int side
) noexcept nogil:
    return &context.references[side][motion.references[side]]


cdef inline const PictureData* picture_of(
    const SliceContext* context, const Motion* motion, int side
) noexcept nogil:
    return reference_of(context, motion, side).picture if uses_list(motion, side) else NULL


cdef inline int qp_depth_offset(const SliceContext* context) noexcept nogil:
    """QpBdOffset"""
    return 6 * (context.sequence.bit_depth - 8)
