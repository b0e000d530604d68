"""Writes a table as Markdown or CSV. Whatever a name holds, it stays text."""

import re
from collections import UserString
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

from viewlab.results.tables import EMPTY, Entry, Line, Table, printable
from viewlab.support.csv_text import write_csv

_NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]+)?%?")
_MARKDOWN_SPECIALS = re.compile(r"[\\`*_\[\]|~$#@]|(?<=\w):(?=\S)")
_HTML_ESCAPES = str.maketrans({"<": "&lt;", ">": "&gt;", "&": "&amp;"})


def markdown(table: Table) -> str:
    def row(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    def cells(line: Line) -> list[str]:
        texts = [_markdown_text(line.label), *map(_markdown_entry, line.entries)]
        return [f"**{text}**" for text in texts] if line.kind == "average" else texts

    lines = [
        f"### {_markdown_text(table.title)}",
        "",
        row(map(_markdown_text, _flat_headings(table))),
        row([":--", *["--:"] * (len(table.headings) - 1)]),
        *(row(cells(line)) for line in table.lines),
    ]
    for number, note in enumerate(table.notes, 1):
        lines += ["", _markdown_text(f"[{number}] {note}")]
    for remark in table.remarks:
        lines += ["", _markdown_text(remark)]
    return "\n".join([*lines, ""])


def write_table_csv(table: Table, path: Path) -> None:
    """Writes a table as CSV, with margins, changes and notes in columns of their own."""
    first, *headings = _flat_headings(table)
    figures = [[_parts(entry) for entry in line.entries] for line in table.lines]
    used = {(at, part) for own in figures for at, parts in enumerate(own) for part in parts}
    places = sorted(used | {(at, "") for at in range(len(headings))})
    marked = {entry.note for line in table.lines for entry in line.entries}
    general = [note for number, note in enumerate(table.notes, 1) if number not in marked]

    def row(line: Line, parts: list[dict[str, str]]) -> list[object]:
        texts = [parts[at].get(part, EMPTY) for at, part in places]
        own = [
            f"{heading}: {table.notes[entry.note - 1]}"
            for heading, entry in zip(headings, line.entries, strict=True)
            if entry.note
        ]
        return [line.label, *map(_csv_figure, texts), "; ".join(own + general + table.remarks)]

    columns = [first, *(headings[at] + part for at, part in places), "Notes"]
    write_csv(path, columns, map(row, table.lines, figures))


def _parts(entry: Entry) -> dict[str, str]:
    """An entry's figure, margin and change, by the ending of their columns' headings."""
    figure, _, margin = entry.text.partition(" ±")
    unit = "%" if margin and figure.endswith("%") else ""
    parts = {"": figure, " margin": margin + unit, " change": entry.change}
    return {ending: text for ending, text in parts.items() if text}


def _flat_headings(table: Table) -> list[str]:
    pairs = zip_longest(["", *table.groups], table.headings)
    return [f"{group}: {heading}" if group else heading for group, heading in pairs]


def _csv_figure(text: str) -> object:
    """A figure as a CSV cell. A signed number passes as no `str`, to get no apostrophe."""
    if text == EMPTY:
        return None
    return UserString(text) if _NUMBER.fullmatch(text) else text


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIALS.sub(r"\\\g<0>", printable(text)).translate(_HTML_ESCAPES)


def _markdown_entry(entry: Entry) -> str:
    change = f" ({entry.change})" if entry.change else ""
    return _markdown_text(entry.text + change + (f" [{entry.note}]" if entry.note else ""))
