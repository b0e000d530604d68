"""The picture header, in its own NAL unit or within a slice header (7.3.2.8, 7.4.3.8)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from viewlab.codecs.common.coder import Coder, Fields, read_rbsp, write_rbsp
from viewlab.codecs.vvc.syntax.alf import AlfChoice, code_alf_choice
from viewlab.codecs.vvc.syntax.deblocking import Deblocking, code_deblocking_offsets
from viewlab.codecs.vvc.syntax.elements import MAX_QP, Affixed, code_header_extension
from viewlab.codecs.vvc.syntax.layout import PictureLayout
from viewlab.codecs.vvc.syntax.partitioning import (
    PartitionConstraints,
    Tree,
    code_partition_constraints,
)
from viewlab.codecs.vvc.syntax.pps import MAX_PPS_ID, Pps
from viewlab.codecs.vvc.syntax.reference_lists import RefPicLists, code_ref_pic_lists, empty_lists
from viewlab.codecs.vvc.syntax.sps import MAX_SUBBLOCK_MERGE_CANDIDATES, Sps
from viewlab.codecs.vvc.syntax.virtual_boundaries import VirtualBoundaries, code_virtual_boundaries
from viewlab.codecs.vvc.syntax.weights import PredWeightTable, code_pred_weight_table

Activate = Callable[[int], PictureLayout]  # from the id of a PPS


@dataclass(slots=True)
class PictureHeader:
    """Fields hold what is in effect, whether it was coded here or comes from the SPS or PPS.

    Those of a kind of slice that the picture does not allow keep their defaults.
    """

    ph_gdr_or_irap_pic_flag: bool = False
    ph_non_ref_pic_flag: bool = False
    ph_gdr_pic_flag: bool = False
    ph_inter_slice_allowed_flag: bool = False
    ph_intra_slice_allowed_flag: bool = True
    ph_pic_parameter_set_id: int = 0
    ph_pic_order_cnt_lsb: int = 0
    ph_recovery_poc_cnt: int = 0
    ph_extra_bit: list[int] = field(default_factory=list)
    ph_poc_msb_cycle_present_flag: bool = False
    ph_poc_msb_cycle_val: int = 0
    alf: AlfChoice = field(default_factory=AlfChoice)
    ph_lmcs_enabled_flag: bool = False
    ph_lmcs_aps_id: int = 0
    ph_chroma_residual_scale_flag: bool = False
    ph_explicit_scaling_list_enabled_flag: bool = False
    ph_scaling_list_aps_id: int = 0
    virtual_boundaries: VirtualBoundaries | None = None
    ph_pic_output_flag: bool = True
    ref_pic_lists: RefPicLists = field(default_factory=empty_lists)
    ph_partition_constraints_override_flag: bool = False
    intra_slice_luma: PartitionConstraints = field(default_factory=PartitionConstraints)
    intra_slice_chroma: PartitionConstraints = field(default_factory=PartitionConstraints)
    ph_cu_qp_delta_subdiv_intra_slice: int = 0
    ph_cu_chroma_qp_offset_subdiv_intra_slice: int = 0
    inter_slice: PartitionConstraints = field(default_factory=PartitionConstraints)
    ph_cu_qp_delta_subdiv_inter_slice: int = 0
    ph_cu_chroma_qp_offset_subdiv_inter_slice: int = 0
    ph_temporal_mvp_enabled_flag: bool = False
    ph_collocated_from_l0_flag: bool = True
    ph_collocated_ref_idx: int = 0
    ph_mmvd_fullpel_only_flag: bool = False
    ph_mvd_l1_zero_flag: bool = True
    ph_bdof_disabled_flag: bool = True
    ph_dmvr_disabled_flag: bool = True
    ph_prof_disabled_flag: bool = True
    pred_weight_table: PredWeightTable | None = None
    ph_qp_delta: int = 0
    ph_joint_cbcr_sign_flag: bool = False
    ph_sao_luma_enabled_flag: bool = False
    ph_sao_chroma_enabled_flag: bool = False
    ph_deblocking_params_present_flag: bool = False
    deblocking: Deblocking = field(default_factory=Deblocking)
    ph_extension_data_byte: bytes = b""
    layout: PictureLayout = field(
        init=False, compare=False, repr=False
    )  # set by reading or writing

    @property
    def max_num_subblock_merge_cand(self) -> int:
        sps = self.layout.sps
        if sps.sps_affine_enabled_flag:
            return MAX_SUBBLOCK_MERGE_CANDIDATES - sps.sps_five_minus_max_num_subblock_merge_cand
        return int(sps.sps_sbtmvp_enabled_flag and self.ph_temporal_mvp_enabled_flag)


def read_picture_header(rbsp: bytes, activate: Activate) -> PictureHeader:
    return read_rbsp(partial(code_picture_header, activate=activate), PictureHeader(), rbsp)


def write_picture_header(header: PictureHeader, layout: PictureLayout) -> bytes:
    return write_rbsp(partial(code_picture_header, activate=lambda _: layout), header)


def code_picture_header(coder: Coder, header: PictureHeader, activate: Activate) -> None:
    fields = Fields(coder, header)
    is_random_access = fields.flag("ph_gdr_or_irap_pic_flag")
    fields.flag("ph_non_ref_pic_flag")
    fields.flag_if(is_random_access, "ph_gdr_pic_flag")
    has_inter = fields.flag("ph_inter_slice_allowed_flag")
    has_intra = fields.flag_if(has_inter, "ph_intra_slice_allowed_flag", True)
    header.layout = activate(fields.ue("ph_pic_parameter_set_id", 0, MAX_PPS_ID))
    sps, pps = header.layout.sps, header.layout.pps
    _code_order(fields, header, sps)
    _code_adaptation(coder, fields, header)
    may_hide = pps.pps_output_flag_present_flag and not header.ph_non_ref_pic_flag
    fields.flag_if(may_hide, "ph_pic_output_flag", True)
    if pps.pps_rpl_info_in_ph_flag:
        code_ref_pic_lists(coder, header.ref_pic_lists, sps, pps)
    may_override = sps.sps_partition_constraints_override_enabled_flag
    fields.flag_if(may_override, "ph_partition_constraints_override_flag")
    if has_intra:
        _code_tree(coder, fields, header, "intra_slice_luma")
        if sps.sps_qtbtt_dual_tree_intra_flag:
            _code_tree(coder, fields, header, "intra_slice_chroma")
        _code_subdivisions(fields, header.layout, header.intra_slice_luma, "intra_slice")
    if has_inter:
        _code_tree(coder, fields, header, "inter_slice")
        _code_subdivisions(fields, header.layout, header.inter_slice, "inter_slice")
        _code_inter_tools(coder, fields, header)
    fields.se_if(pps.pps_qp_delta_info_in_ph_flag, "ph_qp_delta", *qp_delta_range(sps, pps))
    fields.flag_if(sps.sps_joint_cbcr_enabled_flag, "ph_joint_cbcr_sign_flag")
    _code_loop_filters(coder, fields, header)
    if pps.pps_picture_header_extension_present_flag:
        header.ph_extension_data_byte = code_header_extension(
            coder, "ph", header.ph_extension_data_byte
        )


def qp_delta_range(sps: Sps, pps: Pps) -> tuple[int, int]:
    return -sps.qp_bd_offset - pps.init_qp, MAX_QP - pps.init_qp


def code_deblocking_override(coder: Coder, prefix: str, deblocking: Deblocking, pps: Pps) -> None:
    """Codes a header's own controls. Where the PPS has the filter off, they switch it on."""
    fields = Fields(Affixed(coder, f"{prefix}_"), deblocking)
    is_coded = not pps.deblocking.deblocking_filter_disabled_flag
    if not fields.flag_if(is_coded, "deblocking_filter_disabled_flag"):
        has_chroma = pps.pps_chroma_tool_offsets_present_flag
        code_deblocking_offsets(coder, prefix, deblocking, has_chroma_offsets=has_chroma)


def _code_order(fields: Fields, header: PictureHeader, sps: Sps) -> None:
    fields.u("ph_pic_order_cnt_lsb", sps.poc_lsb_bits)
    fields.ue_if(header.ph_gdr_pic_flag, "ph_recovery_poc_cnt", 0, 1 << sps.poc_lsb_bits)
    if sps.sps_num_extra_ph_bytes:
        fields.u_list("ph_extra_bit", sum(sps.sps_extra_ph_bit_present_flag), 1)
    if fields.flag_if(sps.sps_poc_msb_cycle_flag, "ph_poc_msb_cycle_present_flag"):
        fields.u("ph_poc_msb_cycle_val", sps.sps_poc_msb_cycle_len_minus1 + 1)


def _code_adaptation(coder: Coder, fields: Fields, header: PictureHeader) -> None:
    sps, pps = header.layout.sps, header.layout.pps
    if sps.sps_alf_enabled_flag and pps.pps_alf_info_in_ph_flag:
        code_alf_choice(coder, "ph", header.alf, sps)
    if fields.flag_if(sps.sps_lmcs_enabled_flag, "ph_lmcs_enabled_flag"):
        fields.u("ph_lmcs_aps_id", 2)
        fields.flag_if(sps.has_chroma, "ph_chroma_residual_scale_flag")
    has_lists = sps.sps_explicit_scaling_list_enabled_flag
    if fields.flag_if(has_lists, "ph_explicit_scaling_list_enabled_flag"):
        fields.u("ph_scaling_list_aps_id", 3)
    if sps.sps_virtual_boundaries_enabled_flag and sps.virtual_boundaries is None:
        header.virtual_boundaries = code_virtual_boundaries(
            coder, "ph", header.virtual_boundaries, pps.size, 1 << sps.log2_ctu_size
        )
    else:
        fields.infer("virtual_boundaries", sps.virtual_boundaries)


def _code_tree(coder: Coder, fields: Fields, header: PictureHeader, tree: Tree) -> None:
    sps = header.layout.sps
    if header.ph_partition_constraints_override_flag:
        sizes = sps.log2_min_cb_size, sps.log2_ctu_size
        code_partition_constraints(coder, getattr(header, tree), "ph", tree, *sizes)
    else:
        fields.infer(tree, getattr(sps, tree))


def _code_subdivisions(
    fields: Fields, layout: PictureLayout, tree: PartitionConstraints, kind: str
) -> None:
    sps, pps = layout.sps, layout.pps
    quadtree_depth = sps.log2_ctu_size - sps.log2_min_cb_size - tree.log2_diff_min_qt_min_cb
    most = 2 * (quadtree_depth + tree.max_mtt_hierarchy_depth)
    fields.ue_if(pps.pps_cu_qp_delta_enabled_flag, f"ph_cu_qp_delta_subdiv_{kind}", 0, most)
    has_offsets = pps.pps_cu_chroma_qp_offset_list_enabled_flag
    fields.ue_if(has_offsets, f"ph_cu_chroma_qp_offset_subdiv_{kind}", 0, most)


def _code_inter_tools(coder: Coder, fields: Fields, header: PictureHeader) -> None:
    sps, pps = header.layout.sps, header.layout.pps
    counts = header.ref_pic_lists[0].num_ref_entries, header.ref_pic_lists[1].num_ref_entries
    is_temporal = fields.flag_if(sps.sps_temporal_mvp_enabled_flag, "ph_temporal_mvp_enabled_flag")
    if is_temporal and pps.pps_rpl_info_in_ph_flag:
        count = counts[
            0 if fields.flag_if(counts[1] > 0, "ph_collocated_from_l0_flag", True) else 1
        ]
        fields.ue_if(count > 1, "ph_collocated_ref_idx", 0, count - 1)
    fields.flag_if(sps.sps_mmvd_fullpel_only_enabled_flag, "ph_mmvd_fullpel_only_flag")
    has_list_1 = not pps.pps_rpl_info_in_ph_flag or counts[1] > 0
    fields.flag_if(has_list_1, "ph_mvd_l1_zero_flag", True)
    for name, is_enabled, is_controlled in (
        (
            "ph_bdof_disabled_flag",
            sps.sps_bdof_enabled_flag,
            sps.sps_bdof_control_present_in_ph_flag,
        ),
        (
            "ph_dmvr_disabled_flag",
            sps.sps_dmvr_enabled_flag,
            sps.sps_dmvr_control_present_in_ph_flag,
        ),
    ):
        fields.flag_if(has_list_1 and is_controlled, name, is_controlled or not is_enabled)
    lacks_prof = not sps.sps_affine_prof_enabled_flag
    fields.flag_if(sps.sps_prof_control_present_in_ph_flag, "ph_prof_disabled_flag", lacks_prof)
    if pps.pps_wp_info_in_ph_flag:
        table = header.pred_weight_table = header.pred_weight_table or PredWeightTable()
        code_pred_weight_table(coder, table, counts, pps, has_chroma=sps.has_chroma)


def _code_loop_filters(coder: Coder, fields: Fields, header: PictureHeader) -> None:
    sps, pps = header.layout.sps, header.layout.pps
    if sps.sps_sao_enabled_flag and pps.pps_sao_info_in_ph_flag:
        fields.flag("ph_sao_luma_enabled_flag")
        fields.flag_if(sps.has_chroma, "ph_sao_chroma_enabled_flag")
    if fields.flag_if(pps.pps_dbf_info_in_ph_flag, "ph_deblocking_params_present_flag"):
        code_deblocking_override(coder, "ph", header.deblocking, pps)
    else:
        fields.infer("deblocking", pps.deblocking)
