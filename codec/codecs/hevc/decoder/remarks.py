"""Names what a stream says of its pictures that their samples do not show (D.3, E.3.1)."""

from collections.abc import Iterator
from fractions import Fraction

from viewlab.codecs.common.description import (
    OTHER_COLOURS,
    REPEATS,
    StreamDescription,
    is_cancelled,
    is_cancelled_after_id,
)
from viewlab.codecs.common.projection_sei import HEVC_MESSAGES
from viewlab.codecs.common.sei import SeiMessage
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.vui import Vui
from viewlab.video.appearance import TURNED, UNUSUAL_SITING, Appearance

_PICTURE_TIMING = 1
_TONE_MAPPING = 23
_DISPLAY_ORIENTATION = 47
_REPEATING_STRUCTURES = (5, 6, 7, 8)  # of pic_struct: pull-down, doubling and tripling
_TURN_BITS = 0x7FFFE0  # hor_flip, ver_flip and anticlockwise_rotation, in the first three bytes


class BaseLayerDescription(StreamDescription[Sps]):
    projection_kinds = HEVC_MESSAGES

    def _appearance_of(self, sps: Sps) -> Appearance:
        vui, profile = sps.vui or Vui(), sps.profile_tier_level.general
        others = []
        if vui.chroma_sample_loc_type_top_field > 1 and sps.has_chroma:
            others.append(UNUSUAL_SITING)
        if any(vui.display_window):
            others.append("its default display window is not applied")
        is_interlaced = profile.interlaced_source_flag and not profile.progressive_source_flag
        return Appearance(
            scan="fields"
            if vui.field_seq_flag
            else "interlaced"
            if is_interlaced
            else "progressive",
            is_full_range=vui.video_full_range_flag,
            sample_aspect=vui.sample_aspect or Fraction(1),
            primaries=vui.colour_primaries,
            transfer=vui.transfer_characteristics,
            matrix=vui.matrix_coeffs,
            others=tuple(others),
        )

    def _own_remarks(self, message: SeiMessage, sps: Sps) -> Iterator[str]:
        kind, payload = message.payload_type, message.payload
        if kind == _PICTURE_TIMING:
            has_structure = sps.vui and sps.vui.frame_field_info_present_flag
            if has_structure and payload[0] >> 4 in _REPEATING_STRUCTURES:
                yield REPEATS
        elif kind == _DISPLAY_ORIENTATION:
            if not is_cancelled(payload) and int.from_bytes(payload[:3]) & _TURN_BITS:
                yield TURNED
        elif kind == _TONE_MAPPING and not is_cancelled_after_id(payload):
            yield OTHER_COLOURS
