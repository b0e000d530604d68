"""Prints tables within 100 columns. Names stay text, never rich's markup or terminal escapes."""

from itertools import zip_longest

import rich.table
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.text import Text

from viewlab.lab.report.table_parts import narrow_parts, without_blanks
from viewlab.results.tables import Entry, Table, printable

WIDTH = 100

_TONE_STYLES = {"gain": "green", "loss": "red", "": ""}
# Longer text is folded. A figure never is that long.
_LABEL_LIMIT, _CELL_LIMIT = 40, 24
_GAP = 2
_FRAME_LINES = 5


def print_wrapped(text: str, indent: str = "") -> None:
    """Prints each line of a text, and the rest of a long one after an `indent`."""
    for line in text.split("\n"):
        first, *others = Text(printable(line)).wrap(Console(), WIDTH - len(indent), overflow="fold")
        print(first.plain.rstrip(), *(indent + of.plain.rstrip() for of in others), sep="\n")


def print_filled(table: Table) -> None:
    """Prints only what a table has. If that is nothing, a line gives any reason."""
    filled = without_blanks(table)
    if filled.lines:
        print_table(filled)
    elif reasons := filled.remarks[: len(filled.remarks) - len(table.remarks)]:
        print_wrapped(f"{printable(' '.join([f'{table.title}.', *reasons]))}\n")


def print_table(table: Table) -> None:
    """Prints a table, and if it is too wide, its columns in several parts."""
    console = Console(width=WIDTH)
    console.print(Text(printable(table.title), style="bold"))
    for number, part in enumerate(_parts(table) if table.lines else ()):
        if number:
            console.print()
        console.print(_grid(part))
    for number, note in enumerate(table.notes, 1):
        print_wrapped(f" [{number}] {printable(note)}", indent="     ")
    for remark in table.remarks:
        print_wrapped(f" {printable(remark)}", indent=" ")
    print()


def printed_height(table: Table) -> int:
    """About how many lines a table takes."""
    notes = sum(1 + len(text) // WIDTH for text in (*table.notes, *table.remarks))
    return len(_parts(table)) * (len(table.lines) + _FRAME_LINES) + notes


def _parts(table: Table) -> list[Table]:
    return narrow_parts(table, [width + _GAP for width in _column_widths(table)], WIDTH)


def _titles(table: Table) -> list[Text]:
    pairs = zip_longest(["", *table.groups], table.headings)
    return [Text("\n".join(printable(part) for part in pair if part)) for pair in pairs]


def _column_widths(table: Table) -> list[int]:
    rows = [
        _titles(table),
        *([Text(printable(of.label)), *map(_text, of.entries)] for of in table.lines),
    ]
    first, *others = (
        max(cell_len(line) for text in column for line in text.plain.split("\n"))
        for column in zip(*rows, strict=True)
    )
    if first + sum(others) + _GAP * (1 + len(others)) <= WIDTH:
        return [first, *others]
    return [min(first, _LABEL_LIMIT), *(min(width, _CELL_LIMIT) for width in others)]


def _grid(table: Table) -> rich.table.Table:
    grid = rich.table.Table(box=box.HORIZONTALS, show_edge=False, padding=(0, 0, 0, 1))
    for column, (title, width) in enumerate(
        zip(_titles(table), _column_widths(table), strict=True)
    ):
        grid.add_column(title, justify="right" if column else "left", width=width, overflow="fold")
    for previous, line in zip([None, *table.lines], table.lines, strict=False):
        if previous and previous.kind != line.kind:
            grid.add_section()
        style = "bold" if line.kind == "average" else None
        grid.add_row(Text(printable(line.label)), *map(_text, line.entries), style=style)
    return grid


def _text(entry: Entry) -> Text:
    mark = f" [{entry.note}]" if entry.note else ""
    style = _TONE_STYLES[entry.tone]
    if entry.change:
        return Text.assemble(entry.text, (f" ({entry.change})", style), mark)
    return Text(printable(entry.text) + mark, style=style)
