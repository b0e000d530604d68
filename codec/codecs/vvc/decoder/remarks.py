"""Names what a stream says of its pictures that their samples do not show (H.274)."""

from collections.abc import Iterator
from fractions import Fraction

from viewlab.codecs.common.description import (
    REPEATS,
    StreamDescription,
    is_cancelled,
    sample_aspect,
)
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.projection_sei import VVC_MESSAGES
from viewlab.codecs.common.sei import SeiMessage
from viewlab.codecs.vvc.syntax.sps import Sps
from viewlab.codecs.vvc.syntax.vui import UNKNOWN_SITING, Vui
from viewlab.video.appearance import TURNED, UNUSUAL_SITING, Appearance

_DISPLAY_ORIENTATION = 47
_FRAME_FIELD_INFORMATION = 168
_TRANSFORM_BITS = 0x38  # display_orientation_transform_type, in the first byte
_USUAL_SITINGS = {0, 1, UNKNOWN_SITING}


class LayerDescription(StreamDescription[Sps]):
    projection_kinds = VVC_MESSAGES

    def __init__(self, notes: StreamNotes, *, weaves_fields: bool) -> None:
        super().__init__(notes)
        self._weaves_fields = weaves_fields

    def is_bottom_field(self) -> bool | None:
        """Which field of a frame the next picture is, by its SEI. None if it is not woven."""
        message = self._messages.get(_FRAME_FIELD_INFORMATION)
        if not (self._weaves_fields and message and message.payload and message.payload[0] >> 7):
            return None
        return bool(message.payload[0] >> 6 & 1)

    def _appearance_of(self, sps: Sps) -> Appearance:
        vui = sps.vui or Vui()
        sitings = {vui.vui_chroma_sample_loc_type_frame, vui.vui_chroma_sample_loc_type_top_field}
        is_interlaced = vui.vui_interlaced_source_flag and not vui.vui_progressive_source_flag
        aspect = sample_aspect(vui.vui_aspect_ratio_idc, vui.vui_sar_width, vui.vui_sar_height)
        is_woven = self.is_bottom_field() is not None
        return Appearance(
            scan="fields"
            if sps.sps_field_seq_flag and not is_woven
            else "interlaced"
            if is_interlaced or is_woven
            else "progressive",
            is_full_range=vui.vui_full_range_flag,
            sample_aspect=aspect or Fraction(1),
            primaries=vui.vui_colour_primaries,
            transfer=vui.vui_transfer_characteristics,
            matrix=vui.vui_matrix_coeffs,
            others=(UNUSUAL_SITING,) if sps.has_chroma and sitings - _USUAL_SITINGS else (),
        )

    def _own_remarks(self, message: SeiMessage, sps: Sps) -> Iterator[str]:
        kind, payload = message.payload_type, message.payload
        if kind == _FRAME_FIELD_INFORMATION and _is_repeated(payload):
            yield REPEATS
        elif (
            kind == _DISPLAY_ORIENTATION
            and not is_cancelled(payload)
            and payload[0] & _TRANSFORM_BITS
        ):
            yield TURNED


def _is_repeated(payload: bytes) -> bool:
    """Whether frame-field information shows a frame more than once, or as more than two fields."""
    bits = int.from_bytes(payload[:2].ljust(2, b"\0"))
    is_field, is_shown_as_fields = bits >> 15, bits >> 14 & 1
    periods_minus1 = bits >> (6 - is_shown_as_fields) & 255
    return not is_field and periods_minus1 > is_shown_as_fields
