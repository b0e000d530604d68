"""JCT-3V camera files: one row for each camera and range of frames."""

from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from pydantic import BaseModel, ConfigDict, Field

from viewlab.errors import InputError
from viewlab.plain_text import read_text
from viewlab.validation import validate
from viewlab.video.view import Camera, CameraTrack

_COLUMNS = "ViewNum StartFrame EndFrame FocalLength Position CShift ZNear ZFar"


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
    rows = [
        _parse_row(words, line, f"{path}: line {line}")
        for line, text in enumerate(read_text(path).split("\n"), 1)
        if (words := text.partition("#")[0].split())
    ]
    if not rows:
        raise InputError(f"{path}: holds no cameras; expected rows of {_COLUMNS}")
    return rows


def _parse_row(words: list[str], line: int, origin: str) -> _Row:
    columns = _COLUMNS.split()
    if len(words) != len(columns):
        raise InputError(f"{origin}: expected {len(columns)} values ({_COLUMNS}), not {len(words)}")
    scope = validate(_Scope, dict(zip(columns, words, strict=True)), origin)
    if scope.last < scope.first:
        raise InputError(f"{origin}: EndFrame {scope.last} lies before StartFrame {scope.first}")
    keys = ("focal", "position", "shift", "z_near", "z_far")
    return _Row(line, scope, validate(Camera, dict(zip(keys, words[3:], strict=True)), origin))
