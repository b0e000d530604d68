"""The interface of a kind of experiment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from viewlab.codecs.common.codec import Codec
from viewlab.results.figures import EncodeResult
from viewlab.results.model import Point, Results
from viewlab.results.variant_traits import Variants
from viewlab.settings.rate_points import RatePoints
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import Preparation, TransmittedPoint
from viewlab.studies.common.evaluation import Evaluation
from viewlab.video.frame import Frame, VideoFormat
from viewlab.video.sequence import Sequence
from viewlab.video.sphere.viewports import Viewport

Use = Literal["encode", "repeats", "regression", "viewing", "stored"]


@dataclass
class EncodeSummary:
    """What `viewlab encode` prints of a result: lines of text, and further keys of its JSON."""

    quality: list[str]
    details: list[str] = field(default_factory=list)
    keys: dict[str, object] = field(default_factory=dict)


class Viewing:
    """How a subjective test shows an encode and its source. By default, as they are."""

    def window_count(self, point: Point) -> int:
        """In how many ways the encode is shown, each in a trial of its own."""
        return 1

    def format(self, point: Point, window: int, source: VideoFormat) -> VideoFormat:
        return source

    def shown(
        self, point: Point, window: int, frames: Iterator[Frame], *, is_decoded: bool
    ) -> Iterator[Frame]:
        return frames


class Study:
    """A kind of experiment. The lab calls every study, and each decides whether it applies.

    One that does not apply does what the method here does. Studies compose: each is given what
    those before it in the registry have made.
    """

    def refusal(self, use: Use, variants: Variants) -> str | None:
        """Why these variants cannot be put to this use, if they cannot."""
        return None

    def rate_points(
        self, variants: Mapping[str, Settings], stated: RatePoints | None, inherited: RatePoints
    ) -> dict[str, RatePoints] | None:
        """Each variant's rate points, unless they are the experiment's or else its condition's."""
        return None

    def transmitted_points(
        self, variants: Mapping[str, Settings], variant: str, sequence: Sequence, points: RatePoints
    ) -> list[TransmittedPoint] | None:
        """The jobs of one curve, unless they are round trips through a codec."""
        return None

    def settings_for(self, settings: Settings, sequence: Sequence) -> Settings:
        """Fill in the settings that depend on the sequence."""
        return settings

    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        """Change the pictures to be coded, and add meters. Raises InputError for unfit ones."""
        return source

    def survey(
        self, variants: Mapping[str, Settings], sequences: Iterable[Sequence]
    ) -> dict[str, Any]:
        """The fields of `Results` that follow from the sources alone, before any job has run."""
        return {}

    def complete(self, results: Results) -> Results:
        """Add what follows from all encodes together, before they are compared."""
        return results

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        """Amend the measures, the checks and the report of a run."""

    def summarize(self, result: EncodeResult, summary: EncodeSummary) -> None:
        """Amend what is printed of a single encode."""

    def viewing(
        self, results: Results, sources: Mapping[str, Sequence], viewport: Viewport | None
    ) -> Viewing | None:
        """How a subjective test shows this run, unless it shows the pictures as they are."""
        return None
