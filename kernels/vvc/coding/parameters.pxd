# The header values that the block level needs. Python checks them, and passes dictionaries.


cdef enum:
    B_SLICE
    P_SLICE
    I_SLICE


cdef enum:
    MAX_REFERENCES = 15
    MAX_MERGE_CANDIDATES = 6
    MAX_QP = 63
    QP_COUNT = 76  # at 10 bits


cdef struct SplitLimits:
    int min_quad_size
    int max_binary_size
    int max_ternary_size
    int max_depth


cdef struct SequenceParameters:
    int bit_depth
    int log2_ctu_size
    int min_cu_size
    int max_tb_size
    int max_skipped_size  # MaxTsSize, or 0 without transform skip
    int min_skipped_qp  # QpPrimeTsMin
    int chroma_qp_tables[3][QP_COUNT]  # by QP + QpBdOffset
    int max_num_merge_cand
    int max_num_gpm_merge_cand
    int max_num_ibc_merge_cand
    int log2_parallel_merge_level
    int ladf_intervals  # 0 without luma-adaptive deblocking
    int ladf_lower_bounds[5]
    int ladf_qp_offsets[5]
    bint sps_entropy_coding_sync_enabled_flag
    bint sps_qtbtt_dual_tree_intra_flag
    bint sps_bdpcm_enabled_flag
    bint sps_mts_enabled_flag
    bint sps_explicit_mts_intra_enabled_flag
    bint sps_explicit_mts_inter_enabled_flag
    bint sps_lfnst_enabled_flag
    bint sps_joint_cbcr_enabled_flag
    bint sps_sao_enabled_flag
    bint sps_alf_enabled_flag
    bint sps_sbtmvp_enabled_flag
    bint sps_amvr_enabled_flag
    bint sps_smvd_enabled_flag
    bint sps_mmvd_enabled_flag
    bint sps_sbt_enabled_flag
    bint sps_affine_enabled_flag
    bint sps_6param_affine_enabled_flag
    bint sps_affine_amvr_enabled_flag
    bint sps_bcw_enabled_flag
    bint sps_ciip_enabled_flag
    bint sps_gpm_enabled_flag
    bint sps_isp_enabled_flag
    bint sps_mrl_enabled_flag
    bint sps_mip_enabled_flag
    bint sps_cclm_enabled_flag
    bint sps_chroma_horizontal_collocated_flag
    bint sps_chroma_vertical_collocated_flag
    bint sps_ibc_enabled_flag
    bint sps_scaling_matrix_for_lfnst_disabled_flag


cdef struct PictureParameters:
    int poc
    int wraparound_offset  # in luma samples, or 0
    int chroma_qp_offset_count
    int chroma_qp_offset_lists[3][6]
    int virtual_boundaries[2][3]  # the y of horizontal and the x of vertical ones, or -1
    int max_num_subblock_merge_cand
    bint pps_cu_qp_delta_enabled_flag
    bint pps_loop_filter_across_tiles_enabled_flag
    bint pps_loop_filter_across_slices_enabled_flag
    bint ph_chroma_residual_scale_flag
    bint ph_temporal_mvp_enabled_flag
    bint ph_mmvd_fullpel_only_flag
    bint ph_mvd_l1_zero_flag
    bint ph_bdof_disabled_flag
    bint ph_dmvr_disabled_flag
    bint ph_prof_disabled_flag
    bint ph_joint_cbcr_sign_flag


cdef struct SliceParameters:
    int slice_type
    int qp
    int chroma_qp_offsets[3]  # the PPS's and the slice's together
    int qp_subdivision  # CuQpDeltaSubdiv
    int chroma_qp_subdivision
    SplitLimits split_limits[2]  # of luma, and of a chroma tree
    int subpicture
    Bounds subpicture_bounds  # the picture's, unless the subpicture is treated as one
    bint filters_across_subpicture
    int log2_weight_denominators[2]
    int beta_offsets[3]  # already doubled
    int tc_offsets[3]
    bint uses_sao[2]
    bint uses_alf[3]
    bint sh_cabac_init_flag
    bint sh_collocated_from_l0_flag
    int sh_collocated_ref_idx
    bint sh_cu_chroma_qp_offset_enabled_flag
    bint sh_deblocking_filter_disabled_flag
    bint sh_dep_quant_used_flag
    bint sh_sign_data_hiding_used_flag
    bint sh_ts_residual_coding_disabled_flag
