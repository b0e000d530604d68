"""Rebuilds the right view from the three streams alone."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, zip_longest
from pathlib import Path

from viewlab.codecs.fixed_rate import FIXED_RATE_SUFFIXES, decode_8_bit
from viewlab.kernels.studies.hybrid import FRESH_MODELS, blank_field, read_field
from viewlab.settings.hybrid import HybridSettings
from viewlab.studies.hybrid.ingredients import Field, Ingredients, checksum
from viewlab.studies.hybrid.scaling import scale_frame
from viewlab.studies.hybrid.side_stream import Description, Packet, intact_packets
from viewlab.support.errors import CheckError, InputError, error_context
from viewlab.support.files import file_errors
from viewlab.video.clip import note
from viewlab.video.frame import Frame

SIDE_STREAM = "side.cra"

_MAX_RANGES_NAMED = 5


@dataclass(frozen=True)
class ReceivedPicture:
    """A picture at the receiver. If the side stream was lost, `field` is None."""

    frame: Frame
    left: Frame
    right: Frame
    field: Field | None

    @cached_property
    def enlarged(self) -> Frame:
        return scale_frame(self.right, self.left.width, self.left.height)


class SideDecoder:
    """Decodes the side stream, given the instants in order."""

    def __init__(self, packets: Iterable[Packet]) -> None:
        self._packets = {packet.index: packet for packet in packets}
        self._description: Description | None = None  # None until a refresh point
        self._field: Field | None = None
        self._models = FRESH_MODELS

    def receive(self, index: int, left: Frame, right: Frame) -> ReceivedPicture:
        packet = self._packets.get(index)
        field = self._field = self._read(packet, left) if packet else None
        if packet is None or field is None or self._description is None:
            self._description = None
            return ReceivedPicture(scale_frame(right, left.width, left.height), left, right, None)
        ingredients = Ingredients(left, right, has_detail=self._description.has_detail)
        frame = ingredients.rebuild(field)
        if checksum(frame) != packet.picture_checksum:
            raise CheckError(
                f"picture {index} differs from the sender's; "
                "a base stream is damaged, or comes from another encode"
            )
        return ReceivedPicture(frame, left, right, field)

    def _read(self, packet: Packet, left: Frame) -> Field | None:
        if packet.description:
            self._description, self._field, self._models = packet.description, None, FRESH_MODELS
        if self._description is None:
            return None
        size = self._description.width, self._description.height
        if size != (left.width, left.height):
            raise CheckError(f"it is for {size[0]}x{size[1]}, but the left view is {left}")
        field = blank_field(*size)
        try:
            self._models = read_field(
                packet.coded_field, field, self._field, self._models, self._description.has_detail
            )
        except ValueError:
            return None
        return field


class Receiver:
    """Reads a folder's three streams. `description` is None if no refresh point is intact."""

    def __init__(self, folder: Path) -> None:
        self.side = folder / SIDE_STREAM
        with file_errors(self.side), error_context(str(self.side)):
            self._packets = intact_packets(self.side.read_bytes())
        descriptions = (packet.description for packet in self._packets)
        self.description = known = next(filter(None, descriptions), None)
        usual = HybridSettings()
        self._left_codec = (
            known.left_codec if known else _codec_in(folder, "left", usual.left_codec)
        )
        self._right_codec = (
            known.right_codec if known else _codec_in(folder, "right", usual.right_codec)
        )
        self.left = base_path(folder, "left", self._left_codec)
        self.right = base_path(folder, "right", self._right_codec)

    def pictures(self) -> Iterator[ReceivedPicture]:
        """The received pictures. Warns at the end if any had to do without the side stream."""
        decoder, lost = SideDecoder(self._packets), []
        for index, (left, right) in enumerate(self._base_pictures()):
            with error_context(str(self.side)):
                picture = decoder.receive(index, left, right)
            if picture.field is None:
                lost.append(index)
            yield picture
        if lost:
            note(
                str(self.side),
                f"damaged or truncated; the right view is only enlarged in {_pictures_named(lost)}",
            )

    def _base_pictures(self) -> Iterator[tuple[Frame, Frame]]:
        views = (
            decode_8_bit(self.left, self._left_codec),
            decode_8_bit(self.right, self._right_codec),
        )
        count = 0
        for left, right in zip_longest(*views):
            if left is None or right is None:
                short, long = (self.left, self.right) if left is None else (self.right, self.left)
                raise InputError(f"{short}: ends after {count} pictures, before {long.name} does")
            if not (left.has_chroma and right.has_chroma):
                raise InputError(f"{self.right if left.has_chroma else self.left}: has no chroma")
            count += 1
            yield left, right
        expected = self.description.frame_count if self.description else max(count, 1)
        if count != expected:
            raise InputError(f"{self.left}: holds {count} pictures, not {expected}")


def base_path(folder: Path, view: str, codec: str) -> Path:
    return folder / (view + FIXED_RATE_SUFFIXES[codec])


def _codec_in(folder: Path, view: str, usual: str) -> str:
    present = (of for of in (usual, *FIXED_RATE_SUFFIXES) if base_path(folder, view, of).exists())
    return next(present, usual)


def _pictures_named(indices: list[int]) -> str:
    runs = [
        [index for _, index in run] for _, run in groupby(enumerate(indices), lambda p: p[1] - p[0])
    ]
    names = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    more = " and others" if len(names) > _MAX_RANGES_NAMED else ""
    return f"picture{'s' * (len(indices) > 1)} {', '.join(names[:_MAX_RANGES_NAMED])}{more}"
