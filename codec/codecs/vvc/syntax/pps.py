"""The picture parameter set (7.3.2.5). It is read without its SPS, and a layout checks the two."""

from dataclasses import dataclass, field

from viewlab.codecs.common.coder import Coder, Fields, RawBits, read_rbsp, write_rbsp
from viewlab.codecs.vvc.syntax.deblocking import Deblocking, code_deblocking_offsets
from viewlab.codecs.vvc.syntax.elements import MAX_CHROMA_QP_OFFSET, MAX_QP, Affixed, code_extension
from viewlab.codecs.vvc.syntax.list_structs import MAX_ACTIVE_REFERENCES
from viewlab.codecs.vvc.syntax.subpictures import MAX_ID_BITS, MAX_SLICES
from viewlab.codecs.vvc.syntax.tiles import PicturePartition, code_partition
from viewlab.codecs.vvc.syntax.windows import Window, code_conformance_window, code_scaling_window
from viewlab.video.frame import MAX_SIDE

MAX_PPS_ID = 63
MAX_CU_CHROMA_QP_OFFSETS = 6
_MIN_QP = -48  # at 16 bits
_OFFSETS = -MAX_CHROMA_QP_OFFSET, MAX_CHROMA_QP_OFFSET


@dataclass(slots=True)
class CuChromaQpOffsets:
    pps_cb_qp_offset_list: int = 0
    pps_cr_qp_offset_list: int = 0
    pps_joint_cbcr_qp_offset_list: int = 0


@dataclass(slots=True)
class Pps:
    """None means absent. Without a `partition`, a picture is one tile and one slice."""

    pps_pic_parameter_set_id: int = 0
    pps_seq_parameter_set_id: int = 0
    pps_mixed_nalu_types_in_pic_flag: bool = False
    pps_pic_width_in_luma_samples: int = 0
    pps_pic_height_in_luma_samples: int = 0
    conformance_window: Window | None = None
    scaling_window: Window | None = None
    pps_output_flag_present_flag: bool = False
    pps_subpic_id_mapping_present_flag: bool = False
    pps_num_subpics_minus1: int = 0
    pps_subpic_id_len_minus1: int = 0
    pps_subpic_id: list[int] = field(default_factory=list)
    partition: PicturePartition | None = None
    pps_cabac_init_present_flag: bool = False
    pps_num_ref_idx_default_active_minus1: list[int] = field(default_factory=lambda: [0, 0])
    pps_rpl1_idx_present_flag: bool = False
    pps_weighted_pred_flag: bool = False
    pps_weighted_bipred_flag: bool = False
    pps_ref_wraparound_enabled_flag: bool = False
    pps_pic_width_minus_wraparound_offset: int = 0
    pps_init_qp_minus26: int = 0
    pps_cu_qp_delta_enabled_flag: bool = False
    pps_chroma_tool_offsets_present_flag: bool = False
    pps_cb_qp_offset: int = 0
    pps_cr_qp_offset: int = 0
    pps_joint_cbcr_qp_offset_present_flag: bool = False
    pps_joint_cbcr_qp_offset_value: int = 0
    pps_slice_chroma_qp_offsets_present_flag: bool = False
    pps_cu_chroma_qp_offset_list_enabled_flag: bool = False
    cu_chroma_qp_offsets: list[CuChromaQpOffsets] = field(default_factory=list)
    pps_deblocking_filter_control_present_flag: bool = False
    pps_deblocking_filter_override_enabled_flag: bool = False
    pps_dbf_info_in_ph_flag: bool = False
    deblocking: Deblocking = field(default_factory=Deblocking)
    pps_rpl_info_in_ph_flag: bool = False
    pps_sao_info_in_ph_flag: bool = False
    pps_alf_info_in_ph_flag: bool = False
    pps_wp_info_in_ph_flag: bool = False
    pps_qp_delta_info_in_ph_flag: bool = False
    pps_picture_header_extension_present_flag: bool = False
    pps_slice_header_extension_present_flag: bool = False
    extension_data: RawBits | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.pps_pic_width_in_luma_samples, self.pps_pic_height_in_luma_samples

    @property
    def init_qp(self) -> int:
        return 26 + self.pps_init_qp_minus26


def read_pps(rbsp: bytes) -> Pps:
    return read_rbsp(code_pps, Pps(), rbsp)


def write_pps(pps: Pps) -> bytes:
    return write_rbsp(code_pps, pps)


def code_pps(coder: Coder, pps: Pps) -> None:
    fields = Fields(coder, pps)
    fields.u("pps_pic_parameter_set_id", 6)
    fields.u("pps_seq_parameter_set_id", 4)
    fields.flag("pps_mixed_nalu_types_in_pic_flag")
    _code_geometry(coder, fields, pps)
    fields.flag("pps_cabac_init_present_flag")
    fields.ue_list("pps_num_ref_idx_default_active_minus1", 2, 0, MAX_ACTIVE_REFERENCES - 1)
    fields.flag("pps_rpl1_idx_present_flag")
    fields.flag("pps_weighted_pred_flag")
    fields.flag("pps_weighted_bipred_flag")
    wraps = fields.flag("pps_ref_wraparound_enabled_flag")
    fields.ue_if(wraps, "pps_pic_width_minus_wraparound_offset", 0, MAX_SIDE)
    fields.se("pps_init_qp_minus26", _MIN_QP - 26, MAX_QP - 26)
    fields.flag("pps_cu_qp_delta_enabled_flag")
    if fields.flag("pps_chroma_tool_offsets_present_flag"):
        _code_chroma_qp_offsets(coder, fields, pps)
    if fields.flag("pps_deblocking_filter_control_present_flag"):
        _code_deblocking(coder, fields, pps)
    _code_header_contents(fields, pps)
    pps.extension_data = code_extension(coder, "pps", pps.extension_data)


def _code_geometry(coder: Coder, fields: Fields, pps: Pps) -> None:
    fields.ue("pps_pic_width_in_luma_samples", 1, MAX_SIDE)
    fields.ue("pps_pic_height_in_luma_samples", 1, MAX_SIDE)
    pps.conformance_window = code_conformance_window(coder, "pps", pps.conformance_window)
    pps.scaling_window = code_scaling_window(coder, pps.scaling_window)
    fields.flag("pps_output_flag_present_flag")
    is_whole = coder.flag("pps_no_pic_partition_flag", pps.partition is None)
    if fields.flag("pps_subpic_id_mapping_present_flag"):
        count = fields.ue_if(not is_whole, "pps_num_subpics_minus1", 0, MAX_SLICES - 1) + 1
        bits = fields.ue("pps_subpic_id_len_minus1", 0, MAX_ID_BITS - 1) + 1
        fields.u_list("pps_subpic_id", count, bits)
    if not is_whole:
        pps.partition = pps.partition or PicturePartition()
        code_partition(coder, pps.partition, *pps.size)


def _code_chroma_qp_offsets(coder: Coder, fields: Fields, pps: Pps) -> None:
    fields.se("pps_cb_qp_offset", *_OFFSETS)
    fields.se("pps_cr_qp_offset", *_OFFSETS)
    has_joint = fields.flag("pps_joint_cbcr_qp_offset_present_flag")
    fields.se_if(has_joint, "pps_joint_cbcr_qp_offset_value", *_OFFSETS)
    fields.flag("pps_slice_chroma_qp_offsets_present_flag")
    if not fields.flag("pps_cu_chroma_qp_offset_list_enabled_flag"):
        return
    entries, name = pps.cu_chroma_qp_offsets, "pps_chroma_qp_offset_list_len_minus1"
    count = coder.ue(name, len(entries) - 1, 0, MAX_CU_CHROMA_QP_OFFSETS - 1) + 1
    for entry in coder.repeat("cu_chroma_qp_offsets", entries, count, CuChromaQpOffsets):
        offsets = Fields(coder, entry)
        offsets.se("pps_cb_qp_offset_list", *_OFFSETS)
        offsets.se("pps_cr_qp_offset_list", *_OFFSETS)
        offsets.se_if(has_joint, "pps_joint_cbcr_qp_offset_list", *_OFFSETS)


def _code_deblocking(coder: Coder, fields: Fields, pps: Pps) -> None:
    may_override = fields.flag("pps_deblocking_filter_override_enabled_flag")
    is_off = Fields(Affixed(coder, "pps_"), pps.deblocking).flag("deblocking_filter_disabled_flag")
    fields.flag_if(may_override and pps.partition is not None, "pps_dbf_info_in_ph_flag")
    if not is_off:
        has_chroma = pps.pps_chroma_tool_offsets_present_flag
        code_deblocking_offsets(coder, "pps", pps.deblocking, has_chroma_offsets=has_chroma)


def _code_header_contents(fields: Fields, pps: Pps) -> None:
    is_divided = pps.partition is not None
    shares_lists = fields.flag_if(is_divided, "pps_rpl_info_in_ph_flag")
    fields.flag_if(is_divided, "pps_sao_info_in_ph_flag")
    fields.flag_if(is_divided, "pps_alf_info_in_ph_flag")
    has_weights = pps.pps_weighted_pred_flag or pps.pps_weighted_bipred_flag
    fields.flag_if(has_weights and shares_lists, "pps_wp_info_in_ph_flag")
    fields.flag_if(is_divided, "pps_qp_delta_info_in_ph_flag")
    fields.flag("pps_picture_header_extension_present_flag")
    fields.flag("pps_slice_header_extension_present_flag")
