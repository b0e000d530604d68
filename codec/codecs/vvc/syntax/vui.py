"""Video usability information (7.3.2.21, and H.274 7.2). None of it affects the decoded samples."""

from dataclasses import dataclass

from viewlab.codecs.common.coder import Coder, Fields, RawBits, Writer
from viewlab.codecs.common.description import EXTENDED_SAR
from viewlab.codecs.vvc.syntax.elements import code_padding
from viewlab.support.errors import StreamError
from viewlab.video.appearance import UNSPECIFIED

UNKNOWN_SITING = 6
_MAX_PAYLOAD_BYTES = 1024


@dataclass(slots=True)
class Vui:
    vui_progressive_source_flag: bool = False
    vui_interlaced_source_flag: bool = False
    vui_non_packed_constraint_flag: bool = False
    vui_non_projected_constraint_flag: bool = False
    vui_aspect_ratio_info_present_flag: bool = False
    vui_aspect_ratio_constant_flag: bool = False
    vui_aspect_ratio_idc: int = 0
    vui_sar_width: int = 0
    vui_sar_height: int = 0
    vui_overscan_info_present_flag: bool = False
    vui_overscan_appropriate_flag: bool = False
    vui_colour_description_present_flag: bool = False
    vui_colour_primaries: int = UNSPECIFIED
    vui_transfer_characteristics: int = UNSPECIFIED
    vui_matrix_coeffs: int = UNSPECIFIED
    vui_full_range_flag: bool = False
    vui_chroma_loc_info_present_flag: bool = False
    vui_chroma_sample_loc_type_frame: int = UNKNOWN_SITING
    vui_chroma_sample_loc_type_top_field: int = UNKNOWN_SITING
    vui_chroma_sample_loc_type_bottom_field: int = UNKNOWN_SITING
    # None leaves out the closing bit too, where the parameters fill their last byte.
    vui_reserved_payload_extension_data: RawBits | None = None


def code_vui_payload(coder: Coder, vui: Vui) -> None:
    """Codes the payload with its size, as the SPS holds it."""
    rehearsal = Writer()
    _code_parameters(rehearsal, vui)
    ending = _ending(vui.vui_reserved_payload_extension_data, rehearsal.position)
    size = (rehearsal.position + ending.length) // 8
    size = coder.ue("sps_vui_payload_size_minus1", size - 1, 0, _MAX_PAYLOAD_BYTES - 1) + 1
    code_padding(coder, "sps_vui_alignment_zero_bit")
    end = coder.position + 8 * size
    _code_parameters(coder, vui)
    if (spare := end - coder.position) < 0:
        raise StreamError(f"the VUI is longer than the {size} bytes that the SPS gives it")
    if bits := coder.u("vui_payload_ending", ending.value, spare):
        closing = (bits & -bits).bit_length()
        vui.vui_reserved_payload_extension_data = RawBits(bits >> closing, spare - closing)


def _ending(extension: RawBits | None, position: int) -> RawBits:
    """What follows the parameters: any extension data, a one, and zeros up to the next byte."""
    if extension is None and position % 8 == 0:
        return RawBits()
    value, length = extension or RawBits()
    zeros = -(position + length + 1) % 8
    return RawBits((2 * value + 1) << zeros, length + 1 + zeros)


def _code_parameters(coder: Coder, vui: Vui) -> None:
    fields = Fields(coder, vui)
    fields.flag("vui_progressive_source_flag")
    fields.flag("vui_interlaced_source_flag")
    fields.flag("vui_non_packed_constraint_flag")
    fields.flag("vui_non_projected_constraint_flag")
    if fields.flag("vui_aspect_ratio_info_present_flag"):
        fields.flag("vui_aspect_ratio_constant_flag")
        if fields.u("vui_aspect_ratio_idc", 8) == EXTENDED_SAR:
            fields.u("vui_sar_width", 16)
            fields.u("vui_sar_height", 16)
    if fields.flag("vui_overscan_info_present_flag"):
        fields.flag("vui_overscan_appropriate_flag")
    if fields.flag("vui_colour_description_present_flag"):
        fields.u("vui_colour_primaries", 8)
        fields.u("vui_transfer_characteristics", 8)
        fields.u("vui_matrix_coeffs", 8)
        fields.flag("vui_full_range_flag")
    if not fields.flag("vui_chroma_loc_info_present_flag"):
        return
    if vui.vui_progressive_source_flag and not vui.vui_interlaced_source_flag:
        fields.hint("vui_chroma_sample_loc_type_frame", 0, UNKNOWN_SITING)
    else:
        fields.hint("vui_chroma_sample_loc_type_top_field", 0, UNKNOWN_SITING)
        fields.hint("vui_chroma_sample_loc_type_bottom_field", 0, UNKNOWN_SITING)
