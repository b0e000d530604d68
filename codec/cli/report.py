"""`viewlab report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import viewlab
from viewlab.support.errors import InputError

_COLUMN, _PAGE = 252, 516  # IEEEtran's


def report(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results.json, or its folder.")],
    after: Annotated[
        Path | None, Argument(metavar="[AFTER]", help="A later run, to compare with the first.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write.")] = None,
    columns: Annotated[
        list[str] | None,
        Option(metavar="NAMES", help="The BD-rate tables' columns, such as y,u,v,encode_time."),
    ] = None,
    variant: Annotated[
        list[str] | None, Option(metavar="NAME", help="Set only these side by side, in this order.")
    ] = None,
    sequence: Annotated[
        list[str] | None, Option(metavar="NAME", help="Show only these in the figures.")
    ] = None,
    insets: Annotated[bool, Option(help="Enlarge a part of each figure's curves.")] = True,
    column_width: Annotated[float, Option(metavar="PT", help="A paper's column.")] = _COLUMN,
    page_width: Annotated[float, Option(metavar="PT", help="Both of its columns.")] = _PAGE,
    workbook: Annotated[
        Path | None, Option(metavar="FILE.xlsx", help="Write a workbook in JVET's layout too.")
    ] = None,
    details: Annotated[bool, Option("--details", help="Print every table of the run.")] = False,
) -> None:
    """Rebuild a run's page, tables and plots, or compare two runs.

    One run's files go beside its results by default. A comparison writes files only with --out.
    """
    from viewlab.lab.report.choices import ReportChoices, column_names
    from viewlab.lab.report.outputs import REPORT
    from viewlab.lab.report.terminal import print_results, print_run_comparison
    from viewlab.lab.results_file import results_path

    is_resized = (column_width, page_width) != (_COLUMN, _PAGE)
    if after is None:
        loaded = viewlab.write_report(
            results,
            out,
            columns=columns or (),
            variants=variant or (),
            sequences=sequence or (),
            insets=insets,
            column_width=column_width,
            page_width=page_width,
            workbook=workbook,
        )
        print_results(loaded, ReportChoices(column_names(columns or ())), details=details)
        print(f"Report: {(out or results_path(results).parent) / REPORT}")
    elif any((columns, variant, sequence, workbook, details, not insets, is_resized)):
        raise InputError("a comparison of two runs takes no option but --out")
    else:
        print_run_comparison(viewlab.compare_runs(results, after, out))
