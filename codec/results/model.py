"""Everything that a run found, as stored in results.json."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import Field

from viewlab.results.figures import DisparityStatistics, EncodeResult
from viewlab.results.snapshot import Snapshot
from viewlab.settings.rate_points import PointKind, RatePoint, point_name
from viewlab.support.arguments import checked_arguments
from viewlab.support.stored import StoredDocument
from viewlab.support.validation import named

AVERAGE = "average"

Encodes = Sequence[EncodeResult]
"""The points of one rate-distortion curve."""


@dataclass(frozen=True)
class SequenceInfo:
    name: str
    sequence_class: str | None
    width: int
    height: int
    fps: str
    bit_depth: int
    frames: int
    input_hash: str


@dataclass(frozen=True)
class Point:
    """One encode. `point` is its QP or target rate; `stream` is relative to the run's folder.

    `layer_streams` has the layers that are files of their own. `notes` are reasons to distrust it.
    A point whose figures come from a `log` has no stream.
    """

    variant: str
    sequence: str
    point: RatePoint
    stream: str
    result: EncodeResult
    layer_streams: dict[str, str] = field(default_factory=dict)
    from_cache: bool = False  # so its times are those of an earlier run
    repeat: int = field(default=1, kw_only=True)
    notes: list[str] = field(default_factory=list, kw_only=True)
    reused_from: str | None = field(default=None, kw_only=True)  # the run that coded its stream
    log: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Failure:
    variant: str
    sequence: str
    point: RatePoint
    message: str
    point_kind: PointKind = "qp"
    repeat: int = 1
    is_missing: bool = False  # it has no file, in a variant of stored streams or logs

    def __str__(self) -> str:
        name = job_name(self.variant, self.sequence, self.point_kind, self.point, self.repeat)
        return f"{name}: {self.message}"


def job_name(variant: str, sequence: str, kind: PointKind, point: RatePoint, repeat: int) -> str:
    name = f"{variant}, {sequence}, {point_name(kind, point)}"
    return name if repeat == 1 else f"{name}, repeat {repeat}"


@dataclass(frozen=True)
class Pairing:
    """A variant, and the one that it is measured against."""

    variant: str
    against: str

    def __str__(self) -> str:
        return f"{self.variant} against {self.against}"


@dataclass(frozen=True)
class Cell:
    """A BD-rate in percent. The note says why there is none, or why to read it with care.

    With repeats it is the mean of `by_repeat`, and `low` and `high` bound its 95% interval.
    """

    bd_rate: float | None
    note: str = ""
    low: float | None = None
    high: float | None = None
    by_repeat: tuple[float, ...] = ()

    @property
    def includes_zero(self) -> bool:
        return self.low is not None and self.high is not None and self.low <= 0 <= self.high


@dataclass(frozen=True)
class TimeSpread:
    """The 95% interval of a ratio of times, which is then the mean of `by_repeat`."""

    low: float
    high: float
    by_repeat: tuple[float, ...]

    @property
    def is_noise(self) -> bool:
        """Whether the two variants may well take the same time."""
        return self.low <= 1 <= self.high


@dataclass(frozen=True)
class Row:
    """A variant against another, with a cell for each measure and times as ratios."""

    kind: Literal["sequence", "class", "average"]
    name: str
    cells: dict[str, Cell]
    encode_time: float | None
    decode_time: float | None
    encode_spread: TimeSpread | None = None
    decode_spread: TimeSpread | None = None


class Results(StoredDocument):
    """A finished run. `variants` holds each one's resolved settings, the anchor's first.

    `comparisons` has each variant's rows against the anchor under its name, and those of a
    further comparison under "A against B". `rate_points` is a mapping where the sequences have
    different ones. `points` holds the first repeat, and `repeated_points` the others.
    """

    FORMAT = "viewlab results"
    FORMAT_VERSION = 1

    name: str
    versions: dict[str, str]
    point_kind: PointKind = "qp"
    rate_points: list[RatePoint] | dict[str, list[RatePoint]]
    variants: dict[str, dict[str, Any]]
    sequences: list[SequenceInfo]
    comparisons: dict[str, list[Row]]
    disparity: dict[str, dict[str, DisparityStatistics]] = Field(default_factory=dict)
    snapshots: dict[str, list[Snapshot]] = Field(default_factory=dict)
    failures: list[Failure]
    points: list[Point]
    repeated_points: list[Point] = Field(default_factory=list)

    @property
    def anchor(self) -> str:
        return next(iter(self.variants))

    def pairing(self, label: str) -> Pairing:
        """The two variants of a comparison, given its key in `comparisons`."""
        for match in () if label in self.variants else re.finditer("(?= against )", label):
            names = label[: match.start()], label[match.start() :].removeprefix(" against ")
            if self.variants.keys() >= set(names):
                return Pairing(*names)
        return Pairing(label, self.anchor)

    @checked_arguments
    def bd_rate(
        self, variant: str, sequence: str = AVERAGE, measure: str | None = None
    ) -> float | None:
        """One cell of the table, in percent, or None where it is empty.

        The measure is `y` by default, or `texture` in a table that has no `y`.
        """
        rows = named(self.comparisons, variant, "compared variant")
        by_name = {row.name: row for row in rows if row.kind != "class"}
        cells = named(by_name, sequence, "sequence").cells
        return named(cells, measure or ("y" if "y" in cells else "texture"), "measure").bd_rate


def compared_measures(results: Results) -> list[str]:
    """The measures of its comparisons, if any. Another release's may not be the studies' own."""
    return next((list(rows[0].cells) for rows in results.comparisons.values()), [])


def group_points(points: Sequence[Point]) -> Mapping[tuple[str, str], Encodes]:
    """Group results by variant and sequence. A pair with no results has an empty list."""
    encodes: dict[tuple[str, str], list[EncodeResult]] = defaultdict(list)
    for point in points:
        encodes[point.variant, point.sequence].append(point.result)
    return encodes
