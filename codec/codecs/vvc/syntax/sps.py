"""The sequence parameter set, and the values that follow from it alone (7.4.3.4)."""

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from viewlab.codecs.common.coder import RawBits
from viewlab.codecs.common.user_filter.syntax import NamedFilter
from viewlab.codecs.vvc.syntax.buffering import DpbLimits
from viewlab.codecs.vvc.syntax.chroma_qp import ChromaQpMapping
from viewlab.codecs.vvc.syntax.deblocking import Ladf
from viewlab.codecs.vvc.syntax.list_structs import ListRules, ListStruct
from viewlab.codecs.vvc.syntax.partitioning import PartitionConstraints
from viewlab.codecs.vvc.syntax.profile import ProfileTierLevel
from viewlab.codecs.vvc.syntax.subpictures import SubpictureInfo
from viewlab.codecs.vvc.syntax.timing import GeneralTiming, SublayerTiming, picture_rate
from viewlab.codecs.vvc.syntax.virtual_boundaries import VirtualBoundaries
from viewlab.codecs.vvc.syntax.vui import Vui
from viewlab.codecs.vvc.syntax.windows import Window

MAX_MERGE_CANDIDATES = 6
MAX_SUBBLOCK_MERGE_CANDIDATES = 5


@dataclass(slots=True)
class RangeExtension:
    sps_extended_precision_flag: bool = False
    sps_ts_residual_coding_rice_present_in_sh_flag: bool = False
    sps_rrc_rice_extension_flag: bool = False
    sps_persistent_rice_adaptation_enabled_flag: bool = False
    sps_reverse_last_sig_coeff_enabled_flag: bool = False


@dataclass
class Sps:
    """None means absent. Tables are derived once, so do not change a set in use."""

    sps_seq_parameter_set_id: int = 0
    sps_video_parameter_set_id: int = 0
    sps_max_sublayers_minus1: int = 0
    sps_chroma_format_idc: int = 1
    sps_log2_ctu_size_minus5: int = 2
    sps_ptl_dpb_hrd_params_present_flag: bool = True
    profile_tier_level: ProfileTierLevel = field(default_factory=ProfileTierLevel)
    sps_gdr_enabled_flag: bool = False
    sps_ref_pic_resampling_enabled_flag: bool = False
    sps_res_change_in_clvs_allowed_flag: bool = False
    sps_pic_width_max_in_luma_samples: int = 0
    sps_pic_height_max_in_luma_samples: int = 0
    conformance_window: Window | None = None
    subpicture_info: SubpictureInfo | None = None
    sps_bitdepth_minus8: int = 0
    sps_entropy_coding_sync_enabled_flag: bool = False
    sps_entry_point_offsets_present_flag: bool = False
    sps_log2_max_pic_order_cnt_lsb_minus4: int = 4
    sps_poc_msb_cycle_flag: bool = False
    sps_poc_msb_cycle_len_minus1: int = 0
    sps_num_extra_ph_bytes: int = 0
    sps_extra_ph_bit_present_flag: list[int] = field(default_factory=list)
    sps_num_extra_sh_bytes: int = 0
    sps_extra_sh_bit_present_flag: list[int] = field(default_factory=list)
    sps_sublayer_dpb_params_flag: bool = False
    dpb_parameters: list[DpbLimits] = field(default_factory=lambda: [DpbLimits()])

    sps_log2_min_luma_coding_block_size_minus2: int = 0
    sps_partition_constraints_override_enabled_flag: bool = False
    intra_slice_luma: PartitionConstraints = field(default_factory=PartitionConstraints)
    sps_qtbtt_dual_tree_intra_flag: bool = False
    intra_slice_chroma: PartitionConstraints = field(default_factory=PartitionConstraints)
    inter_slice: PartitionConstraints = field(default_factory=PartitionConstraints)

    sps_max_luma_transform_size_64_flag: bool = False
    sps_transform_skip_enabled_flag: bool = False
    sps_log2_transform_skip_max_size_minus2: int = 0
    sps_bdpcm_enabled_flag: bool = False
    sps_mts_enabled_flag: bool = False
    sps_explicit_mts_intra_enabled_flag: bool = False
    sps_explicit_mts_inter_enabled_flag: bool = False
    sps_lfnst_enabled_flag: bool = False
    sps_joint_cbcr_enabled_flag: bool = False
    sps_same_qp_table_for_chroma_flag: bool = True
    chroma_qp_mappings: list[ChromaQpMapping] = field(default_factory=lambda: [ChromaQpMapping()])
    sps_sao_enabled_flag: bool = False
    sps_alf_enabled_flag: bool = False
    sps_ccalf_enabled_flag: bool = False
    sps_lmcs_enabled_flag: bool = False

    sps_weighted_pred_flag: bool = False
    sps_weighted_bipred_flag: bool = False
    sps_long_term_ref_pics_flag: bool = False
    sps_inter_layer_prediction_enabled_flag: bool = False
    sps_idr_rpl_present_flag: bool = False
    sps_rpl1_same_as_rpl0_flag: bool = False
    list_structs: list[list[ListStruct]] = field(default_factory=lambda: [[], []])

    sps_ref_wraparound_enabled_flag: bool = False
    sps_temporal_mvp_enabled_flag: bool = False
    sps_sbtmvp_enabled_flag: bool = False
    sps_amvr_enabled_flag: bool = False
    sps_bdof_enabled_flag: bool = False
    sps_bdof_control_present_in_ph_flag: bool = False
    sps_smvd_enabled_flag: bool = False
    sps_dmvr_enabled_flag: bool = False
    sps_dmvr_control_present_in_ph_flag: bool = False
    sps_mmvd_enabled_flag: bool = False
    sps_mmvd_fullpel_only_enabled_flag: bool = False
    sps_six_minus_max_num_merge_cand: int = 0
    sps_sbt_enabled_flag: bool = False
    sps_affine_enabled_flag: bool = False
    sps_five_minus_max_num_subblock_merge_cand: int = 0
    sps_6param_affine_enabled_flag: bool = False
    sps_affine_amvr_enabled_flag: bool = False
    sps_affine_prof_enabled_flag: bool = False
    sps_prof_control_present_in_ph_flag: bool = False
    sps_bcw_enabled_flag: bool = False
    sps_ciip_enabled_flag: bool = False
    sps_gpm_enabled_flag: bool = False
    sps_max_num_merge_cand_minus_max_num_gpm_cand: int = 0
    sps_log2_parallel_merge_level_minus2: int = 0

    sps_isp_enabled_flag: bool = False
    sps_mrl_enabled_flag: bool = False
    sps_mip_enabled_flag: bool = False
    sps_cclm_enabled_flag: bool = False
    sps_chroma_horizontal_collocated_flag: bool = True
    sps_chroma_vertical_collocated_flag: bool = True
    sps_palette_enabled_flag: bool = False
    sps_act_enabled_flag: bool = False
    sps_min_qp_prime_ts: int = 0
    sps_ibc_enabled_flag: bool = False
    sps_six_minus_max_num_ibc_merge_cand: int = 0

    ladf: Ladf | None = None
    sps_explicit_scaling_list_enabled_flag: bool = False
    sps_scaling_matrix_for_lfnst_disabled_flag: bool = False
    sps_scaling_matrix_for_alternative_colour_space_disabled_flag: bool = False
    sps_scaling_matrix_designated_colour_space_flag: bool = False
    sps_dep_quant_enabled_flag: bool = False
    sps_sign_data_hiding_enabled_flag: bool = False
    sps_virtual_boundaries_enabled_flag: bool = False
    virtual_boundaries: VirtualBoundaries | None = None

    timing: GeneralTiming | None = None
    sps_sublayer_cpb_params_present_flag: bool = False
    sublayer_timing: list[SublayerTiming] = field(default_factory=lambda: [SublayerTiming()])
    sps_field_seq_flag: bool = False
    vui: Vui | None = None
    sps_extension_flag: bool = False
    range_extension: RangeExtension | None = None
    sps_extension_7bits: int = 0
    research_tools: list[str] = field(default_factory=list)  # from viewlab's extension
    loop_filter: NamedFilter | None = None  # likewise
    sps_extension_data_flag: RawBits = field(default=RawBits())

    @property
    def has_chroma(self) -> bool:
        return self.sps_chroma_format_idc != 0

    @property
    def bit_depth(self) -> int:
        return self.sps_bitdepth_minus8 + 8

    @property
    def qp_bd_offset(self) -> int:
        return 6 * self.sps_bitdepth_minus8

    @property
    def max_size(self) -> tuple[int, int]:
        return self.sps_pic_width_max_in_luma_samples, self.sps_pic_height_max_in_luma_samples

    @property
    def log2_ctu_size(self) -> int:
        return self.sps_log2_ctu_size_minus5 + 5

    @property
    def log2_min_cb_size(self) -> int:
        return self.sps_log2_min_luma_coding_block_size_minus2 + 2

    @property
    def poc_lsb_bits(self) -> int:
        return self.sps_log2_max_pic_order_cnt_lsb_minus4 + 4

    @property
    def max_num_merge_cand(self) -> int:
        return MAX_MERGE_CANDIDATES - self.sps_six_minus_max_num_merge_cand

    @property
    def max_num_gpm_merge_cand(self) -> int:
        if not self.sps_gpm_enabled_flag:
            return 0
        return self.max_num_merge_cand - self.sps_max_num_merge_cand_minus_max_num_gpm_cand

    @property
    def max_num_ibc_merge_cand(self) -> int:
        if not self.sps_ibc_enabled_flag:
            return 0
        return MAX_MERGE_CANDIDATES - self.sps_six_minus_max_num_ibc_merge_cand

    @property
    def list_rules(self) -> ListRules:
        return ListRules(
            has_long_term=self.sps_long_term_ref_pics_flag,
            has_other_layers=self.sps_inter_layer_prediction_enabled_flag,
            may_repeat=self.sps_weighted_pred_flag or self.sps_weighted_bipred_flag,
            poc_lsb_bits=self.poc_lsb_bits,
        )

    @cached_property
    def chroma_qp_tables(self) -> list[list[int]]:
        """ChromaQpTable for Cb, Cr and joint residuals, each indexed by QP + QpBdOffset."""
        tables = [mapping.table(self.qp_bd_offset) for mapping in self.chroma_qp_mappings]
        return tables + [tables[0]] * (3 - len(tables))

    def dpb_limits(self, highest_temporal_id: int) -> DpbLimits:
        return self.dpb_parameters[min(highest_temporal_id, len(self.dpb_parameters) - 1)]

    def fps(self, highest_temporal_id: int) -> Fraction | None:
        sublayer = self.sublayer_timing[min(highest_temporal_id, len(self.sublayer_timing) - 1)]
        return picture_rate(self.timing, sublayer) if self.timing else None
