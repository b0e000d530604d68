"""What a study adds to a job: changes to the source, meters, or another way to send it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.codecs.common.pictures import OutputPicture
from viewlab.results.figures import EncodeResult
from viewlab.settings.rate_points import RatePoint
from viewlab.settings.schema import Settings
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence


class Meter:
    """Gathers figures as the pictures of a round trip pass by."""

    def add_coded(self, record: PictureRecord) -> None:
        """Take the next picture in coding order. Only viewlab's own encoders tell of theirs."""

    def add_decoded(self, picture: OutputPicture, original: Frame) -> Mapping[str, float]:
        """Take the next picture in output order, and return further quality figures of it."""
        return {}

    def complete(self, result: EncodeResult) -> EncodeResult:
        """Return the result with the gathered figures in it."""
        return result

    def recall(self, result: EncodeResult, earlier: EncodeResult) -> EncodeResult:
        """As `complete`, where an `earlier` run coded the stream and `add_coded` saw nothing."""
        return self.complete(result)


@dataclass(frozen=True)
class Preparation:
    """A sequence on its way to the encoder, which gets `coded`. Quality refers to `original`.

    Each of `meters` makes a new meter, given the names of the coded layers. Given the size of a
    CTU, `close_up` says for each column of CTUs whether the report may show it enlarged.
    """

    original: Sequence
    coded: EncoderInput
    meters: tuple[Callable[[Collection[str]], Meter], ...] = ()
    close_up: Callable[[int], NDArray[np.bool_]] | None = None

    def with_meters(self, *meters: Callable[[Collection[str]], Meter]) -> Self:
        return replace(self, meters=(*self.meters, *meters))


class Transmission(Protocol):
    """Takes the place of the round trip through one codec. Its `repr` is part of the cache key."""

    setting: ClassVar[str]  # the key that asks for it, for messages

    def streams(self, folder: Path, settings: Settings) -> dict[str, Path]:
        """The file of each layer. The rate point is that of the last one."""

    def run(self, sequence: Sequence, settings: Settings, folder: Path) -> EncodeResult: ...


class TransmittedPoint(NamedTuple):
    point: RatePoint
    settings: Settings
    transmission: Transmission
