"""Compares each variant with the anchor, as the common test conditions' result sheets do."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean
from typing import Literal

from viewlab.errors import InputError
from viewlab.experiment.measurement import ALL_LAYERS, EncodeResult
from viewlab.experiment.results import AVERAGE, Cell, Point, Row, SequenceInfo
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.curves import Curve

MIN_RATE_POINTS = 4

Encodes = list[EncodeResult]


@dataclass(frozen=True)
class Measure:
    """A column of the table: one quality figure of a layer against that layer's rate."""

    name: str
    metric: str
    layer: str = ALL_LAYERS

    def applies_to(self, result: EncodeResult) -> bool:
        return self.metric in result.layer(self.layer).quality

    def curve(self, encodes: Encodes) -> Curve:
        layers = [result.layer(self.layer) for result in encodes]
        return Curve(
            [layer.kbps for layer in layers], [layer.quality[self.metric] for layer in layers]
        )


MEASURES = (Measure("y", "psnr_y"), Measure("u", "psnr_u"), Measure("v", "psnr_v"))


def group_points(points: Sequence[Point]) -> dict[tuple[str, str], Encodes]:
    """Group results by variant and sequence. A pair with no results has an empty list."""
    encodes = defaultdict(list)
    for point in points:
        encodes[point.variant, point.sequence].append(point.result)
    return encodes


def compare_variants(
    variants: Sequence[str],
    sequences: Sequence[SequenceInfo],
    points: Sequence[Point],
    point_count: int,
) -> dict[str, list[Row]]:
    """For each variant but the first, a row for each sequence and class, and the average."""
    anchor, *others = variants
    encodes = group_points(points)
    comparisons = {}
    for variant in others:
        rows = []
        classes = defaultdict(list)
        for sequence in sequences:
            name = sequence.name
            row = _sequence_row(name, encodes[anchor, name], encodes[variant, name], point_count)
            rows.append(row)
            if sequence.sequence_class:
                classes[sequence.sequence_class].append(row)
        means = [_mean_row("class", name, members) for name, members in classes.items()]
        comparisons[variant] = [*rows, *means, _mean_row("average", AVERAGE, rows)]
    return comparisons


def _sequence_row(name: str, anchor: Encodes, test: Encodes, point_count: int) -> Row:
    if min(len(anchor), len(test)) < point_count:
        cells = {measure.name: Cell(None, "a job failed") for measure in MEASURES}
        return Row("sequence", name, cells, None, None)
    pairs = list(zip(anchor, test, strict=True))
    return Row(
        "sequence",
        name,
        {measure.name: _cell(measure, anchor, test) for measure in MEASURES},
        _time_ratio([(old.encode_seconds, new.encode_seconds) for old, new in pairs]),
        _time_ratio([(old.decode_seconds, new.decode_seconds) for old, new in pairs]),
    )


def _cell(measure: Measure, anchor: Encodes, test: Encodes) -> Cell:
    if len(anchor) < MIN_RATE_POINTS:
        return Cell(None, f"needs {MIN_RATE_POINTS} rate points, has {len(anchor)}")
    if not measure.applies_to(anchor[0]):
        return Cell(None, f"the sequence has no {measure.metric}")
    try:
        outcome = bd_rate(measure.curve(anchor), measure.curve(test))
    except InputError as error:
        return Cell(None, str(error))
    return Cell(outcome.bd_rate, "; ".join(outcome.warnings))


def _time_ratio(seconds: Sequence[tuple[float, float]]) -> float | None:
    if not all(anchor > 0 and test > 0 for anchor, test in seconds):
        return None
    return geometric_mean(test / anchor for anchor, test in seconds)


def _mean_row(kind: Literal["class", "average"], name: str, rows: Sequence[Row]) -> Row:
    return Row(
        kind,
        name,
        {measure: _mean_cell(measure, rows) for measure in rows[0].cells},
        _mean([row.encode_time for row in rows]),
        _mean([row.decode_time for row in rows]),
    )


def _mean_cell(measure: str, rows: Sequence[Row]) -> Cell:
    mean = _mean([row.cells[measure].bd_rate for row in rows])
    if mean is None:
        return Cell(None, "no sequence has a value")
    left_out = [row.name for row in rows if row.cells[measure].bd_rate is None]
    return Cell(mean, f"leaves out {', '.join(left_out)}" if left_out else "")


def _mean(values: Sequence[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return fmean(present) if present else None
