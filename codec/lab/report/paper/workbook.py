"""Writes a workbook laid out as JVET's result sheets: a summary, and a sheet for each test."""

import io
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from viewlab.lab.report.bd_rate_columns import WITHIN_NOISE
from viewlab.lab.report.bd_rate_tables import row_label
from viewlab.lab.report.captions import Circumstances
from viewlab.lab.report.paper.sheets import Sheet, Style, Styles, new_workbook
from viewlab.results.figures import EncodeResult
from viewlab.results.measures import Measure
from viewlab.results.model import Results, Row, compared_measures
from viewlab.results.tables import printable
from viewlab.settings.rate_points import POINT_HEADINGS, RatePoint
from viewlab.studies.common.evaluation import Evaluation
from viewlab.support.files import atomic_output
from viewlab.support.names import unused_name
from viewlab.video.layer_names import ALL_LAYERS

_SUMMARY = "Summary"
_RESERVED_NAMES = (_SUMMARY, "History")
_MAX_NAME_UNITS = 27  # Excel allows 31 of UTF-16, and a number may follow
_TIMES = ("EncT", "DecT")


class _Figure(NamedTuple):
    """A column of one variant's encodes."""

    heading: str
    style: Style
    of: Callable[[EncodeResult], float | None]


def write_workbook(
    results: Results, evaluation: Evaluation, columns: Sequence[str], path: Path
) -> None:
    """The measures are those among `columns`, or else all that the report shows."""
    chosen = [of for of in evaluation.measures if of.name in columns]
    content = io.BytesIO()
    with new_workbook(content) as book:
        styles = Styles(book)
        writer = _Writer(
            results, evaluation, chosen or [m for m in evaluation.measures if m.is_shown]
        )
        writer.summary(Sheet(book.add_worksheet(_SUMMARY), styles))
        labels = list(results.comparisons) or [results.anchor]
        for label, name in zip(labels, _sheet_names(labels), strict=True):
            writer.comparison(Sheet(book.add_worksheet(name), styles), label)
    with atomic_output(path) as file:
        file.write(content.getvalue())


def _sheet_names(labels: list[str]) -> Iterator[str]:
    taken = list(_RESERVED_NAMES)
    for label in labels:
        plain = re.sub(r"[][:*?/\\']", "_", printable(label))
        stem = plain.encode("utf-16-le")[: 2 * _MAX_NAME_UNITS].decode("utf-16-le", "ignore")
        taken.append(name := unused_name(stem, taken, " "))
        yield name


class _Writer:
    def __init__(self, results: Results, evaluation: Evaluation, measures: list[Measure]) -> None:
        self._results, self._circumstances = results, Circumstances(results)
        stored = compared_measures(results)
        self._measures = [of for of in measures if not stored or of.name in stored]
        self._headings = [" ".join(_heading_words(of)) for of in self._measures]
        self._point_heading = evaluation.point_heading or POINT_HEADINGS[results.point_kind]
        self._figures = [*_figure_columns(self._measures, self._headings)]
        self._encodes: dict[tuple[str, str], dict[RatePoint, EncodeResult]] = {}
        for point in results.points:
            self._encodes.setdefault((point.variant, point.sequence), {})[point.point] = (
                point.result
            )

    def summary(self, sheet: Sheet) -> None:
        """For each test, the means of its classes and the overall one."""
        sheet.text(0, 0, self._results.name, "title")
        top, width = 2, len(self._measures) + len(_TIMES)
        for label, rows in self._results.comparisons.items():
            pairing = self._results.pairing(label)
            variants = [pairing.against, pairing.variant]
            sheet.heading(top, 1, pairing.variant + self._circumstances.setting(variants), width)
            sheet.heading(top + 1, 1, f"Over {pairing.against}", width)
            sheet.headings(top + 2, 0, ["", *self._headings, *_TIMES])
            has_classes = any(row.kind == "class" for row in rows)
            shown = [row for row in rows if row.kind != "sequence" or not has_classes]
            top = self._rows(sheet, top + 3, 0, 1, shown)
            for remark in self._circumstances.origins(variants, has_times=True):
                sheet.text(top, 0, remark, "remark")
                top += 1
            top += 1
        sheet.set_widths([22, *[11] * width])

    def comparison(self, sheet: Sheet, label: str) -> None:
        """Both variants' encodes side by side, with each sequence's BD-rates in its first row."""
        rows = self._results.comparisons.get(label, [])
        pairing = self._results.pairing(label)
        sides = {"Reference": pairing.against} | ({"Tested": pairing.variant} if rows else {})
        width = len(self._figures)
        start = 3 + width * len(sides)
        sheet.headings(1, 0, ["Class", "Sequence", self._point_heading])
        for side, (role, variant) in enumerate(sides.items()):
            origin = " (from logs)" if self._circumstances.of_kind("logs", [variant]) else ""
            sheet.heading(0, 3 + side * width, f"{role}: {variant}{origin}", width)
            sheet.headings(1, 3 + side * width, [figure.heading for figure in self._figures])
        if rows:
            headings = [*self._headings, *_TIMES]
            sheet.heading(0, start, "BD-rate (piecewise cubic)", len(headings))
            sheet.headings(1, start, headings)
        top, end = 2, start + (len(self._headings) + len(_TIMES)) * bool(rows)
        for number, sequence in enumerate(self._results.sequences):
            sheet.rule(top, end)
            sheet.text(top, 0, sequence.sequence_class or "")
            sheet.text(top, 1, sequence.name)
            if rows:
                self._changes(sheet, top, start, rows[number])
            curves = [self._encodes.get((of, sequence.name), {}) for of in sides.values()]
            top += max(1, self._curves(sheet, top, curves))
        self._rows(sheet, top + 1, 1, start, [row for row in rows if row.kind != "sequence"])
        sheet.set_widths([6, 20, 7, *[11] * (end - 3)])
        sheet.freeze(2, 3)

    def _curves(self, sheet: Sheet, top: int, curves: list[dict[RatePoint, EncodeResult]]) -> int:
        points = sorted({point for curve in curves for point in curve})
        for row, point in enumerate(points, top):
            sheet.number(row, 2, point)
            for side, curve in enumerate(curves):
                for column, figure in enumerate(self._figures, 3 + side * len(self._figures)):
                    value = figure.of(curve[point]) if point in curve else None
                    sheet.number(row, column, value, figure.style)
        return len(points)

    def _rows(self, sheet: Sheet, top: int, label_column: int, start: int, rows: list[Row]) -> int:
        for line, row in enumerate(rows, top):
            is_overall = row.kind == "average"
            label = "Overall" if is_overall else row_label(row)
            sheet.text(line, label_column, label, is_bold=is_overall)
            self._changes(sheet, line, start, row)
        return top + len(rows)

    def _changes(self, sheet: Sheet, line: int, start: int, row: Row) -> None:
        """A row's BD-rates and times, and after them what is to be said of each."""
        is_bold, notes = row.kind == "average", dict[str, list[str]]()
        for column, (measure, heading) in enumerate(
            zip(self._measures, self._headings, strict=True), start
        ):
            cell = row.cells[measure.name]
            share = None if cell.bd_rate is None else cell.bd_rate / 100
            sheet.number(line, column, share, _bd_rate_style(share), is_bold=is_bold)
            interval = "" if cell.low is None else f"{cell.low:+.2f}% to {cell.high:+.2f}%"
            for note in filter(None, (interval, cell.note)):
                notes.setdefault(note, []).append(heading)
        times = (row.encode_time, row.encode_spread), (row.decode_time, row.decode_spread)
        start += len(self._measures)
        for column, (heading, (ratio, spread)) in enumerate(zip(_TIMES, times, strict=True), start):
            sheet.number(line, column, ratio, "ratio", is_bold=is_bold)
            if spread:
                noise = f", so {WITHIN_NOISE}" * spread.is_noise
                notes.setdefault(f"{spread.low:.0%} to {spread.high:.0%}{noise}", []).append(
                    heading
                )
        text = ". ".join(f"{', '.join(headings)}: {note}" for note, headings in notes.items())
        sheet.text(line, start + len(_TIMES), text, "remark", is_ruled=False)


def _bd_rate_style(share: float | None) -> Style:
    return "bd_rate" if share is None or abs(share) <= 0.03 else "gain" if share < 0 else "loss"


def _heading_words(measure: Measure) -> Iterator[str]:
    return filter(None, (measure.reference, measure.region, measure.heading))


def _figure_columns(measures: list[Measure], headings: list[str]) -> Iterator[_Figure]:
    """Each measure's quality, after its rate if that is another than the last one's; then times."""
    last = None
    for measure, heading in zip(measures, headings, strict=True):

        def rate(result: EncodeResult, measure: Measure = measure) -> float | None:
            return None if measure.lack_in(result) else measure.figures(result).kbps

        def quality(result: EncodeResult, measure: Measure = measure) -> float | None:
            return None if measure.lack_in(result) else measure.curve([result]).qualities[0]

        if (owner := (measure.region, measure.group)) != last:
            words = [word for word in (*owner, "kbps") if word not in ("", ALL_LAYERS)]
            yield _Figure(" ".join(words), "rate", rate)
        last = owner
        yield _Figure(f"{heading} {'psnr' * (measure.scale == 'psnr')}".strip(), "quality", quality)
    yield _Figure("Enc T [s]", "seconds", lambda result: result.encode_seconds or None)
    yield _Figure("Dec T [s]", "seconds", lambda result: result.decode_seconds or None)
