# The header values that the block level needs. Python passes them as dictionaries.


cdef struct PictureParameters:
    int disparity_source
    int wraparound_offset
    int bit_depth_luma
    int bit_depth_chroma
    int log2_ctu_size
    int log2_min_cu_size
    int log2_min_tu_size
    int log2_max_tu_size
    int max_transform_hierarchy_depth_inter
    int max_transform_hierarchy_depth_intra
    bint amp_enabled_flag
    bint strong_intra_smoothing_enabled_flag
    bint pcm_enabled_flag
    int pcm_bit_depth_luma
    int pcm_bit_depth_chroma
    int log2_min_pcm_size
    int log2_max_pcm_size
    bint pcm_loop_filter_disabled_flag
    bint sign_data_hiding_enabled_flag
    bint constrained_intra_pred_flag
    bint transform_skip_enabled_flag
    bint cu_qp_delta_enabled_flag
    int log2_quantization_group_size
    int pps_cb_qp_offset
    int pps_cr_qp_offset
    bint transquant_bypass_enabled_flag
    bint entropy_coding_sync_enabled_flag
    bint loop_filter_across_tiles_enabled_flag
    int log2_parallel_merge_level


cdef struct SliceParameters:
    int slice_segment_address
    bint dependent_slice_segment_flag
    int slice_type
    int slice_qp
    int slice_cb_qp_offset
    int slice_cr_qp_offset
    bint slice_sao_luma_flag
    bint slice_sao_chroma_flag
    bint slice_temporal_mvp_enabled_flag
    bint collocated_from_l0_flag
    int collocated_ref_idx
    bint mvd_l1_zero_flag
    bint cabac_init_flag
    int max_num_merge_cand
    bint weighted_prediction
    int luma_log2_weight_denom
    int chroma_log2_weight_denom
    bint slice_deblocking_filter_disabled_flag
    int slice_beta_offset_div2
    int slice_tc_offset_div2
    bint slice_loop_filter_across_slices_enabled_flag
    bint slice_ic_enabled_flag
    bint slice_ic_disabled_merge_zero_idx_flag
    int global_disparity_x
    int global_disparity_y
    long long base_depth_scale
    long long base_depth_offset
    long long own_depth_scale
    long long own_depth_offset
