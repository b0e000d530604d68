"""Rate-quality curves, and reading them from CSV files and from encoders' logs."""

import csv
import glob
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from viewlab.csv_text import DELIMITERS, CsvRow, cell_at, number_at, refuse_long_rows, split_rows
from viewlab.errors import InputError
from viewlab.files import PathArgument, file_errors
from viewlab.metrics.encoder_logs import Summary, is_encoder_log, read_summaries
from viewlab.plain_text import read_text

_LOG_SUFFIXES = (".log", ".txt", ".out")
# Titles are matched in lower case, with all but letters and digits removed.
_RATE_TITLE = re.compile(
    r"(?=.)(?:(?:bit)?rate(?:in)?)?(?:(?P<prefix>[km]?)b(?:its?)?(?:per|p)?s)?"
)
_KBPS_PER_UNIT = {None: 1, "": 0.001, "k": 1, "m": 1000}
# In order of preference, for a file that has several.
_QUALITY_TITLES = {
    "PSNR": re.compile(r"(y|luma)?psnr(y|luma)?(in)?(db)?"),
    "WS-PSNR": re.compile(r"y?wspsnry?(db)?"),
    "VMAF": re.compile(r"vmaf"),
    "MS-SSIM": re.compile(r"msssimy?"),
    "SSIM": re.compile(r"ssimy?"),
    "MOS": re.compile(r"mos"),
    None: re.compile(r"quality(db)?"),
}


@dataclass(frozen=True)
class Curve:
    """Rate and quality at each point, in any order. Messages call the curve by its `name`."""

    rates: Sequence[float]
    qualities: Sequence[float]
    name: str = ""
    metric: str | None = None


class _Header(NamedTuple):
    rate_column: int
    kbps_per_unit: float
    quality_column: int
    metric: str | None
    width: int


def read_curve(path: PathArgument) -> Curve:
    """Read a CSV file's rates, in kbps, and qualities, or the summaries in HM or VTM logs.

    Logs are one file, a folder's .log, .txt and .out files, or those that a pattern matches.
    """
    if logs := _several_files(Path(path)):
        return _log_curve(path, [of for log in logs for of in _summaries(log, read_text(log))])
    text = read_text(path)
    return (
        _log_curve(path, _summaries(path, text)) if is_encoder_log(text) else _csv_curve(path, text)
    )


def _several_files(path: Path) -> list[Path]:
    """Empty if the path names a single file."""
    with file_errors(path):
        if path.is_dir():
            found = [file for file in path.iterdir() if file.suffix.lower() in _LOG_SUFFIXES]
            lack = f"holds no {', '.join(_LOG_SUFFIXES)} file"
        elif not path.exists() and re.search(r"[*?[]", str(path)):
            found, lack = list(map(Path, glob.glob(str(path)))), "matches no file"  # noqa: PTH207
        else:
            return []
    if not found:
        raise InputError(f"{path}: {lack}")
    return sorted(found)


def _summaries(path: PathArgument, text: str) -> list[Summary]:
    if not is_encoder_log(text):
        raise InputError(f"{path}: not the log of an HM or VTM encoder, or an unfinished one")
    try:
        return read_summaries(text)
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _log_curve(path: PathArgument, summaries: list[Summary]) -> Curve:
    rates, psnrs = zip(*summaries, strict=True)
    return Curve(list(rates), list(psnrs), str(path), "PSNR")


def _csv_curve(path: PathArgument, text: str) -> Curve:
    try:
        header, rows, delimiter = _find_table(text)
        mark = _decimal_mark(header, rows, delimiter)
        rates = [number_at(row, header.rate_column, mark, grouped=True) for row in rows]
        qualities = [number_at(row, header.quality_column, mark) for row in rows]
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from error
    return Curve(
        [rate * header.kbps_per_unit for rate in rates], qualities, str(path), header.metric
    )


def _find_table(text: str) -> tuple[_Header, list[CsvRow], str]:
    """The first row that names both columns is the header, and tells the delimiter."""
    for delimiter in DELIMITERS:
        rows = split_rows(text, delimiter)
        for index, row in enumerate(rows):
            if header := _parse_header(row):
                body = [row for row in rows[index + 1 :] if not row.cells[0].startswith("# ")]
                refuse_long_rows(body, header.width)
                return header, body, delimiter
    raise ValueError("found no row that names a rate column (kbps) and a quality column (psnr)")


def _parse_header(row: CsvRow) -> _Header | None:
    titles = [re.sub(r"[\W_]", "", cell.casefold()) for cell in row.cells]
    rates = {
        column: _KBPS_PER_UNIT[match["prefix"]]
        for column, title in enumerate(titles)
        if (match := _RATE_TITLE.fullmatch(title))
    }
    for metric, pattern in _QUALITY_TITLES.items():
        qualities = [column for column, title in enumerate(titles) if pattern.fullmatch(title)]
        if rates and qualities:
            rate = _only(list(rates), row, "rate")
            return _Header(rate, rates[rate], _only(qualities, row, "quality"), metric, len(titles))
    return None


def _only(columns: list[int], row: CsvRow, meaning: str) -> int:
    if len(columns) > 1:
        titles = " and ".join(repr(row.cells[column]) for column in columns)
        raise ValueError(f"line {row.line}: {titles} could each be the {meaning}; keep one")
    return columns[0]


def _decimal_mark(header: _Header, rows: list[CsvRow], delimiter: str) -> str:
    """A rate such as 1,234 reads two ways, so the file's other numbers have to decide."""
    doubtful = None
    for column in (header.quality_column, header.rate_column):
        for row in rows:
            cell = cell_at(row, column)
            marks = re.findall(r"[.,]", cell)
            if column == header.rate_column and re.fullmatch(r"[1-9]\d{0,2}([.,]\d{3})+", cell):
                doubtful = row
            elif marks:
                return str(marks[-1])
    if doubtful and ("," in (cell := cell_at(doubtful, header.rate_column)) or delimiter == ";"):
        raise ValueError(
            f"line {doubtful.line}: {cell!r} may have decimals or thousands; "
            "write rates without thousands separators, or qualities with decimals"
        )
    return "."
