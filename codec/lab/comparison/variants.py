"""Compares variants, as the common test conditions' result sheets do."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace
from statistics import fmean
from typing import Literal

from viewlab.lab.comparison.times import mean_ratios, ratio_and_spread, ratios_of, time_ratios
from viewlab.metrics.bdrate import bd_rate
from viewlab.metrics.interval import half_interval
from viewlab.metrics.mean_notes import SEPARATOR, joined_notes, mean_note, note_over_repeats
from viewlab.results.figures import EncodeResult
from viewlab.results.measures import Measure
from viewlab.results.model import AVERAGE, Cell, Encodes, Pairing, Results, Row, SequenceInfo
from viewlab.results.variant_traits import CommonTraits, traits_of
from viewlab.settings.rate_points import RatePoints, point_name
from viewlab.studies.common.evaluation import CurvePair, Evaluation
from viewlab.studies.registry import evaluate
from viewlab.support.errors import InputError
from viewlab.video.layer_names import layers_in

MIN_RATE_POINTS = 4
FROM_LOGS = "uses figures from logs"


def with_comparisons(
    results: Results,
    pairings: Mapping[str, Pairing],
    rate_points: RatePoints,
    repeats: Mapping[str, int] | None = None,
) -> Results:
    """Give each pairing a row for each sequence and class, and one for the average.

    `repeats` says how often each variant was coded.
    """
    sequences, points = results.sequences, [*results.points, *results.repeated_points]
    evaluation, counts = evaluate(results.variants, points), repeats or {}
    measures, target = evaluation.measures, evaluation.target
    curves: dict[tuple[str, str, int], list[EncodeResult]] = defaultdict(list)
    doubts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for point in points:
        curves[point.variant, point.sequence, point.repeat].append(point.result)
        doubts[point.variant, point.sequence] += [FROM_LOGS] * bool(point.log) + point.notes
        if rate_points.kind == "kbps" and target.is_missed(point.result, point.point):
            missed = f"{point.variant} missed a target by more than {target.tolerance:.0%}"
            doubts[point.variant, point.sequence].append(missed)

    logged = {point.variant for point in points if point.log}
    missing: dict[tuple[str, str], list[str]] = defaultdict(list)
    for failure in (of for of in results.failures if of.is_missing):
        missing[failure.variant, failure.sequence] += [
            point_name(failure.point_kind, failure.point)
        ]

    def sequence_row(pairing: Pairing, sequence: SequenceInfo) -> Row:
        name, both = sequence.name, astuple(pairing)
        anchors, tests = (
            [curves[variant, name, repeat + 1] for repeat in range(counts.get(variant, 1))]
            for variant in (pairing.against, pairing.variant)
        )
        if min(map(len, anchors + tests)) < len(rate_points.of(name)):
            lacks = [
                f"{of} lacks {', '.join(missing[of, name])}" for of in both if missing[of, name]
            ]
            empty = Cell(None, SEPARATOR.join(lacks) or "a job failed")
            cells = {measure.name: empty for measure in measures}
            return Row("sequence", name, cells, None, None)
        notes = [note for variant in both for note in doubts[variant, name]]
        pairs = _paired(anchors, tests)
        cells = {
            measure.name: _over_repeats(
                [
                    _cell(CurvePair(measure, pairing, *pair, sequence), evaluation, notes, logged)
                    for pair in pairs
                ]
            )
            for measure in measures
        }
        encode, decode = (time_ratios(pairs, step) for step in ("encode", "decode"))
        return _row("sequence", name, cells, encode, decode)

    # The same sequences count in every table, so that the averages compare.
    traits = traits_of(results.variants, CommonTraits).values()
    apart = {name for own in traits for name in own.classes_outside_average}
    comparisons = {}
    for label, pairing in pairings.items():
        rows = [sequence_row(pairing, sequence) for sequence in sequences]
        classes = defaultdict(list)
        for sequence, row in zip(sequences, rows, strict=True):
            if sequence.sequence_class:
                classes[sequence.sequence_class].append(row)
        means = [_mean_row("class", name, members) for name, members in classes.items()]
        comparisons[label] = [*rows, *means, _average_row(sequences, rows, apart)]
    return results.model_copy(update={"comparisons": comparisons})


def _paired(anchors: Sequence[Encodes], tests: Sequence[Encodes]) -> list[tuple[Encodes, Encodes]]:
    """Pairs the repeats. No seed serves two, so the pairs are independent of each other.

    A variant that has no seed is a constant, and stands in every pair.
    """
    count = max(len(anchors), len(tests))
    return [(anchors[index % len(anchors)], tests[index % len(tests)]) for index in range(count)]


def _over_repeats(cells: list[Cell]) -> Cell:
    """The mean over repeats. One empty repeat empties it, as the rest would be biased."""
    bd_rates = [cell.bd_rate for cell in cells if cell.bd_rate is not None]
    if not bd_rates:
        return cells[0]
    for repeat, cell in enumerate(cells, 1):
        if cell.bd_rate is None:
            return Cell(None, f"in repeat {repeat}, {cell.note}")
    return _mean_cell(bd_rates, note_over_repeats([cell.note for cell in cells]))


def _mean_cell(bd_rates: Sequence[float], note: str) -> Cell:
    """The mean of one BD-rate from each repeat, with Student's interval if there are several."""
    mean = fmean(bd_rates)
    if len(bd_rates) == 1:
        return Cell(mean, note)
    margin = half_interval(bd_rates)
    return Cell(mean, note, mean - margin, mean + margin, tuple(bd_rates))


def _cell(curves: CurvePair, evaluation: Evaluation, notes: list[str], logged: set[str]) -> Cell:
    measure, pairing, anchor, test, _ = curves
    if obstacle := _lack_in_logs(curves, logged) or _obstacle(measure, pairing, anchor[0], test[0]):
        return Cell(None, obstacle)
    if len(anchor) < MIN_RATE_POINTS:
        return Cell(None, f"needs {MIN_RATE_POINTS} rate points, has {len(anchor)}")
    try:
        outcome = bd_rate(measure.curve(anchor), measure.curve(test))
    except InputError as error:
        return Cell(None, str(error))
    own = [note for doubts in evaluation.doubts for note in doubts(curves)]
    return Cell(outcome.bd_rate, SEPARATOR.join(dict.fromkeys([*outcome.warnings, *notes, *own])))


def _lack_in_logs(curves: CurvePair, logged: set[str]) -> str | None:
    for name, (first, *_) in curves.by_variant.items():
        has_layers = layers_in(curves.measure.group, first.layers)
        if name in logged and has_layers and curves.measure.lack_in(first):
            return f"the logs of {name} do not give it"
    return None


def _obstacle(
    measure: Measure, pairing: Pairing, anchor: EncodeResult, test: EncodeResult
) -> str | None:
    anchor_lack, test_lack = measure.lack_in(anchor), measure.lack_in(test)
    if anchor_lack and test_lack:
        return f"the stream {anchor_lack}"
    if anchor_lack or test_lack:
        return f"{pairing.against if anchor_lack else pairing.variant} {anchor_lack or test_lack}"
    if measure.judged_layers(anchor) != measure.judged_layers(test):
        return "the two variants code different views"
    return None


def _row(
    kind: Literal["sequence", "class", "average"],
    name: str,
    cells: dict[str, Cell],
    *ratios: Sequence[float],
) -> Row:
    """A row, given each repeat's ratio of the encoding times, and of the decoding times."""
    (encode, encode_spread), (decode, decode_spread) = map(ratio_and_spread, ratios)
    return Row(kind, name, cells, encode, decode, encode_spread, decode_spread)


def _mean_row(kind: Literal["class", "average"], name: str, rows: Sequence[Row]) -> Row:
    return _row(
        kind,
        name,
        {measure: _over_sequences(measure, rows) for measure in rows[0].cells},
        mean_ratios(ratios_of(row.encode_time, row.encode_spread) for row in rows),
        mean_ratios(ratios_of(row.decode_time, row.decode_spread) for row in rows),
    )


def _average_row(sequences: Sequence[SequenceInfo], rows: Sequence[Row], apart: set[str]) -> Row:
    """The mean over the sequences whose classes are not set `apart`, or over all if all are."""
    classes = [sequence.sequence_class for sequence in sequences]
    counted = [row for name, row in zip(classes, rows, strict=True) if name not in apart]
    if len(counted) in (0, len(rows)):
        return _mean_row("average", AVERAGE, rows)
    names = " and ".join(sorted(apart.intersection(classes)))
    average = _mean_row("average", AVERAGE, counted)
    cells = {
        measure: replace(cell, note=joined_notes([f"leaves out class {names}", cell.note]))
        for measure, cell in average.cells.items()
    }
    return replace(average, cells=cells)


def _over_sequences(measure: str, rows: Sequence[Row]) -> Cell:
    """The mean over sequences, taken within each repeat first, since they share a seed."""
    cells = [row.cells[measure] for row in rows]
    samples = [cell.by_repeat or (cell.bd_rate,) for cell in cells if cell.bd_rate is not None]
    if not samples:
        return Cell(None, "no sequence has a value")
    left_out = [row.name for row in rows if row.cells[measure].bd_rate is None]
    means = [fmean(repeat) for repeat in zip(*samples, strict=True)]
    notes = {row.name: row.cells[measure].note for row in rows if row.name not in left_out}
    return _mean_cell(means, mean_note(notes, left_out))
