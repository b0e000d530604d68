"""Reads the rates and qualities of one curve from a CSV table."""

import re
from typing import NamedTuple

from viewlab.csv_text import CsvRow, bare_title, decimal_mark, find_table, number_at, only_column

# These match what `_title` leaves of a cell.
_QUALIFIER = "(?:avg|average|mean|total|actual|overall|score)?"
_RATE_TITLE = re.compile(
    rf"{_QUALIFIER}(?=[bdkmr])(?:(?:bit|data)?rate{_QUALIFIER}(?:in)?)?"
    r"(?:(?P<prefix>k|m|kilo|mega|)b(?:its?)?(?:per|p)?s(?:ec|econd)?(?<!bits))?"
)
_KBPS_PER_UNIT = {"": 0.001, "k": 1, "kilo": 1, "m": 1000, "mega": 1000}
# In order of preference, for a file that has several.
_QUALITY_TITLES = [
    (metric, re.compile(rf"{qualifier}(y|luma)?({name})(y|luma)?{qualifier}(in)?(db)?"))
    for metric, name in {
        "PSNR": "psnr",
        "YUV-PSNR": "yuvpsnr|psnryuv",
        "WS-PSNR": "wspsnr",
        "VMAF": "vmaf",
        "MS-SSIM": "msssim(?!.*db)",
        "SSIM": "ssim(?!.*db)",
        "MOS": "mos",
        None: "quality",
    }.items()
    for qualifier in ("", _QUALIFIER)
]
_CURVE_TITLES = ("variant", "sequence", "layer", "repeat")


class _Header(NamedTuple):
    titles: list[str]
    rate: int
    quality: int
    metric: str | None


def read_points(text: str) -> tuple[list[float], list[float], str | None]:
    """The rates in kbps, the qualities, and what those measure. Raises ValueError."""
    table = find_table(text, _parse_header, "a rate column (kbps) and a quality column (psnr)")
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
    return rates, [number_at(row, header.quality, mark) for row in rows], header.metric


def _parse_header(row: CsvRow) -> _Header | None:
    titles = list(map(_title, row.cells))
    rates = [column for column, title in enumerate(titles) if _RATE_TITLE.fullmatch(title)]
    for metric, pattern in _QUALITY_TITLES if rates else ():
        if qualities := [column for column, title in enumerate(titles) if pattern.fullmatch(title)]:
            rate = only_column(rates, row, "the rate")
            return _Header(titles, rate, only_column(qualities, row, "the quality"), metric)
    return None


def _title(cell: str) -> str:
    """Without its slash, bit/s would read as a count of bits."""
    return bare_title(re.sub(r"/(?= ?s)", "per", cell, flags=re.IGNORECASE))


def _kbps_per_unit(title: str) -> float | None:
    match = _RATE_TITLE.fullmatch(title)
    return _KBPS_PER_UNIT.get(match["prefix"]) if match else None


def _rows_of_one_curve(rows: list[CsvRow], titles: list[str]) -> list[CsvRow]:
    """A run's points.csv has a row for each layer, and one for all of them."""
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
