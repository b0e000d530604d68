"""Video usability information (E.2.1). None of it affects the decoded samples."""

from dataclasses import dataclass
from fractions import Fraction

from viewlab.codecs.common.coder import Coder, Fields
from viewlab.codecs.common.description import EXTENDED_SAR, sample_aspect
from viewlab.codecs.hevc.syntax.timing import Hrd, SubLayerHrd, Timing, code_hrd, code_timing

_UNSPECIFIED_COLOUR = 2


@dataclass(slots=True)
class Vui:
    aspect_ratio_info_present_flag: bool = False
    aspect_ratio_idc: int = 0
    sar_width: int = 0
    sar_height: int = 0
    overscan_info_present_flag: bool = False
    overscan_appropriate_flag: bool = False
    video_signal_type_present_flag: bool = False
    video_format: int = 5
    video_full_range_flag: bool = False
    colour_description_present_flag: bool = False
    colour_primaries: int = _UNSPECIFIED_COLOUR
    transfer_characteristics: int = _UNSPECIFIED_COLOUR
    matrix_coeffs: int = _UNSPECIFIED_COLOUR
    chroma_loc_info_present_flag: bool = False
    chroma_sample_loc_type_top_field: int = 0
    chroma_sample_loc_type_bottom_field: int = 0
    neutral_chroma_indication_flag: bool = False
    field_seq_flag: bool = False
    frame_field_info_present_flag: bool = False
    default_display_window_flag: bool = False
    def_disp_win_left_offset: int = 0
    def_disp_win_right_offset: int = 0
    def_disp_win_top_offset: int = 0
    def_disp_win_bottom_offset: int = 0
    timing: Timing | None = None
    hrd: Hrd | None = None
    bitstream_restriction_flag: bool = False
    tiles_fixed_structure_flag: bool = False
    motion_vectors_over_pic_boundaries_flag: bool = True
    restricted_ref_pic_lists_flag: bool = False
    min_spatial_segmentation_idc: int = 0
    max_bytes_per_pic_denom: int = 2
    max_bits_per_min_cu_denom: int = 1
    log2_max_mv_length_horizontal: int = 15
    log2_max_mv_length_vertical: int = 15

    @property
    def sample_aspect(self) -> Fraction | None:
        return sample_aspect(self.aspect_ratio_idc, self.sar_width, self.sar_height)

    @property
    def display_window(self) -> tuple[int, ...]:
        sides = ("left", "right", "top", "bottom")
        return tuple(getattr(self, f"def_disp_win_{side}_offset") for side in sides)

    @property
    def fps(self) -> Fraction | None:
        """The picture rate, where a picture may last several ticks of the clock (E.3.2)."""
        if not (self.timing and self.timing.fps):
            return None
        highest = self.hrd.sub_layers[-1] if self.hrd and self.hrd.sub_layers else SubLayerHrd()
        return self.timing.fps / (highest.elemental_duration_in_tc_minus1 + 1)


def code_vui(coder: Coder, vui: Vui, max_sub_layers_minus1: int) -> None:
    fields = Fields(coder, vui)
    _code_sample_description(fields)
    fields.flag("field_seq_flag")
    fields.flag("frame_field_info_present_flag")
    if fields.flag("default_display_window_flag"):
        fields.ue("def_disp_win_left_offset")
        fields.ue("def_disp_win_right_offset")
        fields.ue("def_disp_win_top_offset")
        fields.ue("def_disp_win_bottom_offset")
    vui.timing = coder.optional("vui_timing_info_present_flag", vui.timing, Timing)
    if vui.timing:
        code_timing(coder, vui.timing)
        vui.hrd = coder.optional("vui_hrd_parameters_present_flag", vui.hrd, Hrd)
        if vui.hrd:
            code_hrd(coder, vui.hrd, max_sub_layers_minus1)
    if fields.flag("bitstream_restriction_flag"):
        _code_restrictions(fields)


def _code_sample_description(fields: Fields) -> None:
    has_aspect_ratio = fields.flag("aspect_ratio_info_present_flag")
    if has_aspect_ratio and fields.u("aspect_ratio_idc", 8) == EXTENDED_SAR:
        fields.u("sar_width", 16)
        fields.u("sar_height", 16)
    if fields.flag("overscan_info_present_flag"):
        fields.flag("overscan_appropriate_flag")
    if fields.flag("video_signal_type_present_flag"):
        fields.u("video_format", 3)
        fields.flag("video_full_range_flag")
        if fields.flag("colour_description_present_flag"):
            fields.u("colour_primaries", 8)
            fields.u("transfer_characteristics", 8)
            fields.u("matrix_coeffs", 8)
    if fields.flag("chroma_loc_info_present_flag"):
        fields.hint("chroma_sample_loc_type_top_field", 0, 5)
        fields.hint("chroma_sample_loc_type_bottom_field", 0, 5)
    fields.flag("neutral_chroma_indication_flag")


def _code_restrictions(fields: Fields) -> None:
    fields.flag("tiles_fixed_structure_flag")
    fields.flag("motion_vectors_over_pic_boundaries_flag")
    fields.flag("restricted_ref_pic_lists_flag")
    fields.hint("min_spatial_segmentation_idc", 0, 4095)
    fields.hint("max_bytes_per_pic_denom", 0, 16)
    fields.hint("max_bits_per_min_cu_denom", 0, 16)
    fields.hint("log2_max_mv_length_horizontal", 0, 16)
    fields.hint("log2_max_mv_length_vertical", 0, 16)
