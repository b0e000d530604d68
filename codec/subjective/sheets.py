"""Writes the empty score sheet, and reads filled ones as spreadsheets and people save them."""

import csv
from collections.abc import Sequence
from pathlib import Path

from viewlab.csv_text import (
    DELIMITERS,
    CsvRow,
    cell_at,
    number_at,
    refuse_long_rows,
    split_rows,
    write_csv,
)
from viewlab.errors import InputError
from viewlab.files import PathArgument
from viewlab.plain_text import read_text
from viewlab.subjective.key import SIDES, Trial

TOP_MARK = 100

_TRIAL = "trial"
_TITLES = [_TRIAL, *SIDES]

Columns = dict[str, int]


def write_empty_sheet(trials: Sequence[Trial], path: Path) -> None:
    write_csv(path, _TITLES, ([trial.name, None, None] for trial in trials))


def read_differences(path: PathArgument, trials: Sequence[Trial]) -> list[float]:
    """For each scored trial, one viewer's mark for the reference less that for the decoded clip."""
    text = read_text(path)
    try:
        columns, body = _find_table(text)
        rows = _rows_by_trial(body, columns[_TRIAL], trials)
        return [_difference(rows, columns, trial) for trial in trials if not trial.is_warm_up]
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from error


def _find_table(text: str) -> tuple[Columns, list[CsvRow]]:
    """The first row that names each column once is the header, and tells the delimiter."""
    for delimiter in DELIMITERS:
        rows = split_rows(text, delimiter)
        for index, row in enumerate(rows):
            titles = [cell.casefold() for cell in row.cells]
            if all(titles.count(title.casefold()) == 1 for title in _TITLES):
                body = rows[index + 1 :]
                refuse_long_rows(body, len(titles))
                return {title: titles.index(title.casefold()) for title in _TITLES}, body
    raise ValueError("found no row that names the columns trial, A and B")


def _rows_by_trial(body: list[CsvRow], column: int, trials: Sequence[Trial]) -> dict[str, CsvRow]:
    known = {trial.name for trial in trials}
    rows: dict[str, CsvRow] = {}
    for row in body:
        name = cell_at(row, column)
        if name not in known:
            raise ValueError(f"line {row.line}: {name!r} is not a trial of this test")
        if name in rows:
            raise ValueError(f"line {row.line}: trial {name} is also on line {rows[name].line}")
        rows[name] = row
    return rows


def _difference(rows: dict[str, CsvRow], columns: Columns, trial: Trial) -> float:
    if trial.name not in rows:
        raise ValueError(f"has no line for trial {trial.name}")
    a, b = (_mark(rows[trial.name], columns[side], side) for side in SIDES)
    return a - b if trial.reference == "A" else b - a


def _mark(row: CsvRow, column: int, side: str) -> float:
    cell = cell_at(row, column)
    if not cell:
        raise ValueError(f"line {row.line}: the mark for {side} is missing")
    # A mark has no thousands, so a comma can only be a decimal one.
    mark = number_at(row, column, "," if "," in cell else ".")
    if not 0 <= mark <= TOP_MARK:
        raise ValueError(
            f"line {row.line}: the mark {cell} for {side} is out of range; "
            f"it must be from 0 to {TOP_MARK}"
        )
    return mark
