# What 3D-HEVC (H.265 Annex I) adds to a CU, a slice and a picture.


cdef enum:
    MAX_REFERENCES = 16
    DEPTH_LEVELS = 256


cdef enum:
    # How an intra part of a depth map is cut into two flat segments.
    NO_SHAPE
    WEDGELET
    CONTOUR


cdef enum:
    # One more than skip_intra_mode_idx.
    NO_INTRA_SKIP
    REPEAT_ROW_ABOVE
    REPEAT_LEFT_COLUMN
    FILL_FROM_LEFT
    FILL_FROM_ABOVE


cdef struct ReferenceView:
    # A view that the picture may predict from.
    const PictureData* picture  # of this instant, and of this picture's kind
    const PictureData* depth  # NULL unless a tool reads it
    int64_t scale  # with `offset`, the line from a depth sample to a vector into this view
    int64_t offset
    int earlier_count
    const PictureData* earlier[MAX_REFERENCES]  # those that `picture` may itself refer to


cdef struct AnnexCu:
    const ReferenceView* view  # where its disparity vector points, or NULL
    uint8_t residual_weight  # iv_res_pred_weight_idx
    uint8_t compensates_illumination
    uint8_t has_depth_partitions
    uint8_t is_dc_only
    uint8_t intra_skip
    # By part, and the offsets also by segment.
    uint8_t shapes[4]
    uint16_t wedgelets[4]
    int16_t dc_offsets[4][2]


cdef struct BorrowedDisparity:
    # The disparity by which a skipped CU found its motion in another view.
    MotionVector vector
    const ReferenceView* view  # NULL for any other CU


cdef struct AnnexPicture:
    bint is_depth
    bint scales_disparities  # iv_mv_scal_enabled_flag
    int sub_block_size
    int view_count
    ReferenceView* views
    BorrowedDisparity* borrowed  # by 8x8 block; NULL in depth
    # The depth lookup table, both ways.
    int depth_count
    uint8_t depth_values[DEPTH_LEVELS]
    uint8_t depth_indices[DEPTH_LEVELS]


cdef struct AnnexSlice:
    const ReferenceView* default_view  # the lowest in the lists, or NULL
    const PictureData* disparity_pictures[2]  # where NBDV looks, or NULL
    # By list, or UNUSED: the nearest temporal reference, and the first that differs from index 0
    # in being long-term.
    int nearest_references[2]
    int other_kind_references[2]
