"""`viewlab run`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import viewlab
from viewlab.cli import options
from viewlab.cli.progress import show_progress


def run(
    experiment: options.Experiment,
    out: Annotated[
        Path | None, Option(metavar="DIR", help="Where to write; by default results/NAME.")
    ] = None,
    jobs: options.Jobs = None,
    assignments: options.Assignments = None,
    cache: Annotated[bool, Option(help="Reuse finished jobs, and keep new ones.")] = True,
    split: Annotated[bool, Option("--split", help="Cut encodes at their intra pictures.")] = False,
    cluster: Annotated[
        str | None,
        Option(metavar="WHERE", help="Run on Dask: local, a scheduler's address or a YAML file."),
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="List the jobs, and run none.")] = False,
    only: Annotated[
        list[str] | None, Option(metavar="VARIANT", help="Run only this one, and the anchor.")
    ] = None,
    anchor_from: Annotated[
        str | None, Option(metavar="RESULTS_DIR", help="Reuse the anchor of an earlier run.")
    ] = None,
    allow_code: options.AllowCode = False,
    details: Annotated[bool, Option("--details", help="Print every table of the run.")] = False,
) -> None:
    """Run an experiment and print its BD-rate table.

    Besides settings, --set takes frames, qp, kbps, sequences, condition, repeats and keep.
    """
    from viewlab.api.experiments import FailedJobsError
    from viewlab.settings.overlays import parse_assignments

    overrides = parse_assignments(assignments or [])
    if dry_run:
        _list(
            viewlab.plan_experiment(
                experiment,
                overrides=overrides,
                cache=cache,
                allow_code=allow_code,
                only=only or (),
                anchor_from=anchor_from,
            ),
            split,
        )
        return
    try:
        with show_progress("jobs") as progress:
            results = viewlab.run_experiment(
                experiment,
                out,
                overrides=overrides,
                jobs=jobs,
                progress=progress,
                cache=cache,
                split=split,
                cluster=cluster,
                allow_code=allow_code,
                only=only or (),
                anchor_from=anchor_from,
            )
    except FailedJobsError as error:
        _show(error.results, out, details)
        raise
    _show(results, out, details)


def _list(jobs: "list[viewlab.PlannedJob]", split: bool) -> None:
    for job in jobs:
        pieces = f" in {job.pieces} pieces" if split and job.pieces > 1 else ""
        work = "to reuse" if job.is_reused else f"to read from {job.file}" if job.file else ""
        state = "cached" if job.is_cached else job.fault or work or f"to run{pieces}"
        print(f"{job.name}: {state}")
    print(f"{len(jobs)} jobs, of which {sum(job.is_cached for job in jobs)} are cached.")


def _show(results: "viewlab.Results", out: Path | None, details: bool) -> None:
    from viewlab.api.experiments import output_folder
    from viewlab.lab.report.outputs import REPORT
    from viewlab.lab.report.terminal import print_results

    print_results(results, details=details)
    print(f"Report: {output_folder(out, results.name) / REPORT}")
