"""Prints tables on a terminal. Names stay text, never rich's markup or a terminal's escapes."""

from dataclasses import replace
from itertools import zip_longest

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from viewlab.lab.comparison.runs import RunComparison
from viewlab.lab.report.contents import contents_of
from viewlab.lab.report.run_comparison_tables import run_comparison_tables, verdict
from viewlab.results.model import Results
from viewlab.results.tables import Entry, Table, printable

_TONE_STYLES = {"gain": "green", "loss": "red", "": ""}
_UNLIMITED_WIDTH = 10_000
_MAX_SHORT_LINES = 36


def print_results(results: Results) -> None:
    """Print the BD-rate tables, and the rate points where nothing else shows their PSNR."""
    has_bd_rate = any(results.bd_rate(variant) is not None for variant in results.comparisons)
    contents = contents_of(results)
    for table in contents.tables["bd-rate"]:
        print_table(table)
    if has_bd_rate:
        print("BD-rate, where negative saves bits. Times: CPU, as a share of the other's.\n")
    shows_points = _print_if_short(contents.tables["targets"], "PSNR at each target")
    shows_points |= any(section.shows_points for section in contents.sections)
    if results.points and not (has_bd_rate or shows_points):
        print_table(*contents.tables["points"])
    for section in sorted(contents.sections, key=lambda section: section.place != "opening"):
        if section.subject:
            _print_if_short(section.tables, section.subject)
        else:
            for table in section.tables:
                print_table(table)
        if section.legend:
            print(f"{section.legend}\n")


def print_run_comparison(comparison: RunComparison) -> None:
    for tables in run_comparison_tables(comparison).values():
        for table in tables:
            print_table(table)
    print("BD-rate, where negative saves bits. Times: CPU, after as a share of before.")
    print(verdict(comparison))


def _print_if_short(tables: list[Table], subject: str) -> bool:
    if sum(len(table.lines) for table in tables) > _MAX_SHORT_LINES:
        print(f"The report has the {subject}.\n")
        return False
    for table in tables:
        for part in _narrowed(table):
            print_table(part)
    return bool(tables)


def _narrowed(table: Table) -> list[Table]:
    """The table with its last group of columns split off, so that both fit a screen."""
    if len(set(table.groups)) < 2:
        return [table]
    split = table.groups.index(table.groups[-1])
    return [
        replace(
            table,
            headings=[table.headings[0], *table.headings[1:][part]],
            lines=[replace(line, entries=line.entries[part]) for line in table.lines],
            groups=table.groups[part],
        )
        for part in (slice(split), slice(split, None))
    ]


def print_table(table: Table) -> None:
    # Fitting a wide table to the terminal would cut its figures short.
    console = Console(width=_UNLIMITED_WIDTH)
    grid = rich.table.Table(box=box.HORIZONTALS, show_edge=False)
    grid.add_column(table.headings[0])
    for heading, group in zip_longest(table.headings[1:], table.groups):
        title = Text("\n".join(printable(part) for part in (group, heading) if part))
        grid.add_column(title, justify="right", no_wrap=True)
    for previous, line in zip([None, *table.lines], table.lines, strict=False):
        if previous and previous.kind != line.kind:
            grid.add_section()
        style = "bold" if line.kind == "average" else None
        grid.add_row(Text(printable(line.label)), *map(_text, line.entries), style=style)
    console.print(Text(printable(table.title), style="bold"), grid, sep="\n")
    for number, note in enumerate(table.notes, 1):
        console.print(Text(f" [{number}] {printable(note)}"))
    console.print()


def _text(entry: Entry) -> Text:
    mark = f" [{entry.note}]" if entry.note else ""
    style = _TONE_STYLES[entry.tone]
    if entry.change:
        return Text.assemble(entry.text, (f" ({entry.change})", style), mark)
    return Text(printable(entry.text) + mark, style=style)
