"""Reads the rates and qualities of one curve from a CSV table."""

import re
from functools import partial
from typing import NamedTuple

from viewlab.metrics.quality_columns import (
    QualitySource,
    describe_wanted,
    quality_candidates,
    quality_titles,
)
from viewlab.metrics.rate_columns import (
    BPP,
    RateUnit,
    rate_columns,
    rate_titles,
    rate_unit,
    unit_by_default,
)
from viewlab.support.csv_text import (
    CsvRow,
    bare_title,
    decimal_mark,
    find_table,
    number_at,
    only_column,
)

# A run measures the boundary columns of 360-degree video against a rate of their own.
_BOUNDARY = "boundary"
_CURVE_TITLES = ("variant", "sequence", "layer", "repeat")


class TablePoints(NamedTuple):
    """A CSV file's points, with rates in `unit`.

    `column` titles the qualities, and `columns` all that seem such. So it is with the rates.
    """

    rates: list[float]
    qualities: list[float]
    column: str
    columns: list[str]
    unit: str
    rate_column: str
    rate_columns: list[str]


class _Header(NamedTuple):
    row: CsvRow
    rate: int
    quality: QualitySource


def read_points(text: str, quality: str | None, rate: str | None = None) -> TablePoints:
    """Reads a curve's points, from the columns of these titles if given. Raises ValueError."""
    wanted = (
        f"a rate column {rate!r}" if rate else "a rate column (kbps, bpp, bits or bytes)",
        describe_wanted(quality),
    )
    parse_header = partial(_parse_header, quality=quality, rate=rate)
    table = find_table(text, parse_header, " and ".join(wanted))
    header, cells = table.header, table.header.row.cells
    rate_column, unit, rows = _unit_and_body(header, table.rows)
    rows = _rows_of_one_curve(rows, list(map(bare_title, cells)))
    if not rows:
        raise ValueError("has no points below its header")
    # No picture takes thousands of bits a pixel, so there 1,234 has decimals.
    is_grouped, columns = unit.base != BPP, header.quality.columns
    grouped, plain = ([header.rate], columns) if is_grouped else ([], [*columns, header.rate])
    mark = decimal_mark(rows, table.delimiter, grouped=grouped, plain=plain)
    return TablePoints(
        [number_at(row, header.rate, mark, grouped=is_grouped) * unit.factor for row in rows],
        [header.quality.figure([number_at(row, of, mark) for of in columns]) for row in rows],
        header.quality.title,
        quality_titles(cells),
        unit.base,
        rate_column,
        rate_titles(cells),
    )


def _parse_header(row: CsvRow, quality: str | None, rate: str | None) -> _Header | None:
    if not (found := quality_candidates(row.cells, quality)):
        return None
    titles, rates = list(map(bare_title, row.cells)), rate_columns(row.cells, rate)
    is_boundary = titles[found[0][0]].startswith(_BOUNDARY) and f"{_BOUNDARY}kbps" in titles
    if is_boundary and rate is None:
        rates = [titles.index(f"{_BOUNDARY}kbps")]
    if not rates:
        return None
    columns = [only_column(of, row, "the quality") for of in found]
    return _Header(row, only_column(rates, row, "the rate"), QualitySource.of(row.cells, columns))


def _unit_and_body(header: _Header, rows: list[CsvRow]) -> tuple[str, RateUnit, list[CsvRow]]:
    """The rates' title and unit, and the rows below any row of units."""
    title = header.row.cells[header.rate]
    own = re.sub(_BOUNDARY, "", title, flags=re.IGNORECASE)
    if rows and (below := rate_unit(cell := rows[0].at(header.rate))):
        if rate_unit(own) not in (None, below):
            raise ValueError(f"line {rows[0].line}: the rate's unit is not that of its title")
        return title if rate_unit(own) else f"{title} {cell}", below, rows[1:]
    if unit := unit_by_default(own):
        # Bits per pixel need no unit, so a row of units may have a dash or nothing there.
        is_blank = rows and not bare_title(rows[0].at(header.rate))
        has_units = is_blank and not re.search(r"\d", "".join(rows[0].cells))
        return title, unit, rows[1:] if has_units else rows
    raise ValueError(
        f"line {header.row.line}: {title!r} names no unit of rate; "
        "add kbps, bpp, bits or bytes to the title"
    )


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
