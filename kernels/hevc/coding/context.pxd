# What the block level knows of the picture and the slice that it is in.


cdef enum:
    SLICE_B
    SLICE_P
    SLICE_I


cdef enum:
    MAX_MERGE_CANDIDATES = 8  # the five that HEVC allows, and those that tools add


cdef enum:
    # BlockInfo.flags. The flag of a top edge is that of the left edge, doubled.
    TRANSFORM_EDGE = 1
    PREDICTION_EDGE = 4
    HAS_LUMA_LEVELS = 16
    UNFILTERED = 32
    PREDICTS_RESIDUAL = 64
    HAS_SUB_BLOCKS = 128  # the CU is affine, or merges from the sub-block list


cdef enum:
    SAO_OFF
    SAO_BAND
    SAO_EDGE


cdef enum:
    SAO_OWN
    SAO_FROM_LEFT
    SAO_FROM_ABOVE


cdef struct BlockInfo:
    # What neighbours and the loop filters need to know of a 4x4 luma block.
    uint8_t mode
    uint8_t log2_cu_size
    uint8_t partition
    uint8_t intra_mode
    int8_t qp
    uint8_t flags
    BlockMarks marks


cdef struct SaoOffsets:
    int kind
    int position  # the first band, or the edge class
    int16_t offsets[4]


cdef struct Sao:
    int origin
    SaoOffsets components[3]


cdef struct Ctu:
    int x
    int y
    int order  # its address in tile scan
    int tile
    const SliceContext* slice  # NULL until it is coded
    int bits  # what it took in the slice data, once it is decoded
    Sao sao


cdef struct PictureContext:
    PictureParameters parameters
    ToolSet tools  # those that are on, of the research tools and of 3D-HEVC's
    bint is_annex_i  # a layer of 3D-HEVC above the base
    AnnexPicture annex
    PictureData* data
    int ctu_columns
    int ctu_count
    Ctu* ctus  # in raster order
    int* raster_addresses  # by order
    int blocks_per_row
    BlockInfo* blocks
    Motion* motion
    AffineModel* affine_models  # with `affine`: each CU's, at its first 8x8 block
    const uint8_t* scaling_factors  # NULL for flat scaling
    # Other layers' pictures of this instant, or NULL.
    const PictureData* base_depth
    const PictureData* own_depth
    const PictureData* own_texture


cdef struct SliceContext:
    # Nearly every block-level function takes this first.
    PictureContext* picture
    SliceParameters parameters
    int first_order
    int reference_counts[2]
    ReferenceEntry references[2][MAX_REFERENCES]
    const PictureData* collocated  # NULL without temporal candidates
    bint has_later_reference
    # The tools that act: the picture's, less those that lack the references they need.
    ToolSet acting
    SliceTools tools  # the data that they declare
    AnnexSlice annex
    # The base rules that a tool may change, each with HEVC's value.
    int merge_count  # MaxNumMergeCand
    int collocated_grid  # 16: the spacing of the stored motion that temporal candidates read
    int difference_shift  # 2: log2 of the sixteenths in one step of a coded difference
    int scaling_shift  # 2: the same for a scaled vector
    bint compares_all_candidates  # no: a spatial merge candidate is held against certain others


cdef inline bint is_on(const SliceContext* context, int tool) noexcept nogil:
    return has_tool(&context.acting, tool)


cdef inline BlockInfo* block_at(const PictureContext* picture, int x, int y) noexcept nogil:
    return &picture.blocks[(y >> 2) * picture.blocks_per_row + (x >> 2)]


cdef inline Motion* motion_at(const PictureContext* picture, int x, int y) noexcept nogil:
    return &picture.motion[(y >> 2) * picture.blocks_per_row + (x >> 2)]


cdef inline AffineModel* affine_model_at(
    const PictureContext* picture, int x, int y
) noexcept nogil:
    return &picture.affine_models[(y >> 3) * (picture.blocks_per_row >> 1) + (x >> 3)]


cdef inline Ctu* ctu_at(const PictureContext* picture, int x, int y) noexcept nogil:
    cdef int shift = picture.parameters.log2_ctu_size
    return &picture.ctus[(y >> shift) * picture.ctu_columns + (x >> shift)]


cdef inline bint is_inside(const PictureContext* picture, int x, int y) noexcept nogil:
    return (
        <unsigned>x < <unsigned>picture.data.width and <unsigned>y < <unsigned>picture.data.height
    )


cdef inline int bit_depth_of(const PictureContext* picture, int component) noexcept nogil:
    return picture.parameters.bit_depth_chroma if component else picture.parameters.bit_depth_luma


cdef inline int list_count(const SliceContext* context) noexcept nogil:
    cdef int slice_type = context.parameters.slice_type
    return 2 if slice_type == SLICE_B else slice_type == SLICE_P


cdef inline const ReferenceEntry* reference_of(
    const SliceContext* context, const Motion* motion, int list_index
) noexcept nogil:
    return &context.references[list_index][motion.references[list_index]]


cdef inline int distance_to(
    const SliceContext* context, const ReferenceEntry* reference
) noexcept nogil:
    return context.picture.data.poc - reference.picture.poc


cdef inline bint is_inter_view(
    const SliceContext* context, const ReferenceEntry* reference
) noexcept nogil:
    return reference.picture.layer != context.picture.data.layer


cdef inline bint refers_to(
    const SliceContext* context, const Motion* motion, int list_index, const ReferenceEntry* target
) noexcept nogil:
    return uses_list(motion, list_index) and (
        reference_of(context, motion, list_index).picture == target.picture
    )
