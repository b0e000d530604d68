"""Lays out the BD-rate tables of the common test conditions."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from viewlab.lab.comparison.variants import MIN_RATE_POINTS
from viewlab.lab.report.bd_rate_columns import (
    NotedEntry,
    TableColumn,
    measure_column,
    named_columns,
    time_columns,
)
from viewlab.lab.report.cached_times import cache_note
from viewlab.lab.report.captions import Circumstances, listed
from viewlab.lab.report.choices import ReportChoices
from viewlab.metrics.interval import CONFIDENCE
from viewlab.results.model import Results, Row, compared_measures, group_points
from viewlab.results.tables import EMPTY, Line, Table
from viewlab.studies.common.evaluation import Evaluation

_COLUMNS_TO_A_PAGE, _COLUMNS_WITH_INTERVALS = 12, 8


class _NotedLine(NamedTuple):
    label: str
    entries: list[NotedEntry]
    kind: str = ""


def row_label(row: Row) -> str:
    return {"sequence": row.name, "class": f"Class {row.name}", "average": "Average"}[row.kind]


def _average_entry(column: TableColumn, rows: Sequence[Row]) -> NotedEntry:
    """Where no sequence has a value, the first one's reason says more than that."""
    average = column.entry_of(rows[-1])
    return column.entry_of(rows[0]) if average.entry.text == EMPTY else average


class BdRateTables:
    """A run's comparisons: each in a table of its own, and all together in two ways."""

    def __init__(
        self,
        results: Results,
        evaluation: Evaluation,
        choices: ReportChoices | None = None,
        encodes: str = "encodes",
    ) -> None:
        """`encodes` is what a remark calls the run's points."""
        self._results, self._evaluation = results, evaluation
        self._choices, self._circumstances = choices or ReportChoices(), Circumstances(results)
        longest = max(map(len, group_points(results.points).values()), default=0)
        # Such a run compares PSNR at its targets instead.
        is_short = results.point_kind == "kbps" and longest < MIN_RATE_POINTS
        self._comparisons = {} if is_short else results.comparisons
        self._cache_note = cache_note(results, encodes)
        self._repeated = {point.variant for point in results.repeated_points}
        self._stored = compared_measures(results)
        shown = [of for of in map(evaluation.measure, self._stored) if of.is_shown]
        self._measures = sorted(shown, key=lambda measure: measure.reference)

    @cached_property
    def whole(self) -> list[Table]:
        """A table for each variant and further comparison."""
        return [self._one(label, self._main_columns()) for label in self._comparisons]

    def all(self) -> list[Table]:
        """As `whole`, each followed by a table for each region that has a BD-rate."""
        regions = {of.region: of.region_title for of in self._measures if of.region}
        tables = []
        for label, whole in zip(self._comparisons, self.whole, strict=True):
            parts, remarks = [], list(whole.remarks)
            for region, title in () if self._choices.columns else regions.items():
                part = self._one(label, self._region_columns(region), f", {title}")
                if any(entry.text != EMPTY for entry in part.lines[-1].entries):
                    parts.append(part)
                else:
                    remarks += [f"No table of {title}: {note}." for note in part.notes[:1]]
            tables += [replace(whole, remarks=remarks), *parts]
        return tables

    def averages(self) -> list[Table]:
        """The table with a line for each comparison's average, if there is any."""
        columns, labels = self._headline_columns(), list(self._comparisons)
        lines = [
            _NotedLine(label, [_average_entry(column, rows) for column in columns])
            for label, rows in self._comparisons.items()
        ]
        subject = f"Average BD-rate against {self._results.anchor}"
        table = self._table(subject, "Variant", columns, lines, labels)
        return [self._captioned(table, subject, columns, labels)] if labels else []

    def side_by_side(self) -> list[Table]:
        """The table with a group of columns for each chosen variant, if there are several."""
        chosen = [name for name in self._choices.variants if name in self._comparisons]
        labels = chosen or list(self._comparisons)
        if len(labels) < 2 and not chosen:
            return []
        columns = self._shared_columns(labels)
        lines = [
            _NotedLine(
                row_label(rows[0]),
                [of.entry_of(row) for row in rows for of in columns],
                rows[0].kind,
            )
            for rows in zip(*(self._comparisons[label] for label in labels), strict=True)
        ]
        grouped = [
            of._replace(heading=f"{of.group} {of.heading}".lstrip(), group=label)
            for label in labels
            for of in columns
        ]
        subject = f"BD-rate against {self._results.anchor}"
        table = self._table(f"{subject}, side by side", "Sequence", grouped, lines, labels)
        return [self._captioned(table, subject, columns, labels)]

    def _region_columns(self, region: str) -> list[TableColumn]:
        return [
            measure_column(measure, self._evaluation, names_region=False)
            for measure in self._measures
            if measure.region == region
        ]

    def _main_columns(self) -> list[TableColumn]:
        chosen = named_columns(self._choices.columns, self._evaluation)
        return chosen or [*self._region_columns(""), *time_columns().values()]

    def _headline_columns(self) -> list[TableColumn]:
        if self._choices.columns or not (headline := self._evaluation.headline):
            return self._main_columns()
        further = [of.name for of in self._evaluation.further_measures if not of.region]
        return [*self._stored_columns([*headline, *further]), *time_columns().values()]

    def _stored_columns(self, measures: list[str]) -> list[TableColumn]:
        """The results of another release may lack a measure that a study knows."""
        return named_columns([name for name in measures if name in self._stored], self._evaluation)

    def _shared_columns(self, labels: list[str]) -> list[TableColumn]:
        """The chosen columns, or as many of the headline's as fit a page for all these variants."""
        headline, times = self._headline_columns(), list(time_columns().values())
        if self._choices.columns:
            return headline
        main = self._stored_columns([self._evaluation.main_measure]) or headline[:1]
        few = [column for column in headline if column.meaning][:3]
        room = _COLUMNS_WITH_INTERVALS if self._repeats(labels) else _COLUMNS_TO_A_PAGE
        options = (headline, few + times[:1], few, main + times[:1])
        return next((own for own in options if len(own) * len(labels) <= room), main)

    def _one(self, label: str, columns: list[TableColumn], part: str = "") -> Table:
        lines = [
            _NotedLine(row_label(row), [column.entry_of(row) for column in columns], row.kind)
            for row in self._comparisons[label]
        ]
        title = f"{self._results.pairing(label)}{part}"
        table = self._table(title, "Sequence", columns, lines, [label])
        return self._captioned(table, f"BD-rate of {title}", columns, [label])

    def _table(
        self,
        title: str,
        first_heading: str,
        columns: list[TableColumn],
        lines: list[_NotedLine],
        labels: list[str],
    ) -> Table:
        if repeats := self._repeats(labels):
            title += f" (mean of {repeats} repeats, {CONFIDENCE:.0%} interval)"
        notes = dict.fromkeys(note for line in lines for _, note in line.entries if note)
        numbers = {note: number for number, note in enumerate(notes, 1)}
        groups = [column.group for column in columns]
        return Table(
            title,
            [first_heading, *(column.heading for column in columns)],
            [
                Line(label, [replace(of, note=numbers.get(note)) for of, note in entries], kind)
                for label, entries, kind in lines
            ],
            list(notes),
            groups if any(groups) else [],
            remarks=self._remarks(labels, has_times=not all(of.meaning for of in columns)),
        )

    def _remarks(self, labels: list[str], *, has_times: bool) -> list[str]:
        variants = self._variants(labels)
        remarks = self._circumstances.origins(variants, has_times=has_times)
        if has_times and self._cache_note:
            remarks.append(f"{self._cache_note[0].upper()}{self._cache_note[1:]}.")
        once = [name for name in variants if name not in self._repeated]
        if has_times and once and self._repeats(labels):
            remarks.append(f"The intervals leave out the noise in the one run of {listed(once)}.")
        return remarks

    def _captioned(
        self, table: Table, subject: str, columns: Sequence[TableColumn], labels: list[str]
    ) -> Table:
        headings: dict[str, dict[str, None]] = {}
        for column in columns:
            headings.setdefault(column.meaning, {})[column.heading] = None
        has_times = bool(headings.pop("", None))
        measured = f" in {next(iter(headings))}" if len(headings) == 1 else ""
        legend = [
            f"{', '.join(own)}: {of}."
            for of, own in headings.items()
            if not measured and of not in [name.removesuffix(" dB") for name in own]
        ]
        legend += ["A negative BD-rate saves bits."] * bool(headings)
        legend += ["Times are CPU time, as a share of the reference's."] * has_times
        if repeats := self._repeats(labels):
            legend.append(f"Means of {repeats} repeats, with their {CONFIDENCE:.0%} intervals.")
        setting = self._circumstances.setting(self._variants(labels))
        return replace(table, caption=subject + measured + setting, legend=" ".join(legend))

    def _variants(self, labels: Iterable[str]) -> list[str]:
        pairings = map(self._results.pairing, labels)
        return [*dict.fromkeys(name for of in pairings for name in (of.against, of.variant))]

    def _repeats(self, labels: Iterable[str]) -> int:
        rows = [row for label in labels for row in self._comparisons[label]]
        counts = [len(cell.by_repeat) for row in rows for cell in row.cells.values()]
        counts += [len(row.encode_spread.by_repeat) for row in rows if row.encode_spread]
        return max(counts, default=0)
