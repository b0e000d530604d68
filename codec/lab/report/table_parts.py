"""Cuts a table into parts that fit a width, or down to the columns that hold something."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from viewlab.results.tables import EMPTY, Table


def narrow_parts(table: Table, widths: Sequence[float], room: float) -> list[Table]:
    """The table in parts that fit the room, given the widths of its labels and its entries.

    A group of columns stays together where it can. If labels repeat, as for the rate points of
    one variant, every part has the first column, which tells those lines apart.
    """
    first, *others = widths
    is_keyed = len({line.label for line in table.lines}) < len(table.lines) and len(others) > 1
    key = [0] if is_keyed else []
    room -= first + sum(others[column] for column in key)
    names = table.groups or range(len(others))
    runs: list[list[int]] = [[]]
    for _, group in groupby(range(len(key), len(others)), names.__getitem__):
        block = list(group)
        fits = sum(others[column] for column in block) <= room
        for piece in [block] if fits else [[column] for column in block]:
            if runs[-1] and sum(others[column] for column in runs[-1] + piece) > room:
                runs.append([])
            runs[-1] += piece
    return [_with_columns(table, key + run) for run in runs]


def _with_columns(table: Table, columns: Sequence[int]) -> Table:
    """The table with only some of its columns of entries, and all of its notes."""
    groups = [table.groups[column] for column in columns] if table.groups else []
    return replace(
        table,
        headings=[table.headings[0], *(table.headings[column + 1] for column in columns)],
        lines=[replace(of, entries=[of.entries[at] for at in columns]) for of in table.lines],
        groups=groups if any(groups) else [],
    )


def without_blanks(table: Table) -> Table:
    """The table less its empty columns, whose reasons become remarks, and its empty lines."""
    kept: list[int] = []
    lacking: dict[str, list[str]] = {}
    for column, heading in enumerate(table.headings[1:]):
        if any(line.entries[column].text != EMPTY for line in table.lines):
            kept.append(column)
            continue
        # A mean is empty only because its sequences are.
        own = [line for line in table.lines if line.kind not in ("class", "average")]
        marks = dict.fromkeys(line.entries[column].note for line in own)
        if reasons := "; ".join(table.notes[mark - 1] for mark in marks if mark):
            group = table.groups[column] if table.groups else ""
            lacking.setdefault(reasons, []).append(f"{group} {heading}".lstrip())
    part = _with_columns(table, kept)
    lines = [of for of in part.lines if any(own.text != EMPTY or own.note for own in of.entries)]
    remarks = [f"No {', '.join(headings)}: {reasons}." for reasons, headings in lacking.items()]
    return _renumbered(replace(part, lines=lines, remarks=[*remarks, *table.remarks]))


def _renumbered(table: Table) -> Table:
    """The table less the notes that no entry refers to."""
    marks = sorted({entry.note for line in table.lines for entry in line.entries if entry.note})
    numbers: dict[int | None, int] = {old: new for new, old in enumerate(marks, 1)}
    lines = [
        replace(line, entries=[replace(of, note=numbers.get(of.note)) for of in line.entries])
        for line in table.lines
    ]
    return replace(table, lines=lines, notes=[table.notes[mark - 1] for mark in marks])
