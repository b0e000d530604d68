"""Names what a stream says of its pictures that their samples do not show: its VUI and SEI."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import ClassVar, Generic, TypeVar

from viewlab.codecs.common.annexb import ContainerFacts
from viewlab.codecs.common.notes import StreamNotes
from viewlab.codecs.common.projection_sei import ProjectionFollower
from viewlab.codecs.common.sei import SeiMessage
from viewlab.video.appearance import FILM_GRAIN, PACKED_VIEWS, Appearance
from viewlab.video.picture_rate import shown_rate

S = TypeVar("S")

EXTENDED_SAR = 255
OTHER_COLOURS = "asks for a mapping of its colours, which is not applied"
REPEATS = "asks for pictures or fields to be repeated, which is not applied"

# By aspect_ratio_idc (H.273).
_ASPECTS = "1 12/11 10/11 16/11 40/33 24/11 20/11 32/11 80/33 18/11 15/11 64/33 160/99 4/3 3/2 2"
_SAMPLE_ASPECTS = dict(enumerate(map(Fraction, _ASPECTS.split()), 1))
# The values of payloadType that both standards give the same meaning.
_FILM_GRAIN = 19
_ALTERNATIVE_TRANSFER = 147
_MESSAGES_WITH_ID = {45: PACKED_VIEWS, 142: OTHER_COLOURS}


def sample_aspect(aspect_ratio_idc: int, sar_width: int, sar_height: int) -> Fraction | None:
    if aspect_ratio_idc == EXTENDED_SAR and sar_width and sar_height:
        return Fraction(sar_width, sar_height)
    return _SAMPLE_ASPECTS.get(aspect_ratio_idc)


class StreamDescription(ABC, Generic[S]):
    """Has the rate and appearance of the latest picture, and names whatever is new about them.

    `S` is the codec's SPS.
    """

    projection_kinds: ClassVar[tuple[int, ...]]

    def __init__(self, notes: StreamNotes) -> None:
        self._projections = ProjectionFollower(self.projection_kinds)
        self.fps: Fraction | None = None
        self.appearance = Appearance()
        self._notes = notes
        self._sps: S | None = None
        self._messages: dict[int, SeiMessage] = {}

    @abstractmethod
    def _appearance_of(self, sps: S) -> Appearance: ...

    @abstractmethod
    def _own_remarks(self, message: SeiMessage, sps: S) -> Iterator[str]:
        """Remarks on a message, never empty, of a kind that the two standards do not share."""

    def add_messages(self, messages: Iterable[SeiMessage]) -> None:
        """Takes the messages of a prefix SEI unit, which belong to the next picture."""
        self._messages |= {message.payload_type: message for message in messages}

    def add_picture(
        self, sps: S, fps: Fraction | None, container: ContainerFacts | None, starts_sequence: bool
    ) -> None:
        remarks: list[str] = []
        if sps is not self._sps:
            self._sps, self.appearance = sps, self._appearance_of(sps)
            remarks += self.appearance.remarks()
            remarks += container.remarks if container else ()
            remarks += self._set_rate(fps, container)
        for message in self._messages.values():
            if message.payload:
                remarks += (*_shared_remarks(message), *self._own_remarks(message, sps))
        remarks += self._projections.add_picture(self._messages, starts_sequence=starts_sequence)
        if self._projections.projection != self.appearance.projection:
            self.appearance = replace(self.appearance, projection=self._projections.projection)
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


def _shared_remarks(message: SeiMessage) -> Iterator[str]:
    kind, payload = message.payload_type, message.payload
    if kind == _ALTERNATIVE_TRANSFER:
        yield from Appearance(transfer=payload[0]).remarks()
    elif kind == _FILM_GRAIN and not is_cancelled(payload):
        yield FILM_GRAIN
    elif kind in _MESSAGES_WITH_ID and not is_cancelled_after_id(payload):
        yield _MESSAGES_WITH_ID[kind]


def is_cancelled(payload: bytes) -> bool:
    """Whether the cancel flag that opens a message is set."""
    return bool(payload[0] >> 7)


def is_cancelled_after_id(payload: bytes) -> bool:
    """Whether the cancel flag after a message's Exp-Golomb id is set."""
    bits = f"{int.from_bytes(payload[:9]):0{8 * len(payload[:9])}b}"
    position = 2 * (len(bits) - len(bits.lstrip("0"))) + 1
    return bits[position : position + 1] != "0"
