"""Everything that a run found, as stored in results.json."""

from dataclasses import dataclass
from typing import Any, Literal

from viewlab.experiment.measurement import EncodeResult
from viewlab.experiment.stored import StoredDocument

AVERAGE = "average"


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
    """One encode. `point` is its QP, and `stream` is relative to the run's folder."""

    variant: str
    sequence: str
    point: int
    stream: str
    result: EncodeResult


@dataclass(frozen=True)
class Failure:
    variant: str
    sequence: str
    point: int
    message: str

    def __str__(self) -> str:
        return f"{self.variant}, {self.sequence}, QP {self.point}: {self.message}"


@dataclass(frozen=True)
class Cell:
    """A BD-rate in percent. The note says why there is none, or why to read it with care."""

    bd_rate: float | None
    note: str = ""


@dataclass(frozen=True)
class Row:
    """A variant against the anchor, with a cell for each measure and times as ratios."""

    kind: Literal["sequence", "class", "average"]
    name: str
    cells: dict[str, Cell]
    encode_time: float | None
    decode_time: float | None


class Results(StoredDocument):
    """A finished run. `variants` holds each one's resolved settings, the anchor's first."""

    FORMAT = "viewlab results"
    FORMAT_VERSION = 1

    name: str
    versions: dict[str, str]
    point_kind: Literal["qp"] = "qp"
    rate_points: list[int]
    variants: dict[str, dict[str, Any]]
    sequences: list[SequenceInfo]
    comparisons: dict[str, list[Row]]
    failures: list[Failure]
    points: list[Point]

    @property
    def anchor(self) -> str:
        return next(iter(self.variants))

    def bd_rate(self, variant: str, sequence: str = AVERAGE, measure: str = "y") -> float | None:
        """One cell of the table, in percent, or None where it is empty."""
        rows = {row.name: row for row in self.comparisons[variant] if row.kind != "class"}
        return rows[sequence].cells[measure].bd_rate
