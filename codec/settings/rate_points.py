"""The points of a rate-distortion curve: QPs or target rates, as files and `--set` give them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    StrictFloat,
    StrictInt,
    TypeAdapter,
    model_validator,
)

from viewlab.settings.schema import MAX_KBPS, MAX_QP, MIN_KBPS
from viewlab.support.errors import InputError
from viewlab.support.validation import as_list

PointKind = Literal["qp", "kbps"]
RatePoint = int | float  # pydantic would store a bare `float` 22 as 22.0

POINT_HEADINGS: dict[PointKind, str] = {"qp": "QP", "kbps": "Target kbps"}


@dataclass(frozen=True)
class RatePoints:
    """Rising values, for all sequences alike or by a sequence's name."""

    kind: PointKind
    values: Sequence[RatePoint] | Mapping[str, Sequence[RatePoint]]

    def of(self, sequence: str) -> Sequence[RatePoint]:
        if not isinstance(self.values, Mapping):
            return self.values
        if sequence not in self.values:
            raise InputError(f"has no rates for {sequence!r}, only for {', '.join(self.values)}")
        return self.values[sequence]

    @property
    def count(self) -> int:
        """The number of rate points of each sequence."""
        if isinstance(self.values, Mapping):
            return max(map(len, self.values.values()))
        return len(self.values)

    @property
    def first(self) -> RatePoint:
        """The lowest point, of the first sequence where each has its own."""
        lists = self.values.values() if isinstance(self.values, Mapping) else [self.values]
        return next(iter(lists))[0]

    def setting(self, point: RatePoint) -> dict[str, object]:
        """The settings that select a point. A QP must also clear a condition's own target."""
        return {"qp": point, "kbps": None} if self.kind == "qp" else {"kbps": float(point)}

    def __str__(self) -> str:
        if isinstance(self.values, Mapping):
            return "; ".join(f"{name}: {_listed(own)}" for name, own in self.values.items())
        return _listed(self.values)


def point_name(kind: PointKind, point: RatePoint) -> str:
    return f"QP {point}" if kind == "qp" else f"{point} kbps"


def _listed(points: Sequence[RatePoint]) -> str:
    return ", ".join(map(str, points))


def _rising(points: list[float]) -> list[RatePoint]:
    ordered = sorted(int(point) if point == int(point) else point for point in points)
    for lower, higher in pairwise(ordered):
        if lower == higher:
            raise ValueError(f"{lower} is listed twice")
    return ordered


def _equally_long(rates: dict[str, list[float]]) -> dict[str, list[float]]:
    if len({len(own) for own in rates.values()}) > 1:
        counts = ", ".join(f"{name!r} has {len(own)}" for name, own in rates.items())
        raise ValueError(f"every sequence needs the same number of rates, but {counts}")
    return rates


_Qp = Annotated[StrictInt, Field(ge=0, le=MAX_QP)]
_Rate = Annotated[StrictFloat, Field(ge=MIN_KBPS, le=MAX_KBPS)]
_Qps = Annotated[list[_Qp], Field(min_length=1), BeforeValidator(as_list), AfterValidator(_rising)]
_Rates = Annotated[
    list[_Rate], Field(min_length=1), BeforeValidator(as_list), AfterValidator(_rising)
]
_RatesBySequence = Annotated[dict[str, _Rates], Field(min_length=1), AfterValidator(_equally_long)]


def rates_or_mapping(value: object) -> object:
    """Reads rates, or rates by sequence. A union might report the wrong branch's fault."""
    if isinstance(value, Mapping):
        return TypeAdapter(_RatesBySequence).validate_python({str(k): v for k, v in value.items()})
    return TypeAdapter(_Rates).validate_python(value)


class RatePointKeys(BaseModel):
    """The part of a condition, an experiment or a command line that gives rate points."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, defer_build=True)

    qp: _Qps | None = None
    """The rate points, as base QPs."""
    kbps: Annotated[_Rates | _RatesBySequence, PlainValidator(rates_or_mapping)] | None = None
    """The rate points, as targets: one list, or one by sequence."""

    @model_validator(mode="after")
    def _check_one_kind(self) -> Self:
        if self.qp and self.kbps:
            raise ValueError("give the rate points as 'qp' or as 'kbps', not both")
        return self

    @property
    def rate_points(self) -> RatePoints | None:
        if self.kbps:
            return RatePoints("kbps", self.kbps)
        return RatePoints("qp", self.qp) if self.qp else None
