"""Reads the rates and qualities of one curve from a CSV table."""

import re
from functools import partial
from typing import NamedTuple

from viewlab.metrics.quality_columns import QUALIFIER, quality_columns, quality_titles
from viewlab.support.csv_text import (
    CsvRow,
    bare_title,
    decimal_mark,
    find_table,
    number_at,
    only_column,
)

# It matches what `_title` leaves of a cell.
_RATE_TITLE = re.compile(
    rf"{QUALIFIER}(?=[bdkmr])(?:(?:bit|data)?rate{QUALIFIER}(?:in)?)?"
    r"(?:(?P<prefix>k|m|kilo|mega|)b(?:its?)?(?:per|p)?s(?:ec|econd)?(?<!bits))?"
)
_KBPS_PER_UNIT = {"": 0.001, "k": 1, "kilo": 1, "m": 1000, "mega": 1000}
# A run measures the boundary columns of 360-degree video against a rate of their own.
_BOUNDARY = "boundary"
_CURVE_TITLES = ("variant", "sequence", "layer", "repeat")


class TablePoints(NamedTuple):
    """A CSV file's points. `column` titles the qualities, and `columns` all that seem such."""

    kbps: list[float]
    qualities: list[float]
    column: str
    columns: list[str]


class _Header(NamedTuple):
    cells: list[str]
    titles: list[str]
    rate: int
    quality: int


def read_points(text: str, wanted: str | None) -> TablePoints:
    """Reads a curve's points, with qualities from the column `wanted`. Raises ValueError."""
    quality = f"a column {wanted!r}" if wanted else "a quality column (psnr)"
    parse_header = partial(_parse_header, wanted=wanted)
    table = find_table(text, parse_header, f"a rate column (kbps) and {quality}")
    header, rows = table.header, table.rows
    unit = _kbps_per_unit(header.titles[header.rate])
    if rows and (unit_below := _kbps_per_unit(_title(rows[0].at(header.rate)))):
        if unit not in (None, unit_below):
            raise ValueError(f"line {rows[0].line}: the rate's unit is not that of its title")
        unit, rows = unit_below, rows[1:]
    rows = _rows_of_one_curve(rows, header.titles)
    if not rows:
        raise ValueError("has no points below its header")
    mark = decimal_mark(rows, table.delimiter, grouped=[header.rate], plain=[header.quality])
    rates = [number_at(row, header.rate, mark, grouped=True) * (unit or 1) for row in rows]
    qualities = [number_at(row, header.quality, mark) for row in rows]
    return TablePoints(rates, qualities, header.cells[header.quality], quality_titles(header.cells))


def _parse_header(row: CsvRow, wanted: str | None) -> _Header | None:
    titles = list(map(_title, row.cells))
    if not (qualities := quality_columns(row.cells, wanted)):
        return None
    rates = [column for column, title in enumerate(titles) if _RATE_TITLE.fullmatch(title)]
    if titles[qualities[0]].startswith(_BOUNDARY) and f"{_BOUNDARY}kbps" in titles:
        rates = [titles.index(f"{_BOUNDARY}kbps")]
    if not rates:
        return None
    rate = only_column(rates, row, "the rate")
    return _Header(row.cells, titles, rate, only_column(qualities, row, "the quality"))


def _title(cell: str) -> str:
    """A cell as a bare title. The slash counts, or bit/s would read as a count of bits."""
    return bare_title(re.sub(r"/(?= ?s)", "per", cell, flags=re.IGNORECASE))


def _kbps_per_unit(title: str) -> float | None:
    match = _RATE_TITLE.fullmatch(title)
    return _KBPS_PER_UNIT.get(match["prefix"]) if match else None


def _rows_of_one_curve(rows: list[CsvRow], titles: list[str]) -> list[CsvRow]:
    """The rows of one curve. Of a run's points.csv, they are those of all layers together."""
    if "layer" in titles:
        rows = [row for row in rows if row.at(titles.index("layer")).lower() == "all"] or rows
    for title in filter(titles.__contains__, _CURVE_TITLES):
        column = titles.index(title)
        named = [row for row in rows if row.at(column)]
        for row in named:
            if row.at(column).casefold() != named[0].at(column).casefold():
                raise ValueError(
                    f"line {row.line}: {title} {row.at(column)!r} follows "
                    f"{named[0].at(column)!r}; give each curve its own file"
                )
    return rows
