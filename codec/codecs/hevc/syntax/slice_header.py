"""The slice segment header (7.3.6.1, F.7.3.6.1, I.7.3.6.1), with its ranges and inferred values."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import IntEnum

from viewlab.codecs.common.coder import Coder, Fields, Reader, Writer, check_range, index_bits
from viewlab.codecs.common.user_filter.syntax import Switches, code_switches
from viewlab.codecs.hevc.syntax.annex_i.cameras import CameraPair, code_camera_pair
from viewlab.codecs.hevc.syntax.annex_i.layer import extra_merge_candidates
from viewlab.codecs.hevc.syntax.extension import Geometry, read_geometry, write_geometry
from viewlab.codecs.hevc.syntax.layers import DirectReference
from viewlab.codecs.hevc.syntax.long_term import LongTermRps, code_long_term_rps
from viewlab.codecs.hevc.syntax.nal import NalUnit, is_idr, is_irap
from viewlab.codecs.hevc.syntax.pps import (
    DEBLOCKING_OFFSET_RANGE,
    MAX_CHROMA_QP_OFFSET,
    MAX_PPS_ID,
    MAX_QP,
    MAX_REF_IDX,
    Pps,
)
from viewlab.codecs.hevc.syntax.short_term_rps import (
    MAX_REFERENCES,
    ShortTermRps,
    code_short_term_rps,
)
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.weights import PredWeightTable, code_pred_weight_table
from viewlab.support.errors import StreamError

# Finds the parameter sets for a slice_pic_parameter_set_id.
Activate = Callable[[int], tuple[Sps, Pps]]


class SliceType(IntEnum):
    B = 0
    P = 1
    I = 2  # noqa: E741


@dataclass(slots=True)
class SliceHeader:
    """A slice segment header, with the values in force whether coded or taken from the PPS.

    Writing refuses a value that is neither, such as a list size that differs from the default of
    the PPS without `num_ref_idx_active_override_flag`.
    """

    temporal_id: int = field(default=0, compare=False)  # of its NAL unit
    first_slice_segment_in_pic_flag: bool = True
    no_output_of_prior_pics_flag: bool = False
    slice_pic_parameter_set_id: int = 0
    dependent_slice_segment_flag: bool = False
    slice_segment_address: int = 0
    slice_reserved_flags: int = 0
    slice_type: int = SliceType.I
    pic_output_flag: bool = True
    slice_pic_order_cnt_lsb: int = 0
    short_term_ref_pic_set_sps_flag: bool = False
    short_term_ref_pic_set: ShortTermRps = field(default_factory=ShortTermRps)
    short_term_ref_pic_set_idx: int = 0
    long_term_rps: LongTermRps = field(default_factory=LongTermRps)
    slice_temporal_mvp_enabled_flag: bool = False
    inter_layer_pred_layer_idc: list[int] = field(default_factory=list)  # unless the VPS implies it
    in_comp_pred_flag: bool = False
    slice_sao_luma_flag: bool = False
    slice_sao_chroma_flag: bool = False
    num_ref_idx_active_override_flag: bool = False
    num_ref_idx_l0_active_minus1: int = 0
    num_ref_idx_l1_active_minus1: int = 0
    list_entry_l0: list[int] = field(default_factory=list)  # empty unless the list is modified
    list_entry_l1: list[int] = field(default_factory=list)
    mvd_l1_zero_flag: bool = False
    cabac_init_flag: bool = False
    collocated_from_l0_flag: bool = True
    collocated_ref_idx: int = 0
    pred_weight_table: PredWeightTable | None = None
    slice_ic_enabled_flag: bool = False
    slice_ic_disabled_merge_zero_idx_flag: bool = False
    five_minus_max_num_merge_cand: int = 0
    slice_qp_delta: int = 0
    slice_cb_qp_offset: int = 0
    slice_cr_qp_offset: int = 0
    deblocking_filter_override_flag: bool = False
    slice_deblocking_filter_disabled_flag: bool = False
    slice_beta_offset_div2: int = 0
    slice_tc_offset_div2: int = 0
    slice_loop_filter_across_slices_enabled_flag: bool = False
    camera_pairs: list[CameraPair] = field(default_factory=list)  # unless the VPS holds them
    loop_filter_switches: Switches = field(default_factory=list)  # of viewlab's extension
    offset_len_minus1: int = 0
    entry_point_offset_minus1: list[int] = field(default_factory=list)
    slice_segment_header_extension_data_byte: list[int] = field(default_factory=list)

    @property
    def list_sizes(self) -> tuple[int, int]:
        """The number of active entries in each reference picture list."""
        return (
            self.num_ref_idx_l0_active_minus1 + 1 if self.slice_type != SliceType.I else 0,
            self.num_ref_idx_l1_active_minus1 + 1 if self.slice_type == SliceType.B else 0,
        )

    def slice_qp(self, pps: Pps) -> int:
        return pps.init_qp + self.slice_qp_delta

    def short_term_rps(self, sps: Sps) -> ShortTermRps:
        """The set in force: one of the SPS, or the header's own."""
        if self.short_term_ref_pic_set_sps_flag:
            return sps.short_term_ref_pic_sets[self.short_term_ref_pic_set_idx]
        return self.short_term_ref_pic_set

    def usable_reference_count(self, sps: Sps) -> int:
        """How many pictures the slice may refer to: NumPicTotalCurr."""
        short_term = sum(entry.used_by_curr_pic for entry in self.short_term_rps(sps).entries)
        long_term = sum(entry.used_by_curr_pic_lt_flag for entry in self.long_term_rps.entries)
        return short_term + long_term + len(self.inter_view_references(sps))

    def inter_view_references(self, sps: Sps) -> list[DirectReference]:
        """The layers whose pictures of this instant may enter the lists (F.7.4.7.1)."""
        references = sps.layer.references
        if not sps.layer.default_ref_layers_active_flag:
            references = tuple(references[i] for i in self.inter_layer_pred_layer_idc)
        return [each for each in references if each.max_temporal_id >= self.temporal_id]

    def reference_views(self, sps: Sps) -> list[int]:
        return [each.view for each in self.inter_view_references(sps)]

    def annex_tools(self, sps: Sps) -> frozenset[str]:
        """The tools of 3D-HEVC that the SPS and this header enable."""
        if annex := sps.layer.annex_i:
            return annex.slice_tools(self.reference_views(sps), self.in_comp_pred_flag)
        return frozenset()

    def merge_count(self, sps: Sps) -> int:
        """MaxNumMergeCand."""
        extra = extra_merge_candidates(self.annex_tools(sps))
        return 5 + extra - self.five_minus_max_num_merge_cand

    def geometry(self, pps: Pps) -> Geometry:
        return read_geometry(self.slice_segment_header_extension_data_byte, pps.viewlab_extension)

    def set_geometry(self, geometry: Geometry, pps: Pps) -> None:
        """Keeps what the layer's tools read, and the camera if the PPS has one."""
        data = write_geometry(geometry, pps.viewlab_extension)
        self.slice_segment_header_extension_data_byte = data


# What a dependent slice segment codes; it takes the rest from the segment before it.
_OWN_TO_SEGMENT = (
    "first_slice_segment_in_pic_flag",
    "no_output_of_prior_pics_flag",
    "slice_pic_parameter_set_id",
    "dependent_slice_segment_flag",
    "slice_segment_address",
    "offset_len_minus1",
    "entry_point_offset_minus1",
    "slice_segment_header_extension_data_byte",
)


def read_slice_segment(
    unit: NalUnit, activate: Activate, previous: SliceHeader | None = None
) -> tuple[SliceHeader, bytes]:
    """The header and the slice data. `previous` is the header of the segment before, if any."""
    reader, header = Reader(unit.rbsp), SliceHeader(unit.temporal_id)
    code_slice_header(reader, header, unit.nal_unit_type, activate)
    if not header.first_slice_segment_in_pic_flag:
        if previous is None:
            raise StreamError("the first slice segment of the picture is missing")
        if header.dependent_slice_segment_flag:
            header = replace(previous, **{name: getattr(header, name) for name in _OWN_TO_SEGMENT})
    return header, unit.rbsp[reader.position // 8 :]


def write_slice_header(header: SliceHeader, nal_unit_type: int, sps: Sps, pps: Pps) -> bytes:
    """The header's bytes. They end on a byte boundary, so the slice data can be appended."""
    writer = Writer()
    code_slice_header(writer, header, nal_unit_type, lambda _: (sps, pps))
    return writer.to_bytes()


def code_slice_header(
    coder: Coder, header: SliceHeader, nal_unit_type: int, activate: Activate
) -> None:
    fields = Fields(coder, header)
    is_first = fields.flag("first_slice_segment_in_pic_flag")
    fields.flag_if(is_irap(nal_unit_type), "no_output_of_prior_pics_flag")
    sps, pps = activate(fields.ue("slice_pic_parameter_set_id", 0, MAX_PPS_ID))
    may_depend = pps.dependent_slice_segments_enabled_flag and not is_first
    fields.flag_if(may_depend, "dependent_slice_segment_flag")
    if not is_first:
        ctu_count = sps.width_in_ctus * sps.height_in_ctus
        fields.u("slice_segment_address", index_bits(ctu_count), 1, ctu_count - 1)
    if not header.dependent_slice_segment_flag:
        _code_slice(coder, header, nal_unit_type, sps, pps)
    if pps.tiles_enabled_flag or pps.entropy_coding_sync_enabled_flag:
        _code_entry_points(coder, header, sps, pps)
    if pps.slice_segment_header_extension_present_flag:
        length = len(header.slice_segment_header_extension_data_byte)
        length = coder.ue("slice_segment_header_extension_length", length, 0, 256)
        fields.u_list("slice_segment_header_extension_data_byte", length, 8)
    coder.byte_alignment()


def _code_slice(coder: Coder, header: SliceHeader, nal_unit_type: int, sps: Sps, pps: Pps) -> None:
    """Codes the part of the header that all segments of a slice share."""
    fields = Fields(coder, header)
    fields.u("slice_reserved_flags", pps.num_extra_slice_header_bits)
    fields.ue("slice_type", 2 if is_irap(nal_unit_type) and not sps.layer.references else 0, 2)
    fields.flag_if(pps.output_flag_present_flag, "pic_output_flag", True)
    if not (is_idr(nal_unit_type) and sps.layer.poc_lsb_not_present_flag):
        fields.u("slice_pic_order_cnt_lsb", sps.poc_lsb_bits)
    if not is_idr(nal_unit_type):
        _code_reference_sets(coder, header, sps)
        fields.flag_if(sps.sps_temporal_mvp_enabled_flag, "slice_temporal_mvp_enabled_flag")
    if sps.layer.references and not sps.layer.default_ref_layers_active_flag:
        _code_reference_layers(coder, header, sps)
    if annex := sps.layer.annex_i:
        may_read = annex.may_read_other_component(header.reference_views(sps), header.temporal_id)
        fields.flag_if(may_read, "in_comp_pred_flag")
    has_sao = sps.sample_adaptive_offset_enabled_flag
    fields.flag_if(has_sao, "slice_sao_luma_flag")
    fields.flag_if(has_sao and sps.has_chroma, "slice_sao_chroma_flag")
    if header.slice_type != SliceType.I:
        _code_reference_lists(coder, header, sps, pps)
        _code_inter_prediction(coder, header, sps, pps)
    _code_quantization(fields, sps, pps)
    _code_loop_filters(fields, header, pps)
    if annex and annex.cameras.cp_in_slice_segment_header_flag:
        count = len(annex.cameras.cp_ref_voi)
        for pair in coder.repeat("camera_pairs", header.camera_pairs, count, CameraPair):
            code_camera_pair(coder, pair)
    if pps.tools.loop_filter:
        if sps.has_chroma and sps.chroma_bit_depth != sps.bit_depth:
            raise StreamError(f"{pps.tools.loop_filter} needs one bit depth for all planes")
        header.loop_filter_switches = code_switches(
            coder,
            header.loop_filter_switches,
            sps.has_chroma,
            sps.width_in_ctus * sps.height_in_ctus,
        )


def _code_reference_sets(coder: Coder, header: SliceHeader, sps: Sps) -> None:
    fields = Fields(coder, header)
    sets = sps.short_term_ref_pic_sets
    if fields.flag("short_term_ref_pic_set_sps_flag"):
        if not sets:
            raise StreamError("short_term_ref_pic_set_sps_flag is 1, but the SPS holds no set")
        fields.index("short_term_ref_pic_set_idx", len(sets))
    else:
        code_short_term_rps(coder, header.short_term_ref_pic_set, sets, in_slice_header=True)
    if sps.long_term_ref_pics_present_flag:
        room = MAX_REFERENCES - len(header.short_term_rps(sps).entries)
        code_long_term_rps(coder, header.long_term_rps, sps, room)


def _code_reference_layers(coder: Coder, header: SliceHeader, sps: Sps) -> None:
    name, available = "inter_layer_pred_layer_idc", len(sps.layer.references)
    fields, bits = Fields(coder, header), index_bits(available)
    count = int(
        coder.flag("inter_layer_pred_enabled_flag", bool(header.inter_layer_pred_layer_idc))
    )
    if count and not sps.layer.max_one_active_ref_layer_flag:
        more = len(header.inter_layer_pred_layer_idc) - 1
        count += coder.u("num_inter_layer_ref_pics_minus1", more, bits)
    if count == available:
        fields.infer(name, list(range(count)))
        return
    previous = -1
    for index in fields.u_list(name, count, bits):
        previous = check_range(name, index, previous + 1, available - 1)


def _code_reference_lists(coder: Coder, header: SliceHeader, sps: Sps, pps: Pps) -> None:
    fields = Fields(coder, header)
    usable = check_range("NumPicTotalCurr", header.usable_reference_count(sps), 1, MAX_REFERENCES)
    overrides = fields.flag("num_ref_idx_active_override_flag")
    default = pps.num_ref_idx_l0_default_active_minus1
    fields.ue_if(overrides, "num_ref_idx_l0_active_minus1", 0, MAX_REF_IDX, default)
    if header.slice_type == SliceType.B:
        default = pps.num_ref_idx_l1_default_active_minus1
        fields.ue_if(overrides, "num_ref_idx_l1_active_minus1", 0, MAX_REF_IDX, default)
    may_modify = pps.lists_modification_present_flag and usable > 1
    for i, entries in enumerate((header.list_entry_l0, header.list_entry_l1)):
        name, size = f"list_entry_l{i}", header.list_sizes[i]
        if (
            may_modify
            and size
            and coder.flag(f"ref_pic_list_modification_flag_l{i}", bool(entries))
        ):
            for entry in fields.u_list(name, size, index_bits(usable)):
                check_range(name, entry, 0, usable - 1)
        else:
            fields.infer(name, [])


def _code_inter_prediction(coder: Coder, header: SliceHeader, sps: Sps, pps: Pps) -> None:
    fields = Fields(coder, header)
    is_b = header.slice_type == SliceType.B
    fields.flag_if(is_b, "mvd_l1_zero_flag")
    fields.flag_if(pps.cabac_init_present_flag, "cabac_init_flag")
    if header.slice_temporal_mvp_enabled_flag:
        from_l0 = fields.flag_if(is_b, "collocated_from_l0_flag", True)
        size = header.list_sizes[0 if from_l0 else 1]
        fields.ue_if(size > 1, "collocated_ref_idx", 0, size - 1)
    if pps.weighted_bipred_flag if is_b else pps.weighted_pred_flag:
        header.pred_weight_table = header.pred_weight_table or PredWeightTable()
        code_pred_weight_table(coder, header.pred_weight_table, header.list_sizes, sps.has_chroma)
    else:
        fields.infer("pred_weight_table", None)
        if (annex := sps.layer.annex_i) and annex.has_reference_views and not annex.is_depth:
            is_enabled = fields.flag("slice_ic_enabled_flag")
            fields.flag_if(is_enabled, "slice_ic_disabled_merge_zero_idx_flag")
    extra = extra_merge_candidates(header.annex_tools(sps))
    fields.ue("five_minus_max_num_merge_cand", 0, 4 + extra)


def _code_quantization(fields: Fields, sps: Sps, pps: Pps) -> None:
    fields.se("slice_qp_delta", sps.min_qp - pps.init_qp, MAX_QP - pps.init_qp)
    for name, base in (
        ("slice_cb_qp_offset", pps.pps_cb_qp_offset),
        ("slice_cr_qp_offset", pps.pps_cr_qp_offset),
    ):
        # The limit holds both for the offset and for its sum with that of the PPS.
        low, high = -MAX_CHROMA_QP_OFFSET - min(base, 0), MAX_CHROMA_QP_OFFSET - max(base, 0)
        fields.se_if(pps.pps_slice_chroma_qp_offsets_present_flag, name, low, high)


def _code_loop_filters(fields: Fields, header: SliceHeader, pps: Pps) -> None:
    overrides = fields.flag_if(
        pps.deblocking_filter_override_enabled_flag, "deblocking_filter_override_flag"
    )
    deblocks = not fields.flag_if(
        overrides, "slice_deblocking_filter_disabled_flag", pps.pps_deblocking_filter_disabled_flag
    )
    for name, default in (
        ("slice_beta_offset_div2", pps.pps_beta_offset_div2),
        ("slice_tc_offset_div2", pps.pps_tc_offset_div2),
    ):
        fields.se_if(overrides and deblocks, name, *DEBLOCKING_OFFSET_RANGE, default)
    filters = deblocks or header.slice_sao_luma_flag or header.slice_sao_chroma_flag
    may_cross = pps.pps_loop_filter_across_slices_enabled_flag
    fields.flag_if(may_cross and filters, "slice_loop_filter_across_slices_enabled_flag", may_cross)


def _code_entry_points(coder: Coder, header: SliceHeader, sps: Sps, pps: Pps) -> None:
    has_wavefronts = pps.entropy_coding_sync_enabled_flag
    rows = sps.height_in_ctus if has_wavefronts else pps.num_tile_rows_minus1 + 1
    most = rows * (pps.num_tile_columns_minus1 + 1) - 1
    if count := coder.ue("num_entry_point_offsets", len(header.entry_point_offset_minus1), 0, most):
        fields = Fields(coder, header)
        fields.u_list("entry_point_offset_minus1", count, fields.ue("offset_len_minus1", 0, 31) + 1)
