"""Prints tables on a terminal. Names pass through as text, never as rich's markup."""

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from viewlab.experiment.results import Results
from viewlab.report.tables import Entry, Table, comparison_tables, disparity_table, points_table

_TONE_STYLES = {"gain": "green", "loss": "red", "": ""}
_UNLIMITED_WIDTH = 10_000


def print_results(results: Results) -> None:
    """Print the BD-rate tables, and the rate points where there is no BD-rate to show."""
    has_bd_rate = any(results.bd_rate(variant) is not None for variant in results.comparisons)
    for table in comparison_tables(results):
        print_table(table)
    if has_bd_rate:
        print("BD-rate, where negative saves bits. Times: CPU, as a share of the other's.\n")
    elif results.points:
        print_table(points_table(results))
    if disparity := disparity_table(results):
        print_table(disparity)


def print_table(table: Table) -> None:
    # Fitting a wide table to the terminal would cut its figures short.
    console = Console(width=_UNLIMITED_WIDTH)
    grid = rich.table.Table(box=box.HORIZONTALS, show_edge=False)
    grid.add_column(table.headings[0])
    for heading in table.headings[1:]:
        grid.add_column(heading, justify="right", no_wrap=True)
    for previous, line in zip([None, *table.lines], table.lines, strict=False):
        if previous and previous.kind != line.kind:
            grid.add_section()
        style = "bold" if line.kind == "average" else None
        grid.add_row(Text(line.label), *map(_text, line.entries), style=style)
    console.print(Text(table.title, style="bold"), grid, sep="\n")
    for number, note in enumerate(table.notes, 1):
        console.print(Text(f" [{number}] {note}"))
    console.print()


def _text(entry: Entry) -> Text:
    mark = f" [{entry.note}]" if entry.note else ""
    return Text(entry.text + mark, style=_TONE_STYLES[entry.tone])
