"""The syntax of the sequence parameter set (7.3.2.4, 7.3.2.22)."""

from viewlab.codecs.common.coder import Coder, Fields, read_rbsp, write_rbsp
from viewlab.codecs.vvc.syntax.buffering import code_dpb_parameters
from viewlab.codecs.vvc.syntax.chroma_qp import ChromaQpMapping, code_chroma_qp_mapping
from viewlab.codecs.vvc.syntax.deblocking import Ladf, code_ladf
from viewlab.codecs.vvc.syntax.elements import ctus_covering
from viewlab.codecs.vvc.syntax.extension import SIGNATURE, code_research_tools
from viewlab.codecs.vvc.syntax.list_structs import ListStruct, code_list_struct
from viewlab.codecs.vvc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.vvc.syntax.partitioning import code_partition_constraints
from viewlab.codecs.vvc.syntax.profile import code_profile_tier_level
from viewlab.codecs.vvc.syntax.sps import (
    MAX_MERGE_CANDIDATES,
    MAX_SUBBLOCK_MERGE_CANDIDATES,
    RangeExtension,
    Sps,
)
from viewlab.codecs.vvc.syntax.subpictures import SubpictureInfo, code_subpicture_info
from viewlab.codecs.vvc.syntax.timing import (
    GeneralTiming,
    code_general_timing,
    code_sublayer_timing,
)
from viewlab.codecs.vvc.syntax.virtual_boundaries import code_virtual_boundaries
from viewlab.codecs.vvc.syntax.vui import Vui, code_vui_payload
from viewlab.codecs.vvc.syntax.windows import code_conformance_window
from viewlab.video.frame import MAX_SIDE

_MAX_LIST_STRUCTS = 64
_CHROMA_420, _CHROMA_444 = 1, 3


def read_sps(rbsp: bytes) -> Sps:
    return read_rbsp(code_sps, Sps(), rbsp)


def write_sps(sps: Sps) -> bytes:
    return write_rbsp(code_sps, sps)


def code_sps(coder: Coder, sps: Sps) -> None:
    fields = Fields(coder, sps)
    _code_format(coder, fields, sps)
    _code_header_layout(fields, sps)
    if sps.sps_ptl_dpb_hrd_params_present_flag:
        highest = sps.sps_max_sublayers_minus1
        for_each = fields.flag_if(highest > 0, "sps_sublayer_dpb_params_flag")
        code_dpb_parameters(coder, sps.dpb_parameters, highest, for_each_sublayer=for_each)
    _code_partitioning(coder, fields, sps)
    _code_transforms(fields, sps)
    if sps.has_chroma:
        _code_chroma_qp(coder, fields, sps)
    fields.flag("sps_sao_enabled_flag")
    has_alf = fields.flag("sps_alf_enabled_flag")
    fields.flag_if(has_alf and sps.has_chroma, "sps_ccalf_enabled_flag")
    fields.flag("sps_lmcs_enabled_flag")
    _code_references(coder, fields, sps)
    _code_motion_tools(fields)
    _code_merge_tools(fields, sps)
    _code_intra_tools(fields, sps)
    sps.ladf = coder.optional("sps_ladf_enabled_flag", sps.ladf, Ladf)
    if sps.ladf:
        code_ladf(coder, sps.ladf)
    _code_quantisation(fields, sps)
    if fields.flag("sps_virtual_boundaries_enabled_flag"):
        sps.virtual_boundaries = code_virtual_boundaries(
            coder, "sps", sps.virtual_boundaries, sps.max_size, 1 << sps.log2_ctu_size
        )
    _code_presentation(coder, fields, sps)
    if fields.flag("sps_extension_flag"):
        _code_extensions(coder, fields, sps)


def _code_format(coder: Coder, fields: Fields, sps: Sps) -> None:
    fields.u("sps_seq_parameter_set_id", 4)
    fields.u("sps_video_parameter_set_id", 4)
    fields.u("sps_max_sublayers_minus1", 3, 0, MAX_SUB_LAYERS - 1)
    fields.u("sps_chroma_format_idc", 2)
    fields.u("sps_log2_ctu_size_minus5", 2, 0, 2)
    if fields.flag("sps_ptl_dpb_hrd_params_present_flag"):
        code_profile_tier_level(coder, sps.profile_tier_level, sps.sps_max_sublayers_minus1)
    fields.flag("sps_gdr_enabled_flag")
    resamples = fields.flag("sps_ref_pic_resampling_enabled_flag")
    fields.flag_if(resamples, "sps_res_change_in_clvs_allowed_flag")
    fields.ue("sps_pic_width_max_in_luma_samples", 1, MAX_SIDE)
    fields.ue("sps_pic_height_max_in_luma_samples", 1, MAX_SIDE)
    sps.conformance_window = code_conformance_window(coder, "sps", sps.conformance_window)
    info = coder.optional("sps_subpic_info_present_flag", sps.subpicture_info, SubpictureInfo)
    if info:
        columns, rows = (ctus_covering(side, sps.log2_ctu_size) for side in sps.max_size)
        code_subpicture_info(coder, info, columns, rows)
    sps.subpicture_info = info
    fields.ue("sps_bitdepth_minus8", 0, 8)


def _code_header_layout(fields: Fields, sps: Sps) -> None:
    fields.flag("sps_entropy_coding_sync_enabled_flag")
    fields.flag("sps_entry_point_offsets_present_flag")
    fields.u("sps_log2_max_pic_order_cnt_lsb_minus4", 4, 0, 12)
    has_cycle = fields.flag("sps_poc_msb_cycle_flag")
    fields.ue_if(has_cycle, "sps_poc_msb_cycle_len_minus1", 0, 31 - sps.poc_lsb_bits)
    fields.u_list("sps_extra_ph_bit_present_flag", 8 * fields.u("sps_num_extra_ph_bytes", 2), 1)
    fields.u_list("sps_extra_sh_bit_present_flag", 8 * fields.u("sps_num_extra_sh_bytes", 2), 1)


def _code_partitioning(coder: Coder, fields: Fields, sps: Sps) -> None:
    fields.ue("sps_log2_min_luma_coding_block_size_minus2", 0, min(6, sps.log2_ctu_size) - 2)
    fields.flag("sps_partition_constraints_override_enabled_flag")
    sizes = sps.log2_min_cb_size, sps.log2_ctu_size
    code_partition_constraints(coder, sps.intra_slice_luma, "sps", "intra_slice_luma", *sizes)
    if fields.flag_if(sps.has_chroma, "sps_qtbtt_dual_tree_intra_flag"):
        code_partition_constraints(
            coder, sps.intra_slice_chroma, "sps", "intra_slice_chroma", *sizes
        )
    code_partition_constraints(coder, sps.inter_slice, "sps", "inter_slice", *sizes)


def _code_transforms(fields: Fields, sps: Sps) -> None:
    fields.flag_if(sps.log2_ctu_size > 5, "sps_max_luma_transform_size_64_flag")
    may_skip = fields.flag("sps_transform_skip_enabled_flag")
    fields.ue_if(may_skip, "sps_log2_transform_skip_max_size_minus2", 0, 3)
    fields.flag_if(may_skip, "sps_bdpcm_enabled_flag")
    has_mts = fields.flag("sps_mts_enabled_flag")
    fields.flag_if(has_mts, "sps_explicit_mts_intra_enabled_flag")
    fields.flag_if(has_mts, "sps_explicit_mts_inter_enabled_flag")
    fields.flag("sps_lfnst_enabled_flag")


def _code_chroma_qp(coder: Coder, fields: Fields, sps: Sps) -> None:
    has_joint = fields.flag("sps_joint_cbcr_enabled_flag")
    count = 1 if fields.flag("sps_same_qp_table_for_chroma_flag") else 2 + has_joint
    for each in coder.repeat("chroma_qp_mappings", sps.chroma_qp_mappings, count, ChromaQpMapping):
        code_chroma_qp_mapping(coder, each, sps.qp_bd_offset)


def _code_references(coder: Coder, fields: Fields, sps: Sps) -> None:
    fields.flag("sps_weighted_pred_flag")
    fields.flag("sps_weighted_bipred_flag")
    fields.flag("sps_long_term_ref_pics_flag")
    fields.flag_if(sps.sps_video_parameter_set_id > 0, "sps_inter_layer_prediction_enabled_flag")
    fields.flag("sps_idr_rpl_present_flag")
    are_same = fields.flag("sps_rpl1_same_as_rpl0_flag")
    for structs in sps.list_structs[: 1 if are_same else 2]:
        count = coder.ue("sps_num_ref_pic_lists", len(structs), 0, _MAX_LIST_STRUCTS)
        for struct in coder.repeat("list_structs", structs, count, ListStruct):
            code_list_struct(coder, struct, sps.list_rules, is_in_sps=True)
    if are_same:
        fields.infer("list_structs", [sps.list_structs[0]] * 2)


def _code_motion_tools(fields: Fields) -> None:
    fields.flag("sps_ref_wraparound_enabled_flag")
    fields.flag_if(fields.flag("sps_temporal_mvp_enabled_flag"), "sps_sbtmvp_enabled_flag")
    fields.flag("sps_amvr_enabled_flag")
    fields.flag_if(fields.flag("sps_bdof_enabled_flag"), "sps_bdof_control_present_in_ph_flag")
    fields.flag("sps_smvd_enabled_flag")
    fields.flag_if(fields.flag("sps_dmvr_enabled_flag"), "sps_dmvr_control_present_in_ph_flag")
    fields.flag_if(fields.flag("sps_mmvd_enabled_flag"), "sps_mmvd_fullpel_only_enabled_flag")


def _code_merge_tools(fields: Fields, sps: Sps) -> None:
    fields.ue("sps_six_minus_max_num_merge_cand", 0, MAX_MERGE_CANDIDATES - 1)
    fields.flag("sps_sbt_enabled_flag")
    has_affine = fields.flag("sps_affine_enabled_flag")
    most_unused = MAX_SUBBLOCK_MERGE_CANDIDATES - sps.sps_sbtmvp_enabled_flag
    fields.ue_if(has_affine, "sps_five_minus_max_num_subblock_merge_cand", 0, most_unused)
    fields.flag_if(has_affine, "sps_6param_affine_enabled_flag")
    fields.flag_if(has_affine and sps.sps_amvr_enabled_flag, "sps_affine_amvr_enabled_flag")
    has_prof = fields.flag_if(has_affine, "sps_affine_prof_enabled_flag")
    fields.flag_if(has_prof, "sps_prof_control_present_in_ph_flag")
    fields.flag("sps_bcw_enabled_flag")
    fields.flag("sps_ciip_enabled_flag")
    spare = sps.max_num_merge_cand - 2
    has_gpm = fields.flag_if(spare >= 0, "sps_gpm_enabled_flag")
    fields.ue_if(has_gpm and spare > 0, "sps_max_num_merge_cand_minus_max_num_gpm_cand", 0, spare)
    fields.ue("sps_log2_parallel_merge_level_minus2", 0, sps.log2_ctu_size - 2)


def _code_intra_tools(fields: Fields, sps: Sps) -> None:
    fields.flag("sps_isp_enabled_flag")
    fields.flag("sps_mrl_enabled_flag")
    fields.flag("sps_mip_enabled_flag")
    fields.flag_if(sps.has_chroma, "sps_cclm_enabled_flag")
    is_420 = sps.sps_chroma_format_idc == _CHROMA_420
    fields.flag_if(is_420, "sps_chroma_horizontal_collocated_flag", True)
    fields.flag_if(is_420, "sps_chroma_vertical_collocated_flag", True)
    has_palette = fields.flag("sps_palette_enabled_flag")
    is_444 = sps.sps_chroma_format_idc == _CHROMA_444
    fields.flag_if(is_444 and not sps.sps_max_luma_transform_size_64_flag, "sps_act_enabled_flag")
    fields.ue_if(has_palette or sps.sps_transform_skip_enabled_flag, "sps_min_qp_prime_ts", 0, 8)
    has_ibc = fields.flag("sps_ibc_enabled_flag")
    fields.ue_if(has_ibc, "sps_six_minus_max_num_ibc_merge_cand", 0, MAX_MERGE_CANDIDATES - 1)


def _code_quantisation(fields: Fields, sps: Sps) -> None:
    has_lists = fields.flag("sps_explicit_scaling_list_enabled_flag")
    fields.flag_if(
        has_lists and sps.sps_lfnst_enabled_flag, "sps_scaling_matrix_for_lfnst_disabled_flag"
    )
    is_for_one_space = fields.flag_if(
        has_lists and sps.sps_act_enabled_flag,
        "sps_scaling_matrix_for_alternative_colour_space_disabled_flag",
    )
    fields.flag_if(is_for_one_space, "sps_scaling_matrix_designated_colour_space_flag")
    fields.flag("sps_dep_quant_enabled_flag")
    fields.flag("sps_sign_data_hiding_enabled_flag")


def _code_presentation(coder: Coder, fields: Fields, sps: Sps) -> None:
    if sps.sps_ptl_dpb_hrd_params_present_flag:
        sps.timing = coder.optional("sps_timing_hrd_params_present_flag", sps.timing, GeneralTiming)
        if sps.timing:
            code_general_timing(coder, sps.timing)
            highest = sps.sps_max_sublayers_minus1
            for_each = fields.flag_if(highest > 0, "sps_sublayer_cpb_params_present_flag")
            count = highest + 1 if for_each else 1
            code_sublayer_timing(coder, sps.sublayer_timing, count, sps.timing)
    fields.flag("sps_field_seq_flag")
    sps.vui = coder.optional("sps_vui_parameters_present_flag", sps.vui, Vui)
    if sps.vui:
        code_vui_payload(coder, sps.vui)


def _code_extensions(coder: Coder, fields: Fields, sps: Sps) -> None:
    sps.range_extension = coder.optional(
        "sps_range_extension_flag", sps.range_extension, RangeExtension
    )
    fields.u("sps_extension_7bits", 7)
    if sps.range_extension:
        tools = Fields(coder, sps.range_extension)
        tools.flag("sps_extended_precision_flag")
        tools.flag_if(
            sps.sps_transform_skip_enabled_flag, "sps_ts_residual_coding_rice_present_in_sh_flag"
        )
        tools.flag("sps_rrc_rice_extension_flag")
        tools.flag("sps_persistent_rice_adaptation_enabled_flag")
        tools.flag("sps_reverse_last_sig_coeff_enabled_flag")
    if sps.sps_extension_7bits == SIGNATURE:
        sps.research_tools, sps.loop_filter = code_research_tools(
            coder, sps.research_tools, sps.loop_filter
        )
    elif sps.sps_extension_7bits:
        name = "sps_extension_data_flag"
        sps.sps_extension_data_flag = coder.extension_data(name, sps.sps_extension_data_flag)
