"""The columns of a BD-rate table, and the entry that each makes of a row."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from viewlab.lab.comparison.variants import FROM_LOGS
from viewlab.lab.report.choices import TIME_COLUMNS
from viewlab.metrics.mean_notes import SEPARATOR
from viewlab.results.measures import Measure
from viewlab.results.model import Row, TimeSpread
from viewlab.results.tables import EMPTY, TIME_HEADINGS, Entry
from viewlab.studies.common.evaluation import Evaluation

WITHIN_NOISE = "the difference in time is within the noise"

_BD_RATE_DECIMALS = 2


class NotedEntry(NamedTuple):
    entry: Entry
    note: str = ""


class TableColumn(NamedTuple):
    """`group` is the heading above it. A column of times has no `meaning`."""

    heading: str
    group: str
    meaning: str
    entry_of: Callable[[Row], NotedEntry]


def measure_column(measure: Measure, evaluation: Evaluation, *, names_region: bool) -> TableColumn:
    heading = f"{measure.region} {measure.heading}".lstrip() if names_region else measure.heading
    group, meaning = evaluation.reference_of(measure), evaluation.meaning_of(measure)
    return TableColumn(heading, group, meaning, partial(_bd_rate_entry, measure.name))


def time_columns() -> dict[str, TableColumn]:
    entries: list[Callable[[Row], NotedEntry]] = [
        lambda row: _time_entry(row.encode_time, row.encode_spread),
        lambda row: _time_entry(row.decode_time, row.decode_spread),
    ]
    return {
        name: TableColumn(heading, "", "", entry_of)
        for name, heading, entry_of in zip(TIME_COLUMNS, TIME_HEADINGS, entries, strict=True)
    }


def named_columns(names: Iterable[str], evaluation: Evaluation) -> list[TableColumn]:
    times = time_columns()
    return [
        times.get(name) or measure_column(evaluation.measure(name), evaluation, names_region=True)
        for name in names
    ]


def _bd_rate_entry(measure: str, row: Row) -> NotedEntry:
    cell = row.cells[measure]
    # A table says once, for all of its cells, which figures come from logs.
    parts = [part for part in cell.note.split(SEPARATOR) if part != FROM_LOGS]
    note = SEPARATOR.join(filter(None, ["the interval includes zero" * cell.includes_zero, *parts]))
    if cell.bd_rate is None:
        return NotedEntry(Entry(EMPTY), note)
    margin = "" if cell.high is None else f" ±{cell.high - cell.bd_rate:.{_BD_RATE_DECIMALS}f}"
    shown = round(cell.bd_rate, _BD_RATE_DECIMALS)
    if shown == 0:
        return NotedEntry(Entry(f"{0:.{_BD_RATE_DECIMALS}f}%{margin}"), note)
    tone = "" if cell.includes_zero else "gain" if shown < 0 else "loss"
    return NotedEntry(Entry(f"{shown:+.{_BD_RATE_DECIMALS}f}%{margin}", tone), note)


def _time_entry(ratio: float | None, spread: TimeSpread | None) -> NotedEntry:
    if ratio is None or spread is None:
        return NotedEntry(Entry(EMPTY if ratio is None else f"{ratio:.0%}"))
    text = f"{ratio:.0%} ±{100 * (spread.high - ratio):.0f}"
    return NotedEntry(Entry(text), WITHIN_NOISE * spread.is_noise)
