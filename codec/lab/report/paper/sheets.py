"""Cells of a worksheet, through XlsxWriter. Text is never taken for a formula, number or link."""

import io
import math
from collections.abc import Iterable, Sequence
from typing import Any, Literal

from viewlab.results.tables import printable
from viewlab.support.errors import InputError

Style = Literal[
    "plain", "title", "heading", "remark",
    "rate", "quality", "seconds", "bd_rate", "gain", "loss", "ratio",
]  # fmt: skip

_STYLES: dict[Style, dict[str, object]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 12},
    "heading": {
        "bold": True,
        "align": "center",
        "valign": "vcenter",
        "text_wrap": True,
        "border": 1,
    },
    "remark": {"font_color": "#57606a", "indent": 1},
    "rate": {"num_format": "0.00"},
    "quality": {"num_format": "0.0000"},
    "seconds": {"num_format": "0.00"},
    "bd_rate": {"num_format": "0.00%"},
    "gain": {"num_format": "0.00%", "bg_color": "#ccffcc"},
    "loss": {"num_format": "0.00%", "bg_color": "#ffc7ce"},
    "ratio": {"num_format": "0%"},
}
_MAX_CELL_LETTERS = 32_767
_HEADING_HEIGHT = 26


def new_workbook(file: io.BytesIO) -> Any:
    try:
        import xlsxwriter
    except ImportError as error:
        raise InputError(
            "a workbook needs XlsxWriter, which viewlab's extra `workbook` installs"
        ) from error
    return xlsxwriter.Workbook(file, {"in_memory": True})


class Styles:
    """A workbook's formats, each made once."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats: dict[tuple[Style, bool, bool], Any] = {}

    def format(self, style: Style, *, is_bold: bool = False, is_ruled: bool = False) -> Any:
        if (key := (style, is_bold, is_ruled)) not in self._formats:
            look = {"font_name": "Arial", "font_size": 9, "bold": is_bold, "top": int(is_ruled)}
            self._formats[key] = self._book.add_format(look | _STYLES[style])
        return self._formats[key]


class Sheet:
    def __init__(self, worksheet: Any, styles: Styles) -> None:
        self._sheet, self._styles = worksheet, styles
        self._ruled: set[int] = set()
        self._last_row = 0
        worksheet.set_landscape()
        worksheet.fit_to_pages(1, 0)

    def text(
        self,
        row: int,
        column: int,
        text: str,
        style: Style = "plain",
        *,
        is_bold: bool = False,
        is_ruled: bool = True,
    ) -> None:
        """`is_ruled` is whether a rule above the row goes on over this cell."""
        look = self._styles.format(style, is_bold=is_bold, is_ruled=is_ruled and row in self._ruled)
        text, self._last_row = printable(text)[:_MAX_CELL_LETTERS], max(self._last_row, row)
        if not text:
            self._sheet.write_blank(row, column, None, look)
        elif text.startswith("<r>"):  # XlsxWriter would take it for markup of its own
            self._sheet.write_rich_string(row, column, text[:1], look, text[1:], look)
        else:
            self._sheet.write_string(row, column, text, look)

    def number(
        self,
        row: int,
        column: int,
        value: float | None,
        style: Style = "plain",
        *,
        is_bold: bool = False,
    ) -> None:
        if value is not None and math.isfinite(value):
            look = self._styles.format(style, is_bold=is_bold, is_ruled=row in self._ruled)
            self._last_row = max(self._last_row, row)
            self._sheet.write_number(row, column, value, look)

    def heading(self, row: int, column: int, text: str, span: int) -> None:
        look = self._styles.format("heading")
        self._sheet.merge_range(row, column, row, column + span - 1, "", look)
        self.text(row, column, text, "heading")

    def headings(self, row: int, column: int, texts: Iterable[str]) -> None:
        self._sheet.set_row(row, _HEADING_HEIGHT)
        for place, text in enumerate(texts, column):
            self.text(row, place, text, "heading")

    def rule(self, row: int, columns: int) -> None:
        """Draws a line above a row that is yet to be written."""
        self._ruled.add(row)
        for column in range(columns):
            self.text(row, column, "")

    def set_widths(self, widths: Sequence[float]) -> None:
        """Sets the columns of a finished sheet. Notes beyond them are not printed."""
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)
        self._sheet.print_area(0, 0, self._last_row, len(widths) - 1)

    def freeze(self, rows: int, columns: int) -> None:
        self._sheet.freeze_panes(rows, columns)
