"""Lays out the BD-rate tables of the common test conditions."""

from dataclasses import replace

from viewlab.lab.comparison.variants import MIN_RATE_POINTS, group_points
from viewlab.metrics.interval import CONFIDENCE
from viewlab.results.figures import BOUNDARY
from viewlab.results.measures import COMPENSATED_PREFIX, redundant_measures
from viewlab.results.model import Cell, Pairing, Results, Row
from viewlab.results.tables import (
    EMPTY,
    TIME_HEADINGS,
    Entry,
    Line,
    Table,
    measure_heading,
    reference_of,
)
from viewlab.results.variant_traits import studies_intensity

_BD_RATE_DECIMALS = 2


def comparison_tables(results: Results) -> list[Table]:
    """One for each variant and further comparison, and another for its boundary columns."""
    longest = max(map(len, group_points(results.points).values()), default=0)
    if results.point_kind == "kbps" and longest < MIN_RATE_POINTS:
        return []  # such a run compares PSNR at its targets instead
    titles = {variant: str(Pairing(variant, results.anchor)) for variant in results.variants}
    redundant = redundant_measures(results.variants)
    names_references = studies_intensity(results.variants)
    tables = []
    for label, rows in results.comparisons.items():
        title = titles.get(label, label)
        measures = _shown_measures(rows[0], redundant)
        whole = [measure for measure in measures if not measure.startswith(BOUNDARY)]
        table = _with_times(_table(title, rows, whole), rows)
        if names_references:
            table = replace(table, groups=[*map(reference_of, whole), "", ""])
        tables.append(table)
        if edges := [measure for measure in measures if measure.startswith(BOUNDARY)]:
            tables.append(_table(f"{title}, boundary columns", rows, edges))
    return tables


def _shown_measures(row: Row, redundant: set[str]) -> list[str]:
    shown = [measure for measure in row.cells if measure not in redundant]
    return sorted(shown, key=lambda measure: measure.startswith(COMPENSATED_PREFIX))


def _table(title: str, rows: list[Row], measures: list[str]) -> Table:
    cells = [row.cells[measure] for row in rows for measure in measures]
    notes = list(dict.fromkeys(filter(None, map(_note, cells))))
    if repeats := max((len(cell.by_repeat) for cell in cells), default=0):
        title += f" (mean of {repeats} repeats, {CONFIDENCE:.0%} interval)"
    lines = [
        Line(
            {"sequence": row.name, "class": f"Class {row.name}", "average": "Average"}[row.kind],
            [_bd_rate_entry(row.cells[measure], notes) for measure in measures],
            row.kind,
        )
        for row in rows
    ]
    headings = [measure_heading(measure.removeprefix(BOUNDARY)) for measure in measures]
    return Table(title, ["Sequence", *headings], lines, notes)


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
