"""`viewlab regress record` and `viewlab regress check`."""

from typing import Annotated

from typer import Argument, Option, Typer

import viewlab
from viewlab.cli import options
from viewlab.cli.progress import show_progress
from viewlab.support.errors import CheckError

Folder = Annotated[str, Argument(metavar="DIR", help="The regression set's folder.")]

app = Typer(help="Record bitstreams, and check them after a change.", no_args_is_help=True)


@app.command()
def record(
    experiment: Annotated[
        str,
        Argument(metavar="EXPERIMENT", help="An experiment, a stream, or a folder of streams."),
    ],
    folder: Folder,
    jobs: options.Jobs = None,
    assignments: options.Assignments = None,
    allow_code: options.AllowCode = False,
) -> None:
    """Store an experiment's bitstreams, or other encoders' streams, as a regression set."""
    from viewlab.settings.overlays import parse_assignments

    overrides = parse_assignments(assignments or [])
    with show_progress("cases") as progress:
        count = viewlab.record_regression(
            experiment,
            folder,
            overrides=overrides,
            jobs=jobs,
            progress=progress,
            allow_code=allow_code,
        )
    print(f"Recorded {count} cases in {folder}.")


@app.command()
def check(
    folder: Folder,
    jobs: options.Jobs = None,
    only: Annotated[
        list[str] | None,
        Option(metavar="CASE", help="Only this case, variant, sequence or QP; * is a wildcard."),
    ] = None,
    allow_code: options.AllowCode = False,
) -> None:
    """Check that a set still decodes and encodes as recorded."""
    with show_progress("cases") as progress:
        report = viewlab.check_regression(
            folder, jobs=jobs, progress=progress, allow_code=allow_code, only=only or ()
        )
    for regression in report.regressions:
        print(regression)
    if not report.passed:
        raise CheckError(f"{folder}: the regression check failed")
    print(f"All {len(report.cases)} cases give the recorded pictures and bytes.")
