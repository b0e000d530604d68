"""Names what a stream says of its pictures that their samples do not show (D.3, E.3.1)."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from viewlab.codecs.common.annexb import ContainerFacts
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.hevc.syntax.sei import SeiMessage
from viewlab.codecs.hevc.syntax.sps import Sps
from viewlab.codecs.hevc.syntax.vui import Vui
from viewlab.video.appearance import FILM_GRAIN, PACKED_VIEWS, TURNED, UNUSUAL_SITING, Appearance
from viewlab.video.picture_rate import shown_rate

_PICTURE_TIMING = 1
_REPEATING_STRUCTURES = (5, 6, 7, 8)  # of pic_struct: pull-down, doubling and tripling
_OTHER_COLOURS = "asks for a mapping of its colours, which is not applied"
# By payloadType. Each of these messages begins with its cancel flag, or with an id and that flag.
_MESSAGES = {19: FILM_GRAIN, 47: TURNED}
_MESSAGES_WITH_ID = {23: _OTHER_COLOURS, 45: PACKED_VIEWS, 142: _OTHER_COLOURS}
_ALTERNATIVE_TRANSFER = 147
_TURN_BITS = 0x7FFFE0  # hor_flip, ver_flip and anticlockwise_rotation, in the first three bytes


class BaseLayerDescription:
    """Has the rate and appearance of the latest picture, and names whatever is new about them."""

    def __init__(self, notes: StreamNotes) -> None:
        self.fps: Fraction | None = None
        self.appearance = Appearance()
        self._notes = notes
        self._sps: Sps | None = None
        self._messages: dict[int, SeiMessage] = {}

    def add_messages(self, messages: Iterable[SeiMessage]) -> None:
        """Takes the messages of a prefix SEI unit, which belong to the next picture."""
        self._messages |= {message.payload_type: message for message in messages}

    def add_picture(self, sps: Sps, fps: Fraction | None, container: ContainerFacts | None) -> None:
        remarks: list[str] = []
        if sps is not self._sps:
            self._sps, self.appearance = sps, _appearance_of(sps)
            remarks += self.appearance.remarks()
            remarks += container.remarks if container else ()
            remarks += self._set_rate(fps, container)
        if self._messages:
            remarks += _message_remarks(self._messages.values(), sps)
            self._messages.clear()
        if remarks:
            self._notes.remark(remarks)

    def _set_rate(self, fps: Fraction | None, container: ContainerFacts | None) -> Iterator[str]:
        if container and (container.is_measured or fps is None):
            fps = container.fps
        elif container and container.fps and fps and container.fps != fps:
            own, other = shown_rate(fps), shown_rate(container.fps)
            yield f"the stream's own rate of {own} is used, and not its container's {other}"
        if fps and self.fps not in (None, fps):
            yield f"its rate changes to {shown_rate(fps)}, which a Y4M file cannot show"
        self.fps = fps


def _appearance_of(sps: Sps) -> Appearance:
    vui, profile = sps.vui or Vui(), sps.profile_tier_level.general
    others = []
    if vui.chroma_sample_loc_type_top_field > 1 and sps.has_chroma:
        others.append(UNUSUAL_SITING)
    if any(vui.display_window):
        others.append("its default display window is not applied")
    is_interlaced = profile.interlaced_source_flag and not profile.progressive_source_flag
    return Appearance(
        scan="fields" if vui.field_seq_flag else "interlaced" if is_interlaced else "progressive",
        is_full_range=vui.video_full_range_flag,
        sample_aspect=vui.sample_aspect or Fraction(1),
        primaries=vui.colour_primaries,
        transfer=vui.transfer_characteristics,
        matrix=vui.matrix_coeffs,
        others=tuple(others),
    )


def _message_remarks(messages: Iterable[SeiMessage], sps: Sps) -> Iterator[str]:
    """Remarks on what the prefix SEI messages of one picture ask for."""
    for message in filter(lambda each: each.payload, messages):
        kind, payload = message.payload_type, message.payload
        if kind == _PICTURE_TIMING:
            has_structure = sps.vui and sps.vui.frame_field_info_present_flag
            if has_structure and payload[0] >> 4 in _REPEATING_STRUCTURES:
                yield "asks for pictures or fields to be repeated, which is not applied"
        elif kind == _ALTERNATIVE_TRANSFER:
            yield from Appearance(transfer=payload[0]).remarks()
        elif kind in _MESSAGES and not payload[0] >> 7:
            if _MESSAGES[kind] is FILM_GRAIN or int.from_bytes(payload[:3]) & _TURN_BITS:
                yield _MESSAGES[kind]
        elif kind in _MESSAGES_WITH_ID and not _is_cancelled_after_id(payload):
            yield _MESSAGES_WITH_ID[kind]


def _is_cancelled_after_id(payload: bytes) -> bool:
    """Whether the cancel flag after a message's Exp-Golomb id is set."""
    bits = f"{int.from_bytes(payload[:9]):0{8 * len(payload[:9])}b}"
    position = 2 * (len(bits) - len(bits.lstrip("0"))) + 1
    return bits[position : position + 1] != "0"
