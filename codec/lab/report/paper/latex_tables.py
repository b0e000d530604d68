"""Writes a table as LaTeX floats that fit: in a column, across the page, or in several parts."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from viewlab.lab.report.choices import PageWidths
from viewlab.lab.report.paper.latex_notes import Footnotes
from viewlab.lab.report.paper.latex_text import boxed, breakable, escaped, line_count, width_of
from viewlab.lab.report.table_parts import narrow_parts
from viewlab.results.tables import EMPTY, Entry, Line, Table

# All in points. Text that is wider than its limit is broken into lines.
_LABEL_LIMIT, _CELL_LIMIT, _HEADING_LIMIT = 100, 84, 45
_PADDINGS = (6, 4, 2.5)  # at each side of a cell, from the roomy to the tight
_SPARE = 3  # for kerning, and for classes that reckon in the printer's larger points
_LINE_HEIGHT = 9.6
_ROOM_FOR_LINES = 520  # of a page's height, less the caption, the headings and the rules
_MARK_SCALE, _AFTER_MARK = 0.8, 0.5
# LaTeX gives up when some dozen floats wait for their places.
_FLOATS_BETWEEN_BREAKS = 8


def latex(table: Table, label: str = "table", widths: PageWidths | None = None) -> str:
    """The table's floats, for a document that loads booktabs."""
    whole = _Float(table, Footnotes(table), widths or PageWidths())
    parts = [page for part in whole.narrow_parts() for page in part.pages()]
    lines = []
    for number, part in enumerate(parts):
        lines += [r"\clearpage"] * (number > 0 and number % _FLOATS_BETWEEN_BREAKS == 0)
        lines += part.lines(f"{label}-part-{number + 1}" if number else label, is_first=not number)
    return "\n".join([*lines, ""])


class _Float:
    def __init__(self, table: Table, notes: Footnotes, page: PageWidths) -> None:
        self._table, self._notes, self._page = table, notes, page
        self._widths = self._column_widths()
        fits = (
            (bool(is_wide), padding)
            for is_wide, room in enumerate((page.column, page.page))
            for padding in _PADDINGS
            if sum(self._widths) + 2 * padding * len(self._widths) <= room - _SPARE
        )
        self._is_wide, self._padding = next(fits, (True, _PADDINGS[-1]))

    def narrow_parts(self) -> Iterator["_Float"]:
        """The table in parts whose columns fit the page."""
        widths = [width + 2 * _PADDINGS[-1] for width in self._widths]
        for part in narrow_parts(self._table, widths, self._page.page - _SPARE):
            yield _Float(part, self._notes, self._page)

    def pages(self) -> Iterator["_Float"]:
        """The table in parts whose lines, with the notes that they refer to, fit a page."""
        table, room = self._table, self._page.column  # a part may be narrower than the whole
        standing = sum(line_count(text, room) for text in (table.legend, *table.remarks))
        parts: list[list[Line]] = [[]]
        height, noted = standing, set[str]()
        for line in table.lines:
            notes = {at: line_count(of, room) for at, of in self._notes.of_lines([line]).items()}
            cells = (line_count(_text(entry), _CELL_LIMIT) for entry in line.entries)
            tallest = max(line_count(line.label, _LABEL_LIMIT), *cells)
            height += tallest + sum(notes[letter] for letter in notes.keys() - noted)
            if parts[-1] and height * _LINE_HEIGHT > _ROOM_FOR_LINES:
                parts.append([])
                height, noted = standing + tallest + sum(notes.values()), set()
            parts[-1].append(line)
            noted |= notes.keys()
        return (_Float(replace(table, lines=own), self._notes, self._page) for own in parts)

    def lines(self, label: str, *, is_first: bool) -> list[str]:
        table, environment = self._table, "table*" if self._is_wide else "table"
        caption = breakable(table.caption or table.title) + ("" if is_first else " (continued)")
        notes = [breakable(text) for text in (table.legend, *table.remarks) if text]
        for letter, statement in self._notes.of_lines(table.lines).items():
            notes.append(rf"\textsuperscript{{{letter}}}{breakable(statement)}")
        return [
            rf"\begin{{{environment}}}",
            r"\centering",
            rf"\caption{{{caption}}}",
            rf"\label{{tab:{label}}}",
            rf"\footnotesize\setlength{{\tabcolsep}}{{{self._padding}pt}}",
            *self._tabular(),
            *[r"\par\smallskip\raggedright"] * bool(notes),
            *(rf"{note}\par" for note in notes),
            rf"\end{{{environment}}}",
        ]

    def _column_widths(self) -> list[float]:
        table = self._table
        rows = [[_heading_width(heading) for heading in table.headings]]
        for line in table.lines:
            is_bold = line.kind == "average"
            cells = (self._entry_width(entry, is_bold) for entry in line.entries)
            rows.append([width_of(line.label, is_bold=is_bold), *cells])
        limits = [_LABEL_LIMIT, *[_CELL_LIMIT] * (len(table.headings) - 1)]
        widths = [min(max(own), limit) for limit, *own in zip(limits, *rows, strict=True)]
        for group, run in self._group_runs():
            # A heading that is wider than its columns widens the last of them.
            lack = min(width_of(group), _CELL_LIMIT) - sum(widths[of] for of in run)
            widths[run[-1]] += max(lack, 0)
        return widths

    def _entry_width(self, entry: Entry, is_bold: bool) -> float:
        mark = _MARK_SCALE * width_of(self._notes.mark(entry), is_bold=is_bold)
        return width_of(_text(entry), is_bold=is_bold) + (mark + _AFTER_MARK if mark else 0)

    def _group_runs(self) -> Iterator[tuple[str, list[int]]]:
        for group, run in groupby(enumerate(self._table.groups, 1), lambda of: of[1]):
            yield group, [column for column, _ in run]

    def _tabular(self) -> list[str]:
        first, *headings = self._table.headings
        pairs = zip(headings, self._widths[1:], strict=True)
        lines = [
            rf"\begin{{tabular}}{{l{'r' * len(headings)}}}",
            r"\toprule",
            *self._groups(),
            _row([escaped(first), *(_fitted(*pair, r"\raggedleft", "b") for pair in pairs)]),
        ]
        for kind, run in groupby(self._table.lines, lambda line: line.kind):
            lines.append(r"\midrule")
            is_bold = kind == "average"
            for line in run:
                label = _fitted(line.label, _LABEL_LIMIT, r"\raggedright", "t", is_bold=is_bold)
                cells = [label, *(self._entry(entry, is_bold) for entry in line.entries)]
                lines.append(_row(rf"\textbf{{{cell}}}" if is_bold else cell for cell in cells))
        return [*lines, r"\bottomrule", r"\end{tabular}"]

    def _entry(self, entry: Entry, is_bold: bool) -> str:
        text, mark = _text(entry), self._notes.mark(entry)
        if self._entry_width(entry, is_bold) > _CELL_LIMIT:
            text += f" [{mark.replace(',', ', ')}]" if mark else ""
            return boxed(text, _CELL_LIMIT, r"\raggedleft", "t", is_bold=is_bold)
        figure = "--" if text == EMPTY else re.sub(r"(?<![^ (}])-(?=[0-9])", "$-$", escaped(text))
        return figure + (rf"\textsuperscript{{{mark}}}" if mark else "")

    def _groups(self) -> list[str]:
        cells, rules = [""], []
        for group, run in self._group_runs():
            text = _fitted(group, sum(self._widths[of] for of in run), r"\centering", "b")
            cells.append(rf"\multicolumn{{{len(run)}}}{{c}}{{{text}}}")
            if group:
                rules.append(rf"\cmidrule(lr){{{run[0] + 1}-{run[-1] + 1}}}")
        return [_row(cells), *rules] if self._table.groups else []


def _heading_width(heading: str) -> float:
    """A long heading takes several lines, and so only the width of its longest word."""
    longest_word = max(map(width_of, heading.split()), default=0)
    return min(width_of(heading), max(longest_word, _HEADING_LIMIT))


def _text(entry: Entry) -> str:
    return entry.text + (f" ({entry.change})" if entry.change else "")


def _fitted(text: str, room: float, alignment: str, position: str, *, is_bold: bool = False) -> str:
    fits = round(width_of(text, is_bold=is_bold) - room, 2) <= 0
    return escaped(text) if fits else boxed(text, room, alignment, position, is_bold=is_bold)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
