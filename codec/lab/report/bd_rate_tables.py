"""Lays out the BD-rate tables of the common test conditions."""

from dataclasses import replace

from viewlab.lab.comparison.variants import MIN_RATE_POINTS
from viewlab.metrics.interval import CONFIDENCE
from viewlab.results.measures import Measure
from viewlab.results.model import Cell, Pairing, Results, Row, group_points
from viewlab.results.tables import EMPTY, TIME_HEADINGS, Entry, Line, Table
from viewlab.studies.common.evaluation import Evaluation

_BD_RATE_DECIMALS = 2


def comparison_tables(results: Results, evaluation: Evaluation) -> list[Table]:
    """A table for each variant and further comparison, and another for each region's measures."""
    longest = max(map(len, group_points(results.points).values()), default=0)
    if results.point_kind == "kbps" and longest < MIN_RATE_POINTS:
        return []  # such a run compares PSNR at its targets instead
    titles = {variant: str(Pairing(variant, results.anchor)) for variant in results.variants}
    tables = []
    for label, rows in results.comparisons.items():
        title = titles.get(label, label)
        shown = [of for of in map(evaluation.measure, rows[0].cells) if of.is_shown]
        shown.sort(key=lambda measure: measure.reference)
        whole = [measure for measure in shown if not measure.region]
        table = _with_times(_table(title, rows, whole), rows)
        if any(references := [*map(evaluation.reference_of, whole)]):
            table = replace(table, groups=[*references, "", ""])
        tables.append(table)
        for region in dict.fromkeys(measure.region for measure in shown if measure.region):
            own = [measure for measure in shown if measure.region == region]
            tables.append(_table(f"{title}, {own[0].region_title}", rows, own))
    return tables


def _table(title: str, rows: list[Row], measures: list[Measure]) -> Table:
    cells = [row.cells[measure.name] for row in rows for measure in measures]
    notes = list(dict.fromkeys(filter(None, map(_note, cells))))
    if repeats := max((len(cell.by_repeat) for cell in cells), default=0):
        title += f" (mean of {repeats} repeats, {CONFIDENCE:.0%} interval)"
    lines = [
        Line(
            {"sequence": row.name, "class": f"Class {row.name}", "average": "Average"}[row.kind],
            [_bd_rate_entry(row.cells[measure.name], notes) for measure in measures],
            row.kind,
        )
        for row in rows
    ]
    return Table(title, ["Sequence", *(measure.heading for measure in measures)], lines, notes)


def _with_times(table: Table, rows: list[Row]) -> Table:
    lines = [
        replace(
            line, entries=[*line.entries, *map(_time_entry, (row.encode_time, row.decode_time))]
        )
        for line, row in zip(table.lines, rows, strict=True)
    ]
    return replace(table, headings=[*table.headings, *TIME_HEADINGS], lines=lines)


def _note(cell: Cell) -> str:
    doubt = "the interval includes zero" if cell.includes_zero else ""
    return "; ".join(filter(None, (doubt, cell.note)))


def _bd_rate_entry(cell: Cell, notes: list[str]) -> Entry:
    note = notes.index(text) + 1 if (text := _note(cell)) else None
    if cell.bd_rate is None:
        return Entry(EMPTY, note=note)
    margin = "" if cell.high is None else f" ±{cell.high - cell.bd_rate:.{_BD_RATE_DECIMALS}f}"
    shown = round(cell.bd_rate, _BD_RATE_DECIMALS)
    if shown == 0:
        return Entry(f"{0:.{_BD_RATE_DECIMALS}f}%{margin}", note=note)
    tone = "" if cell.includes_zero else "gain" if shown < 0 else "loss"
    return Entry(f"{shown:+.{_BD_RATE_DECIMALS}f}%{margin}", tone, note)


def _time_entry(ratio: float | None) -> Entry:
    return Entry(EMPTY if ratio is None else f"{ratio:.0%}")
