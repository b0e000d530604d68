"""The slice header (7.3.7, 7.4.8)."""

from dataclasses import dataclass, field
from enum import IntEnum

from viewlab.codecs.common.coder import Coder, Fields, Reader, Writer, check_range
from viewlab.codecs.common.user_filter.syntax import Switches, code_switches
from viewlab.codecs.vvc.syntax.alf import AlfChoice, code_alf_choice
from viewlab.codecs.vvc.syntax.deblocking import Deblocking
from viewlab.codecs.vvc.syntax.elements import MAX_CHROMA_QP_OFFSET, code_header_extension
from viewlab.codecs.vvc.syntax.layout import PictureLayout, SliceArea
from viewlab.codecs.vvc.syntax.list_structs import MAX_ACTIVE_REFERENCES
from viewlab.codecs.vvc.syntax.nal import IDR_TYPES, IRAP_TYPES, RANDOM_ACCESS_TYPES, NalUnit
from viewlab.codecs.vvc.syntax.partitioning import TreeLimits
from viewlab.codecs.vvc.syntax.picture_header import (
    Activate,
    PictureHeader,
    code_deblocking_override,
    code_picture_header,
    qp_delta_range,
)
from viewlab.codecs.vvc.syntax.pps import Pps
from viewlab.codecs.vvc.syntax.reference_lists import RefPicLists, code_ref_pic_lists, empty_lists
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.weights import PredWeightTable, code_pred_weight_table
from viewlab.support.errors import StreamError


class SliceType(IntEnum):
    B = 0
    P = 1
    I = 2  # noqa: E741


@dataclass(slots=True)
class SliceHeader:
    """Fields hold what is in effect, whether it was coded here, for the picture or in the PPS."""

    picture_header: PictureHeader
    sh_picture_header_in_slice_header_flag: bool = True
    sh_subpic_id: int = 0
    sh_slice_address: int = 0
    sh_extra_bit: list[int] = field(default_factory=list)
    sh_num_tiles_in_slice_minus1: int = 0
    sh_slice_type: int = SliceType.I
    sh_no_output_of_prior_pics_flag: bool = False
    alf: AlfChoice = field(default_factory=AlfChoice)
    sh_lmcs_used_flag: bool = False
    sh_explicit_scaling_list_used_flag: bool = False
    ref_pic_lists: RefPicLists = field(default_factory=empty_lists)
    sh_num_ref_idx_active_override_flag: bool = True
    num_ref_idx_active: tuple[int, int] = (0, 0)  # NumRefIdxActive, which an override codes
    sh_cabac_init_flag: bool = False
    sh_collocated_from_l0_flag: bool = True
    sh_collocated_ref_idx: int = 0
    pred_weight_table: PredWeightTable | None = None  # None unless this slice is weighted
    sh_qp_delta: int = 0
    sh_cb_qp_offset: int = 0
    sh_cr_qp_offset: int = 0
    sh_joint_cbcr_qp_offset: int = 0
    sh_cu_chroma_qp_offset_enabled_flag: bool = False
    sh_sao_luma_used_flag: bool = False
    sh_sao_chroma_used_flag: bool = False
    sh_deblocking_params_present_flag: bool = False
    deblocking: Deblocking = field(default_factory=Deblocking)
    sh_dep_quant_used_flag: bool = False
    sh_sign_data_hiding_used_flag: bool = False
    sh_ts_residual_coding_disabled_flag: bool = False
    loop_filter_switches: Switches = field(default_factory=list)  # of viewlab's extension
    sh_slice_header_extension_data_byte: bytes = b""
    sh_entry_offset_len_minus1: int = 0
    sh_entry_point_offset_minus1: list[int] = field(default_factory=list)
    area: SliceArea = field(init=False, compare=False, repr=False)  # set by reading or writing

    @property
    def layout(self) -> PictureLayout:
        return self.picture_header.layout

    @property
    def is_intra(self) -> bool:
        return self.sh_slice_type == SliceType.I

    @property
    def qp(self) -> int:
        """SliceQpY."""
        return self.layout.pps.init_qp + self.sh_qp_delta

    @property
    def chroma_qp_offsets(self) -> tuple[int, int, int]:
        """The sums of the PPS's offsets and the slice's, for Cb, Cr and joint residuals."""
        pps = self.layout.pps
        return (
            pps.pps_cb_qp_offset + self.sh_cb_qp_offset,
            pps.pps_cr_qp_offset + self.sh_cr_qp_offset,
            pps.pps_joint_cbcr_qp_offset_value + self.sh_joint_cbcr_qp_offset,
        )

    @property
    def tree_limits(self) -> tuple[TreeLimits, TreeLimits]:
        """The limits of the luma tree and the chroma tree. With a single tree, they are alike."""
        picture, sps = self.picture_header, self.layout.sps
        luma = chroma = picture.intra_slice_luma if self.is_intra else picture.inter_slice
        if self.is_intra and sps.sps_qtbtt_dual_tree_intra_flag:
            chroma = picture.intra_slice_chroma
        return luma.limits(sps.log2_min_cb_size), chroma.limits(sps.log2_min_cb_size)

    @property
    def cu_qp_delta_subdiv(self) -> int:
        if self.is_intra:
            return self.picture_header.ph_cu_qp_delta_subdiv_intra_slice
        return self.picture_header.ph_cu_qp_delta_subdiv_inter_slice

    @property
    def cu_chroma_qp_offset_subdiv(self) -> int:
        if self.is_intra:
            return self.picture_header.ph_cu_chroma_qp_offset_subdiv_intra_slice
        return self.picture_header.ph_cu_chroma_qp_offset_subdiv_inter_slice

    @property
    def collocated(self) -> tuple[int, int] | None:
        """The list and the index of the collocated picture, if the slice has one."""
        if self.is_intra or not self.picture_header.ph_temporal_mvp_enabled_flag:
            return None
        return 0 if self.sh_collocated_from_l0_flag else 1, self.sh_collocated_ref_idx


def holds_picture_header(unit: NalUnit) -> bool:
    """sh_picture_header_in_slice_header_flag, which is a slice's first bit."""
    return unit.rbsp[:1] >= b"\x80"


def read_slice(
    unit: NalUnit, activate: Activate, picture_header: PictureHeader | None
) -> tuple[SliceHeader, bytes]:
    """A slice's header and its data. `picture_header` serves a slice that holds none itself."""
    if holds_picture_header(unit):
        picture_header = PictureHeader()
    elif picture_header is None:
        raise StreamError("a slice has no picture header")
    reader, header = Reader(unit.rbsp), SliceHeader(picture_header)
    code_slice_header(reader, header, unit.nal_unit_type, activate)
    return header, unit.rbsp[reader.position // 8 :]


def write_slice_header(header: SliceHeader, nal_unit_type: int, layout: PictureLayout) -> bytes:
    """The bytes before the slice data. A picture header that stands alone is written first."""
    writer = Writer()
    code_slice_header(writer, header, nal_unit_type, lambda _: layout)
    return writer.to_bytes()


def code_slice_header(coder: Coder, header: SliceHeader, nal_type: int, activate: Activate) -> None:
    fields, picture = Fields(coder, header), header.picture_header
    if fields.flag("sh_picture_header_in_slice_header_flag"):
        code_picture_header(coder, picture, activate)
    sps, pps = picture.layout.sps, picture.layout.pps
    header.area = _code_area(fields, picture.layout)
    _code_type(fields, picture, nal_type)
    fields.flag_if(nal_type in RANDOM_ACCESS_TYPES, "sh_no_output_of_prior_pics_flag")
    _code_adaptation(coder, fields, header)
    if pps.pps_rpl_info_in_ph_flag:
        fields.infer("ref_pic_lists", picture.ref_pic_lists)
    elif nal_type not in IDR_TYPES or sps.sps_idr_rpl_present_flag:
        code_ref_pic_lists(coder, header.ref_pic_lists, sps, pps)
    if not header.is_intra:
        _code_active_counts(coder, fields, header)
        fields.flag_if(pps.pps_cabac_init_present_flag, "sh_cabac_init_flag")
        if picture.ph_temporal_mvp_enabled_flag:
            _code_collocated(fields, header)
        _code_weights(coder, fields, header)
    _code_qp(fields, header, sps, pps)
    _code_loop_filters(coder, fields, header)
    _code_residual_tools(fields, sps)
    if sps.loop_filter:
        ctu_count = picture.layout.width_in_ctus * picture.layout.height_in_ctus
        if header.area.start or header.area.end != picture.layout.end:
            raise StreamError(f"{sps.loop_filter} needs pictures of one slice")
        header.loop_filter_switches = code_switches(
            coder, header.loop_filter_switches, sps.has_chroma, ctu_count
        )
    if pps.pps_slice_header_extension_present_flag:
        header.sh_slice_header_extension_data_byte = code_header_extension(
            coder, "sh_slice_header", header.sh_slice_header_extension_data_byte
        )
    if sps.sps_entry_point_offsets_present_flag:
        _code_entry_points(fields, header.area, sps)
    coder.byte_alignment("byte_alignment_bit_equal_to_one")


def _code_area(fields: Fields, layout: PictureLayout) -> SliceArea:
    sps, subpicture = layout.sps, 0
    if sps.subpicture_info:
        value = fields.u("sh_subpic_id", sps.subpicture_info.sps_subpic_id_len_minus1 + 1)
        if value not in layout.subpicture_indices:
            raise StreamError(f"sh_subpic_id is {value}, which no subpicture has")
        subpicture = layout.subpicture_indices[value]
    areas = layout.rectangular_slices[subpicture] if layout.rectangular_slices else None
    address = fields.index("sh_slice_address", len(areas or layout.tiles))
    if sps.sps_num_extra_sh_bytes:
        fields.u_list("sh_extra_bit", sum(sps.sps_extra_sh_bit_present_flag), 1)
    if areas:
        return areas[address]
    later = len(layout.tiles) - address - 1
    more = fields.ue_if(later > 0, "sh_num_tiles_in_slice_minus1", 0, later)
    return layout.raster_slice(address, more + 1)


def _code_type(fields: Fields, picture: PictureHeader, nal_type: int) -> None:
    last = SliceType.I if picture.ph_intra_slice_allowed_flag else SliceType.P
    kind = fields.ue_if(picture.ph_inter_slice_allowed_flag, "sh_slice_type", 0, last, SliceType.I)
    has_other_layers = picture.layout.sps.sps_inter_layer_prediction_enabled_flag
    if nal_type in IRAP_TYPES and kind != SliceType.I and not has_other_layers:
        raise StreamError(f"an IDR or CRA picture has a {SliceType(kind).name} slice")


def _code_adaptation(coder: Coder, fields: Fields, header: SliceHeader) -> None:
    picture, sps = header.picture_header, header.layout.sps
    if sps.sps_alf_enabled_flag and not header.layout.pps.pps_alf_info_in_ph_flag:
        code_alf_choice(coder, "sh", header.alf, sps)
    else:
        fields.infer("alf", picture.alf)
    may_differ = not header.sh_picture_header_in_slice_header_flag
    maps, scales = picture.ph_lmcs_enabled_flag, picture.ph_explicit_scaling_list_enabled_flag
    fields.flag_if(maps and may_differ, "sh_lmcs_used_flag", maps)
    fields.flag_if(scales and may_differ, "sh_explicit_scaling_list_used_flag", scales)


def _code_active_counts(coder: Coder, fields: Fields, header: SliceHeader) -> None:
    used = header.ref_pic_lists[: 2 if header.sh_slice_type == SliceType.B else 1]
    sizes = [each.num_ref_entries for each in used]
    if 0 in sizes:
        kind = SliceType(header.sh_slice_type).name
        raise StreamError(f"reference picture list {sizes.index(0)} of a {kind} slice is empty")
    overrides = fields.flag_if(max(sizes) > 1, "sh_num_ref_idx_active_override_flag", True)
    counts = [0, 0]
    for index, size in enumerate(sizes):
        if overrides and size > 1:
            own, most = header.num_ref_idx_active[index], min(size, MAX_ACTIVE_REFERENCES)
            counts[index] = coder.ue("sh_num_ref_idx_active_minus1", own - 1, 0, most - 1) + 1
        else:
            default = header.layout.pps.pps_num_ref_idx_default_active_minus1[index] + 1
            counts[index] = min(size, default)
    fields.infer("num_ref_idx_active", (counts[0], counts[1]))


def _code_collocated(fields: Fields, header: SliceHeader) -> None:
    picture, is_b = header.picture_header, header.sh_slice_type == SliceType.B
    is_own = not header.layout.pps.pps_rpl_info_in_ph_flag
    implied = picture.ph_collocated_from_l0_flag or not is_b
    is_from_l0 = fields.flag_if(is_own and is_b, "sh_collocated_from_l0_flag", implied)
    last, name = header.num_ref_idx_active[0 if is_from_l0 else 1] - 1, "sh_collocated_ref_idx"
    index = fields.ue_if(is_own and last > 0, name, 0, last, picture.ph_collocated_ref_idx)
    check_range(name, index, 0, last)


def _code_weights(coder: Coder, fields: Fields, header: SliceHeader) -> None:
    sps, pps, counts = header.layout.sps, header.layout.pps, header.num_ref_idx_active
    is_b = header.sh_slice_type == SliceType.B
    if not (pps.pps_weighted_bipred_flag if is_b else pps.pps_weighted_pred_flag):
        fields.infer("pred_weight_table", None)
    elif shared := header.picture_header.pred_weight_table:
        fields.infer("pred_weight_table", shared)
        if any(len(entries) < count for entries, count in zip(shared.entries, counts, strict=True)):
            raise StreamError("the picture header has fewer weights than the slice has references")
    else:
        table = header.pred_weight_table = header.pred_weight_table or PredWeightTable()
        code_pred_weight_table(coder, table, counts, pps, has_chroma=sps.has_chroma)


def _code_qp(fields: Fields, header: SliceHeader, sps: Sps, pps: Pps) -> None:
    low, high = qp_delta_range(sps, pps)
    is_own = not pps.pps_qp_delta_info_in_ph_flag
    fields.se_if(is_own, "sh_qp_delta", low, high, header.picture_header.ph_qp_delta)
    if pps.pps_slice_chroma_qp_offsets_present_flag:
        fields.se("sh_cb_qp_offset", *_offset_range(pps.pps_cb_qp_offset))
        fields.se("sh_cr_qp_offset", *_offset_range(pps.pps_cr_qp_offset))
        joint_range = _offset_range(pps.pps_joint_cbcr_qp_offset_value)
        fields.se_if(sps.sps_joint_cbcr_enabled_flag, "sh_joint_cbcr_qp_offset", *joint_range)
    has_list = pps.pps_cu_chroma_qp_offset_list_enabled_flag
    fields.flag_if(has_list, "sh_cu_chroma_qp_offset_enabled_flag")


def _offset_range(of_pps: int) -> tuple[int, int]:
    """The range that holds both a slice's chroma QP offset and its sum with the PPS's."""
    return -MAX_CHROMA_QP_OFFSET - min(of_pps, 0), MAX_CHROMA_QP_OFFSET - max(of_pps, 0)


def _code_loop_filters(coder: Coder, fields: Fields, header: SliceHeader) -> None:
    picture, sps, pps = header.picture_header, header.layout.sps, header.layout.pps
    has_sao = sps.sps_sao_enabled_flag and not pps.pps_sao_info_in_ph_flag
    fields.flag_if(has_sao, "sh_sao_luma_used_flag", picture.ph_sao_luma_enabled_flag)
    has_sao &= sps.has_chroma
    fields.flag_if(has_sao, "sh_sao_chroma_used_flag", picture.ph_sao_chroma_enabled_flag)
    may_override = (
        pps.pps_deblocking_filter_override_enabled_flag and not pps.pps_dbf_info_in_ph_flag
    )
    if fields.flag_if(may_override, "sh_deblocking_params_present_flag"):
        code_deblocking_override(coder, "sh", header.deblocking, pps)
    else:
        fields.infer("deblocking", picture.deblocking)


def _code_residual_tools(fields: Fields, sps: Sps) -> None:
    is_dependent = fields.flag_if(sps.sps_dep_quant_enabled_flag, "sh_dep_quant_used_flag")
    may_hide = sps.sps_sign_data_hiding_enabled_flag and not is_dependent
    hides_signs = fields.flag_if(may_hide, "sh_sign_data_hiding_used_flag")
    has_choice = sps.sps_transform_skip_enabled_flag and not (is_dependent or hides_signs)
    fields.flag_if(has_choice, "sh_ts_residual_coding_disabled_flag")


def _code_entry_points(fields: Fields, area: SliceArea, sps: Sps) -> None:
    if count := area.substream_count(has_wavefronts=sps.sps_entropy_coding_sync_enabled_flag) - 1:
        bits = fields.ue("sh_entry_offset_len_minus1", 0, 31) + 1
        fields.u_list("sh_entry_point_offset_minus1", count, bits)
