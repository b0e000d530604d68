"""`viewlab report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import viewlab


def report(
    results: Annotated[Path, Argument(metavar="RESULTS", help="A results.json, or its folder.")],
    after: Annotated[
        Path | None, Argument(metavar="[AFTER]", help="A later run, to compare with the first.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Where to write.")] = None,
) -> None:
    """Rebuild a run's page, tables and plots, or compare two runs.

    One run's files go beside its results by default. A comparison writes files only with --out.
    """
    from viewlab.lab.report.outputs import REPORT
    from viewlab.lab.report.terminal import print_results, print_run_comparison
    from viewlab.lab.results_file import results_path

    if after is None:
        print_results(viewlab.write_report(results, out))
        print(f"Report: {(out or results_path(results).parent) / REPORT}")
    else:
        print_run_comparison(viewlab.compare_runs(results, after, out))
