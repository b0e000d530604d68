"""The encoder's shortcuts. viewlab.settings.search describes each."""


cdef struct Effort:
    int range
    int disparity_range
    int wide_search_size
    int grid_search_size
    int fraction_rounds
    int bi_rounds
    bint bi_all_references
    int reference_margin
    int skip_trials
    int merge_trials
    int merge_margin
    int layer_tool_trials
    int motion_trials
    int partition_trials
    int partition_margin
    int smallest_partitioned_size
    bint amp_search
    int affine_size
    int affine_rounds
    int motion_floor
    int partition_floor
    int split_floor
    int skip_floor_gain
    int intra_floor
    int intra_margin
    int intra_step
    int intra_trials_small
    int intra_trials_large
    int intra_trial_margin
    int chroma_trials
    int intra_transform_depth
    int inter_transform_depth
    int transform_split_floor
    int intra_split_floor
    int split_patience
    bint inter_transform_skip
    int depth_partition_size
    int offset_rounds
    int segment_dc_trials
    int wedgelet_trials
    int wedgelet_floor
    int depth_transform_floor
    int render_margin
