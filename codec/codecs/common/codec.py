"""The interface through which the lab drives every encoder, viewlab's own or not."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from viewlab.codecs.common.decoder import DecodeOptions, Decoder
from viewlab.codecs.common.picture_records import Fingerprint, PictureRecord
from viewlab.codecs.common.pictures import OutputPicture
from viewlab.codecs.common.projection_sei import projection_messages
from viewlab.codecs.common.source import decode_with
from viewlab.settings.named_code import loop_filter_files
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.settings.schema import Settings
from viewlab.support.errors import InputError
from viewlab.support.stopwatch import Stopwatch
from viewlab.video.frame import VideoFormat
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.names import NamedProjection

RecordObserver = Callable[[PictureRecord], None]


@dataclass(frozen=True)
class EncoderInput:
    """The pictures to code. `side_padding` columns at each side repeat the other side.

    `preparation_seconds` gives the CPU time that making the pictures has taken so far. An encoder
    that reads them while it is timed subtracts that. The stream is to name the `projection`, and
    a cubemap's picture breaks off above its `seam_row`.
    """

    sequence: Sequence
    side_padding: int = 0
    preparation_seconds: Callable[[], float] = lambda: 0.0
    projection: NamedProjection | None = None
    seam_row: int | None = None
    records_decisions: bool = False


@dataclass(frozen=True)
class Encoding:
    """The CPU time of an encode, and its pictures in coding order if the encoder tells of them."""

    seconds: float
    fingerprints: tuple[Fingerprint, ...] = ()


class Codec(ABC):
    """An encoder as the settings configure it, and the way to decode what it writes.

    `decoder` is viewlab's decoder for its streams, or None if another program decodes them.
    """

    decoder: Decoder | None
    projection_kinds: tuple[int, ...] = ()  # of the SEI messages with which it names a projection

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @property
    @abstractmethod
    def suffix(self) -> str:
        """The suffix of the files that it writes."""

    @abstractmethod
    def layers(self, source: EncoderInput) -> dict[str, VideoFormat]:
        """The layers that it would code, in coding order. Raises InputError for an unfit source."""

    def check(self, source: EncoderInput) -> None:
        """Raise every InputError that `encode` would raise before its first picture."""
        self.layers(source)

    @abstractmethod
    def encode(
        self,
        source: EncoderInput,
        stream: Path,
        *,
        threads: int = 1,
        observe: RecordObserver | None = None,
    ) -> Encoding:
        """Write the file `stream`. Only viewlab's own encoders use `threads` and `observe`."""

    def decode(
        self, stream: Path, source: EncoderInput, stopwatch: Stopwatch
    ) -> Iterator[OutputPicture]:
        """The pictures of a stream that was coded from `source`, in output order."""
        assert self.decoder
        postfilter = chosen_tool(self.settings.python, "postfilter")
        options = DecodeOptions(
            keeps_samples=bool(postfilter and postfilter.takes_picture),
            tool_files=loop_filter_files(self.settings),
        )
        return stopwatch.time(decode_with([self.decoder], stream, options))

    def can_name(self, projection: NamedProjection) -> bool:
        return bool(projection_messages(projection, self.projection_kinds))

    def files_behind(self) -> list[Path]:
        """The files that its programs run or load, beyond those that the settings name."""
        return []

    def file_bits(self, stream: Path, layers: Collection[str]) -> dict[str, int]:
        """The bits to count for each of the layers, unless their pictures give the count."""
        return {}


def coded_format(source: VideoFormat, settings: Settings) -> VideoFormat:
    """The format in which a texture is coded, before any padding."""
    return replace(source, bit_depth=settings.bit_depth or (8 if source.bit_depth == 8 else 10))


def check_even_size(format: VideoFormat) -> None:
    if format.has_chroma and (format.width % 2 or format.height % 2):
        size = f"{format.width}x{format.height}"
        raise InputError(f"cannot code {size} pictures: 4:2:0 needs an even width and height")
