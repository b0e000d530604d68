"""The sequence parameter set (7.3.2.2, F.7.3.2.2), with the ranges of 7.4.3.2."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from viewlab.codecs.common.coder import (
    Coder,
    Fields,
    RawBits,
    check_range,
    read_rbsp,
    tolerate,
    write_rbsp,
)
from viewlab.codecs.hevc.syntax.annex_i.tool_flags import Sps3dExtension, code_sps_3d_extension
from viewlab.codecs.hevc.syntax.buffering import SubLayerOrdering, code_sub_layer_ordering
from viewlab.codecs.hevc.syntax.layers import ActiveLayer
from viewlab.codecs.hevc.syntax.nal import MAX_SUB_LAYERS
from viewlab.codecs.hevc.syntax.profile import ProfileTierLevel, code_profile_tier_level
from viewlab.codecs.hevc.syntax.scaling_lists import ScalingListData, code_scaling_list_data
from viewlab.codecs.hevc.syntax.short_term_rps import ShortTermRps, code_short_term_rps
from viewlab.codecs.hevc.syntax.vui import Vui, code_vui
from viewlab.support.errors import StreamError

MAX_WIDTH = 16384
MAX_HEIGHT = 8192
MAX_SPS_ID = 15

# The value of sps_ext_or_max_sub_layers_minus1 that marks the short form.
_SHORT_FORM = 7
_VERSION_1_PROFILES = (1, 2, 3)  # Main, Main 10 and Main Still Picture

# SubWidthC and SubHeightC by chroma_format_idc (Table 6-1).
_CHROMA_SUBSAMPLING = ((1, 1), (2, 2), (2, 1), (1, 1))


@dataclass(slots=True)
class LongTermCandidate:
    lt_ref_pic_poc_lsb_sps: int = 0
    used_by_curr_pic_lt_sps_flag: bool = False


@dataclass(slots=True)
class SpsRangeExtension:
    transform_skip_rotation_enabled_flag: bool = False
    transform_skip_context_enabled_flag: bool = False
    implicit_rdpcm_enabled_flag: bool = False
    explicit_rdpcm_enabled_flag: bool = False
    extended_precision_processing_flag: bool = False
    intra_smoothing_disabled_flag: bool = False
    high_precision_offsets_enabled_flag: bool = False
    persistent_rice_adaptation_enabled_flag: bool = False
    cabac_bypass_alignment_enabled_flag: bool = False


@dataclass(slots=True)
class Sps:
    """A sequence parameter set. By default: 8-bit 4:2:0, 64x64 CTUs, and every tool off."""

    nuh_layer_id: int = 0  # of its NAL unit
    layer: ActiveLayer = field(default_factory=ActiveLayer)  # that activated it; not coded
    is_short: bool = False  # MultiLayerExtSpsFlag: the VPS gives profile, format and buffer
    sps_video_parameter_set_id: int = 0
    sps_max_sub_layers_minus1: int = 0
    sps_temporal_id_nesting_flag: bool = True
    profile_tier_level: ProfileTierLevel = field(default_factory=ProfileTierLevel)
    sps_seq_parameter_set_id: int = 0
    sps_rep_format_idx: int | None = None
    chroma_format_idc: int = 1
    separate_colour_plane_flag: bool = False
    pic_width_in_luma_samples: int = 64
    pic_height_in_luma_samples: int = 64
    conformance_window_flag: bool = False
    conf_win_left_offset: int = 0
    conf_win_right_offset: int = 0
    conf_win_top_offset: int = 0
    conf_win_bottom_offset: int = 0
    bit_depth_luma_minus8: int = 0
    bit_depth_chroma_minus8: int = 0
    log2_max_pic_order_cnt_lsb_minus4: int = 4
    sps_sub_layer_ordering_info_present_flag: bool = False
    # One for each sub-layer if the flag is set, otherwise one for all.
    sub_layer_ordering: list[SubLayerOrdering] = field(default_factory=lambda: [SubLayerOrdering()])
    log2_min_luma_coding_block_size_minus3: int = 0
    log2_diff_max_min_luma_coding_block_size: int = 3
    log2_min_luma_transform_block_size_minus2: int = 0
    log2_diff_max_min_luma_transform_block_size: int = 3
    max_transform_hierarchy_depth_inter: int = 0
    max_transform_hierarchy_depth_intra: int = 0
    scaling_list_enabled_flag: bool = False
    sps_scaling_list_ref_layer_id: int | None = None
    scaling_list_data: ScalingListData | None = None
    amp_enabled_flag: bool = False
    sample_adaptive_offset_enabled_flag: bool = False
    pcm_enabled_flag: bool = False
    pcm_sample_bit_depth_luma_minus1: int = 7
    pcm_sample_bit_depth_chroma_minus1: int = 7
    log2_min_pcm_luma_coding_block_size_minus3: int = 0
    log2_diff_max_min_pcm_luma_coding_block_size: int = 0
    pcm_loop_filter_disabled_flag: bool = False
    short_term_ref_pic_sets: list[ShortTermRps] = field(default_factory=list)
    long_term_ref_pics_present_flag: bool = False
    long_term_candidates: list[LongTermCandidate] = field(default_factory=list)
    sps_temporal_mvp_enabled_flag: bool = False
    strong_intra_smoothing_enabled_flag: bool = False
    vui: Vui | None = None
    sps_extension_present_flag: bool = False
    range_extension: SpsRangeExtension | None = None
    sps_multilayer_extension_flag: bool = False
    inter_view_mv_vert_constraint_flag: bool = False
    extension_3d: Sps3dExtension | None = None
    sps_scc_extension_flag: bool = False
    sps_extension_4bits: int = 0
    extension_data: RawBits = field(default_factory=RawBits)  # the rest, unparsed

    @property
    def has_chroma(self) -> bool:
        return self.chroma_format_idc != 0

    @property
    def chroma_subsampling(self) -> tuple[int, int]:
        """SubWidthC and SubHeightC, the units of the conformance window."""
        return _CHROMA_SUBSAMPLING[self.chroma_format_idc]

    @property
    def bit_depth(self) -> int:
        """The bit depth of luma."""
        return self.bit_depth_luma_minus8 + 8

    @property
    def chroma_bit_depth(self) -> int:
        """The bit depth of chroma. Without chroma it is luma's, whatever is coded."""
        return self.bit_depth_chroma_minus8 + 8 if self.has_chroma else self.bit_depth

    @property
    def frame_bit_depth(self) -> int:
        """The bit depth of a decoded frame, which is one for all of its planes."""
        return max(self.bit_depth, self.chroma_bit_depth)

    @property
    def min_qp(self) -> int:
        return -6 * self.bit_depth_luma_minus8

    @property
    def poc_lsb_bits(self) -> int:
        return self.log2_max_pic_order_cnt_lsb_minus4 + 4

    @property
    def log2_min_cu_size(self) -> int:
        return self.log2_min_luma_coding_block_size_minus3 + 3

    @property
    def log2_ctu_size(self) -> int:
        return self.log2_min_cu_size + self.log2_diff_max_min_luma_coding_block_size

    @property
    def log2_min_tu_size(self) -> int:
        return self.log2_min_luma_transform_block_size_minus2 + 2

    @property
    def log2_min_pcm_size(self) -> int:
        return self.log2_min_pcm_luma_coding_block_size_minus3 + 3

    @property
    def width_in_ctus(self) -> int:
        return -(-self.pic_width_in_luma_samples >> self.log2_ctu_size)

    @property
    def height_in_ctus(self) -> int:
        return -(-self.pic_height_in_luma_samples >> self.log2_ctu_size)


_FROM_THE_VUI_ON = Sps.__slots__[Sps.__slots__.index("vui") :]


def read_sps(
    rbsp: bytes,
    nuh_layer_id: int = 0,
    vps_sub_layers: Mapping[int, int] | None = None,
    blank: Sps | None = None,
) -> Sps:
    """Reads an SPS. The short form needs each VPS's vps_max_sub_layers_minus1 by its id.

    After an error, `blank` holds what could be read.
    """
    describe = partial(code_sps, vps_sub_layers=vps_sub_layers)
    sps = blank or Sps()
    sps.nuh_layer_id = nuh_layer_id
    try:
        return read_rbsp(describe, sps, rbsp)
    except StreamError as fault:
        # The pictures of these profiles depend on nothing from the VUI on (A.3.2 to A.3.4).
        is_version_1 = sps.profile_tier_level.general.profile_idc in _VERSION_1_PROFILES
        if sps.vui is None or not is_version_1 or nuh_layer_id > 0:
            raise
        tolerate(StreamError(f"the VUI is damaged, and is left out: {fault}"))
    return replace(sps, **{name: getattr(Sps(), name) for name in _FROM_THE_VUI_ON})


def codes_alike(first: Sps, second: Sps) -> bool:
    """Whether two sets differ at most in what no picture depends on."""
    if first is second:
        return True
    return first == replace(second, vui=first.vui, profile_tier_level=first.profile_tier_level)


def write_sps(sps: Sps) -> bytes:
    return write_rbsp(code_sps, sps)


def code_sps(coder: Coder, sps: Sps, vps_sub_layers: Mapping[int, int] | None = None) -> None:
    fields = Fields(coder, sps)
    fields.u("sps_video_parameter_set_id", 4)
    highest_sub_layer = _code_sub_layer_count(coder, sps, vps_sub_layers)
    if not sps.is_short:
        fields.flag("sps_temporal_id_nesting_flag")
        code_profile_tier_level(coder, sps.profile_tier_level, highest_sub_layer)
    fields.ue("sps_seq_parameter_set_id", 0, MAX_SPS_ID)
    if not sps.is_short:
        _code_picture_format(fields, sps)
    elif coder.flag("update_rep_format_flag", sps.sps_rep_format_idx is not None):
        sps.sps_rep_format_idx = coder.u("sps_rep_format_idx", sps.sps_rep_format_idx or 0, 8)
    fields.ue("log2_max_pic_order_cnt_lsb_minus4", 0, 12)
    if not sps.is_short:
        for_each = fields.flag("sps_sub_layer_ordering_info_present_flag")
        count = highest_sub_layer + 1 if for_each else 1
        code_sub_layer_ordering(coder, sps.sub_layer_ordering, count)
    _code_block_sizes(fields, sps)
    if fields.flag("scaling_list_enabled_flag"):
        _code_scaling_lists(coder, sps)
    fields.flag("amp_enabled_flag")
    fields.flag("sample_adaptive_offset_enabled_flag")
    if fields.flag("pcm_enabled_flag"):
        _code_pcm(fields, sps)
    _code_short_term_sets(coder, sps.short_term_ref_pic_sets)
    if fields.flag("long_term_ref_pics_present_flag"):
        _code_long_term_candidates(coder, sps)
    fields.flag("sps_temporal_mvp_enabled_flag")
    fields.flag("strong_intra_smoothing_enabled_flag")
    sps.vui = coder.optional("vui_parameters_present_flag", sps.vui, Vui)
    if sps.vui:
        code_vui(coder, sps.vui, highest_sub_layer)
    if fields.flag("sps_extension_present_flag"):
        _code_extensions(coder, sps)


def _code_sub_layer_count(coder: Coder, sps: Sps, vps_sub_layers: Mapping[int, int] | None) -> int:
    name = "sps_max_sub_layers_minus1"
    value = coder.u(name, _SHORT_FORM if sps.is_short else sps.sps_max_sub_layers_minus1, 3)
    sps.is_short = sps.nuh_layer_id > 0 and value == _SHORT_FORM
    if not sps.is_short:
        sps.sps_max_sub_layers_minus1 = check_range(name, value, 0, MAX_SUB_LAYERS - 1)
    elif vps_sub_layers is not None:
        if (vps_id := sps.sps_video_parameter_set_id) not in vps_sub_layers:
            raise StreamError(f"VPS {vps_id} is used, but has not been sent")
        sps.sps_max_sub_layers_minus1 = vps_sub_layers[vps_id]
    return sps.sps_max_sub_layers_minus1


def _code_scaling_lists(coder: Coder, sps: Sps) -> None:
    source = sps.sps_scaling_list_ref_layer_id
    if sps.is_short and coder.flag("sps_infer_scaling_list_flag", source is not None):
        sps.sps_scaling_list_ref_layer_id = coder.u("sps_scaling_list_ref_layer_id", source or 0, 6)
        return
    sps.scaling_list_data = coder.optional(
        "sps_scaling_list_data_present_flag", sps.scaling_list_data, ScalingListData
    )
    if sps.scaling_list_data:
        code_scaling_list_data(coder, sps.scaling_list_data)


def _code_picture_format(fields: Fields, sps: Sps) -> None:
    fields.flag_if(fields.ue("chroma_format_idc", 0, 3) == 3, "separate_colour_plane_flag")
    width = fields.ue("pic_width_in_luma_samples", 8, MAX_WIDTH)
    height = fields.ue("pic_height_in_luma_samples", 8, MAX_HEIGHT)
    is_cropped = fields.flag("conformance_window_flag")
    unit_x, unit_y = sps.chroma_subsampling
    for extent, offsets in (
        (width // unit_x, ("conf_win_left_offset", "conf_win_right_offset")),
        (height // unit_y, ("conf_win_top_offset", "conf_win_bottom_offset")),
    ):
        for name in offsets:
            extent -= fields.ue_if(is_cropped, name, 0, extent - 1)
    fields.ue("bit_depth_luma_minus8", 0, 8)
    fields.ue("bit_depth_chroma_minus8", 0, 8)


def _code_block_sizes(fields: Fields, sps: Sps) -> None:
    """Codes the sizes of CUs and TUs. Every profile has CTUs of 16 to 64 (A.3)."""
    min_cu = fields.ue("log2_min_luma_coding_block_size_minus3", 0, 3) + 3
    fields.ue("log2_diff_max_min_luma_coding_block_size", max(0, 4 - min_cu), 6 - min_cu)
    min_tu = fields.ue("log2_min_luma_transform_block_size_minus2", 0, min_cu - 3) + 2
    fields.ue("log2_diff_max_min_luma_transform_block_size", 0, min(sps.log2_ctu_size, 5) - min_tu)
    fields.ue("max_transform_hierarchy_depth_inter", 0, sps.log2_ctu_size - min_tu)
    fields.ue("max_transform_hierarchy_depth_intra", 0, sps.log2_ctu_size - min_tu)
    for name in ("pic_width_in_luma_samples", "pic_height_in_luma_samples"):
        if (size := getattr(sps, name)) % (1 << min_cu):
            raise StreamError(
                f"{name} is {size}, but must be a multiple of the smallest CU, {1 << min_cu}"
            )


def _code_pcm(fields: Fields, sps: Sps) -> None:
    for plane in ("luma", "chroma"):
        # The bit depth of the short form is known only on activation, which checks again.
        highest = 15 if sps.is_short else getattr(sps, f"bit_depth_{plane}_minus8") + 7
        fields.u(f"pcm_sample_bit_depth_{plane}_minus1", 4, 0, highest)
    largest = min(sps.log2_ctu_size, 5)
    fields.ue("log2_min_pcm_luma_coding_block_size_minus3", 0, largest - 3)
    fields.ue("log2_diff_max_min_pcm_luma_coding_block_size", 0, largest - sps.log2_min_pcm_size)
    fields.flag("pcm_loop_filter_disabled_flag")


def _code_short_term_sets(coder: Coder, sets: list[ShortTermRps]) -> None:
    count = coder.ue("num_short_term_ref_pic_sets", len(sets), 0, 64)
    for i, rps in enumerate(coder.repeat("short_term_ref_pic_sets", sets, count, ShortTermRps)):
        code_short_term_rps(coder, rps, sets[:i], in_slice_header=False)


def _code_long_term_candidates(coder: Coder, sps: Sps) -> None:
    candidates = sps.long_term_candidates
    count = coder.ue("num_long_term_ref_pics_sps", len(candidates), 0, 32)
    for candidate in coder.repeat("long_term_candidates", candidates, count, LongTermCandidate):
        fields = Fields(coder, candidate)
        fields.u("lt_ref_pic_poc_lsb_sps", sps.poc_lsb_bits)
        fields.flag("used_by_curr_pic_lt_sps_flag")


def _code_extensions(coder: Coder, sps: Sps) -> None:
    fields = Fields(coder, sps)
    sps.range_extension = coder.optional(
        "sps_range_extension_flag", sps.range_extension, SpsRangeExtension
    )
    fields.flag("sps_multilayer_extension_flag")
    sps.extension_3d = coder.optional("sps_3d_extension_flag", sps.extension_3d, Sps3dExtension)
    fields.flag("sps_scc_extension_flag")
    fields.u("sps_extension_4bits", 4)
    if sps.range_extension:
        tools = Fields(coder, sps.range_extension)
        for name in SpsRangeExtension.__slots__:
            tools.flag(name)
    if sps.extension_3d:
        fields.flag_if(sps.sps_multilayer_extension_flag, "inter_view_mv_vert_constraint_flag")
        code_sps_3d_extension(coder, sps.extension_3d)
    sps.extension_data = coder.extension_data("sps_extension_data_flag", sps.extension_data)
