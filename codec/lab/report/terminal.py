"""Prints a run's result on a terminal, and its details on request."""

from dataclasses import replace

from viewlab.lab.comparison.runs import RunComparison
from viewlab.lab.report.choices import ReportChoices
from viewlab.lab.report.contents import Contents, contents_of
from viewlab.lab.report.run_comparison_tables import run_comparison_tables, verdict
from viewlab.lab.report.terminal_tables import print_filled, print_wrapped, printed_height
from viewlab.results.model import Results
from viewlab.results.tables import Table

_MAX_SHORT_LINES = 48
_MAX_FAILURES = 12


def print_results(
    results: Results, choices: ReportChoices | None = None, *, details: bool = False
) -> None:
    """Prints the BD-rates, or the PSNRs of a run that has none, and then what failed."""
    contents = contents_of(results, choices)
    printer = _Printer(details)
    has_bd_rate = any(
        cell.bd_rate is not None
        for rows in results.comparisons.values()
        for cell in rows[-1].cells.values()
    )
    if has_bd_rate:
        _print_bd_rates(results, contents, printer)
    shows_points = printer.print_if_short(contents.tables["targets"], "PSNR at each target")
    for section in sorted(contents.sections, key=lambda section: section.place != "opening"):
        if details or section.place == "opening":
            printer.print_all(section.tables)
            shows_points |= section.shows_points
            if section.legend:
                print_wrapped(f"{section.legend}\n")
        elif section.tables:
            printer.left_out.append(section.subject or section.kind)
    if details or not (has_bd_rate or shows_points):
        printer.print_all(contents.tables["points"])
    if not has_bd_rate:
        printer.print_if_short(contents.whole_tables, "times")
    _print_failures(results, printer)
    if printer.left_out:
        print_wrapped(f"The report, or --details, has more: {'; '.join(printer.left_out)}.")


def print_run_comparison(comparison: RunComparison) -> None:
    print_wrapped(f"{verdict(comparison)}\n")
    for tables in run_comparison_tables(comparison).values():
        for table in tables:
            print_filled(table)
    print("BD-rate, where negative saves bits. Times: CPU, after as a share of before.")


class _Printer:
    """Prints tables, and keeps the subjects of those that only `details` would show."""

    def __init__(self, details: bool) -> None:
        self.details = details
        self.left_out: list[str] = []

    def print_all(self, tables: list[Table]) -> None:
        for table in tables:
            print_filled(table)

    def print_if_short(self, tables: list[Table], subject: str) -> bool:
        if not self.details and sum(map(printed_height, tables)) > _MAX_SHORT_LINES:
            self.left_out.append(subject)
            return False
        self.print_all(tables)
        return bool(tables)


def _print_bd_rates(results: Results, contents: Contents, printer: _Printer) -> None:
    every, whole = contents.tables["bd-rate"], contents.whole_tables
    if len(whole) > 1:
        (averages,) = contents.tables["averages"]
        lines = [replace(of, label=str(results.pairing(of.label))) for of in averages.lines]
        title = averages.title.replace(f" against {results.anchor}", "", 1)
        print_filled(replace(averages, title=title, lines=lines))
    if printer.details or len(whole) == 1:
        printer.print_all(every if printer.details else whole)
    elif len(results.sequences) > 1:
        printer.print_if_short(whole, "each sequence's BD-rates")
    elif len(whole[0].headings) > len(contents.tables["averages"][0].headings):
        printer.left_out.append("further measures")
    if not printer.details and len(every) > len(whole):
        printer.left_out.append("BD-rates of parts of the picture")
    print("BD-rate, where negative saves bits. Times: CPU, as a share of the other's.\n")


def _print_failures(results: Results, printer: _Printer) -> None:
    shown = results.failures if printer.details else results.failures[:_MAX_FAILURES]
    for failure in shown:
        print_wrapped(f"{'Missing' if failure.is_missing else 'Failed'}: {failure}", indent="  ")
    if more := len(results.failures) - len(shown):
        printer.left_out.append(f"{more} further points that failed or are missing")
    if shown:
        print()
