"""Writes the empty score sheet, and reads filled ones as spreadsheets and people save them."""

from collections.abc import Sequence
from pathlib import Path

from viewlab.analysis.subjective.key import SIDES, Trial
from viewlab.support.csv_text import (
    CsvRow,
    bare_title,
    find_table,
    number_at,
    only_column,
    write_csv,
)
from viewlab.support.errors import InputError
from viewlab.support.pipes import PathArgument
from viewlab.support.plain_text import read_text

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
        table = find_table(text, _parse_header, "the columns trial, A and B")
        rows = _rows_by_trial(table.rows, table.header[_TRIAL], trials)
        return [_difference(rows, table.header, trial) for trial in trials if not trial.is_warm_up]
    except ValueError as error:
        raise InputError(f"{path}: {error}") from error


def _parse_header(row: CsvRow) -> Columns | None:
    titles = list(map(bare_title, row.cells))
    found = {
        wanted: [column for column, title in enumerate(titles) if title == wanted.lower()]
        for wanted in _TITLES
    }
    if not all(found.values()):
        return None
    return {title: only_column(own, row, f"the column {title}") for title, own in found.items()}


def _rows_by_trial(body: list[CsvRow], column: int, trials: Sequence[Trial]) -> dict[str, CsvRow]:
    known = {trial.name for trial in trials}
    rows: dict[str, CsvRow] = {}
    for row in body:
        name = row.at(column).lower()
        if name not in known:
            raise ValueError(f"line {row.line}: {row.at(column)!r} is not a trial of this test")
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
    cell = row.at(column)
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
