"""JCT-3V camera files: one row for each camera and range of frames."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from viewlab.support.csv_text import CsvRow, bare_title, decimal_mark, number_at
from viewlab.support.errors import InputError, parse_errors
from viewlab.support.plain_text import read_text
from viewlab.support.validation import validate
from viewlab.video.view import Camera, CameraTrack

MAX_CAMERA_BYTES = 1 << 20

_SCOPE_COLUMNS = ("ViewNum", "StartFrame", "EndFrame")
_CAMERA_COLUMNS = {
    "FocalLength": "focal",
    "Position": "position",
    "CShift": "shift",
    "ZNear": "z_near",
    "ZFar": "z_far",
}
_COLUMNS = (*_SCOPE_COLUMNS, *_CAMERA_COLUMNS)
_HEADER = " ".join(_COLUMNS)


class _Scope(BaseModel):
    """The first three columns: whose values a row holds, and for which frames."""

    model_config = ConfigDict(allow_inf_nan=False)

    number: float = Field(alias="ViewNum")
    first: int = Field(alias="StartFrame", ge=0)
    last: int = Field(alias="EndFrame", ge=0)


@dataclass(frozen=True)
class _Row:
    line: int
    scope: _Scope
    camera: Camera


class CameraFile:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._rows: dict[float, list[_Row]] = defaultdict(list)
        for row in sorted(_read_rows(path), key=lambda row: row.scope.first):
            self._rows[row.scope.number].append(row)
        for rows in self._rows.values():
            self._refuse_overlaps(rows)

    def track(self, number: float, frames: range) -> CameraTrack:
        """The values of one camera at these frames, all of which must have a row."""
        if number not in self._rows:
            known = ", ".join(f"{other:g}" for other in sorted(self._rows))
            raise InputError(f"{self._path}: has no camera {number:g}, only {known}")
        rows = self._rows[number]
        return CameraTrack(self._path, tuple(self._row_at(rows, frame).camera for frame in frames))

    def _row_at(self, rows: list[_Row], frame: int) -> _Row:
        row = rows[max(bisect_right(rows, frame, key=lambda row: row.scope.first) - 1, 0)]
        scope = row.scope
        if not scope.first <= frame <= scope.last:
            raise InputError(
                f"{self._path}: camera {scope.number:g} has no row for frame {frame}; "
                f"line {row.line} covers frames {scope.first} to {scope.last}"
            )
        return row

    def _refuse_overlaps(self, rows: list[_Row]) -> None:
        for earlier, later in pairwise(rows):
            if later.scope.first <= earlier.scope.last:
                one, other = sorted([earlier.line, later.line])
                raise InputError(
                    f"{self._path}: lines {one} and {other} both cover "
                    f"frame {later.scope.first} of camera {later.scope.number:g}"
                )


def _read_rows(path: Path) -> list[_Row]:
    text = read_text(path, MAX_CAMERA_BYTES)
    with parse_errors(path):
        return [
            _parse_row(values, line, f"{path}: line {line}") for line, values in _read_values(text)
        ]


def _read_values(text: str) -> Iterator[tuple[int, dict[str, float]]]:
    """Each row's line, and its numbers by their columns."""
    lines = [line.partition("#")[0] for line in text.split("\n")]
    columns, rows = _COLUMNS, list[CsvRow]()
    for row in (CsvRow(number, _cells(line)) for number, line in enumerate(lines, 1) if line):
        if row.cells and (rows or _is_mostly_numbers(row)):
            if len(row.cells) != len(columns):
                raise ValueError(
                    f"line {row.line}: expected {len(columns)} values ({_HEADER}), "
                    f"not {len(row.cells)}"
                )
            rows.append(row)
        elif len(row.cells) == len(_COLUMNS):
            columns = _columns_of(row)
    if not rows:
        raise ValueError(f"holds no cameras; expected rows of {_HEADER}")
    delimiter = ";" if ";" in lines[rows[0].line - 1] else " "
    mark = decimal_mark(rows, delimiter, grouped=range(len(columns)))
    for row in rows:
        numbers = (number_at(row, column, mark, grouped=True) for column in range(len(columns)))
        yield row.line, dict(zip(columns, numbers, strict=True))


def _cells(line: str) -> list[str]:
    if ";" in line:
        cells = line.split(";")
    elif "," in line and len(line.split()) != len(_COLUMNS):
        cells = line.split(",")
    else:
        cells = line.split()
    cells = [cell.strip().strip('",') for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_mostly_numbers(row: CsvRow) -> bool:
    """Whether a row is of values. A title may hold a number, and a row of values a slip."""
    return 2 * sum(bool(re.match(r"[-+.]*\d", cell)) for cell in row.cells) > len(row.cells)


def _columns_of(header: CsvRow) -> tuple[str, ...]:
    known = {bare_title(key): column for column, key in _CAMERA_COLUMNS.items()}
    known |= {column.lower(): column for column in _COLUMNS}
    columns = tuple(known.get(bare_title(cell), "") for cell in header.cells)
    if missing := [column for column in _COLUMNS if column not in columns]:
        raise ValueError(
            f"line {header.line}: no column is titled {missing[0]}; use the titles {_HEADER}, "
            "or start the line with # if the values have that order"
        )
    return columns


def _parse_row(values: dict[str, float], line: int, origin: str) -> _Row:
    scope = validate(_Scope, {column: values[column] for column in _SCOPE_COLUMNS}, origin)
    if scope.last < scope.first:
        raise InputError(f"{origin}: EndFrame {scope.last} lies before StartFrame {scope.first}")
    camera = {key: values[column] for column, key in _CAMERA_COLUMNS.items()}
    return _Row(line, scope, validate(Camera, camera, origin))
