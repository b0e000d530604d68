"""Rebuilding a run's report from its results, and comparing two runs."""

from pathlib import Path

from viewlab.lab.comparison.runs import RunComparison, compare_results
from viewlab.lab.report.outputs import OUTPUTS, write_outputs
from viewlab.lab.results_file import RESULTS, read_results, results_path
from viewlab.results.model import Results
from viewlab.support.errors import InputError, named_errors
from viewlab.support.file_state import state_of
from viewlab.support.files import all_or_nothing, checked_path, refuse_overwriting
from viewlab.support.folder_lock import claimed_folder
from viewlab.support.pipes import PathArgument


def write_report(results: PathArgument, out: PathArgument | None = None) -> Results:
    """Rebuild all that a run writes but its streams, and add the plots as PDF.

    `results` is a results.json or its folder, which is also where the files go by default.
    """
    source = results_path(results)
    state, loaded = state_of(source), read_results(source)
    folder = source.parent if out is None else Path(out)
    for name in OUTPUTS:
        if name != RESULTS:
            refuse_overwriting(folder / name, [source])
    in_place = checked_path(folder).exists() and folder.samefile(source.parent)
    if in_place and (folder / RESULTS).exists() and not source.samefile(folder / RESULTS):
        raise InputError(f"{source}: its folder has another {RESULTS}; choose another with --out")
    with claimed_folder(folder):
        if in_place and state_of(source) != state:
            raise InputError(f"{source}: was replaced while it was being read; try again")
        write_outputs(loaded, folder, pdf=True, save=not in_place)
    return loaded


def compare_runs(
    before: PathArgument, after: PathArgument, out: PathArgument | None = None
) -> RunComparison:
    """Compare two runs, each a results.json or its folder. With `out`, write the tables there."""
    runs = [read_results(results_path(run)) for run in (before, after)]
    with named_errors(f"{before} and {after}"):
        comparison = compare_results(*runs)
    if out is not None:
        from viewlab.lab.report.exports import export_tables
        from viewlab.lab.report.run_comparison_tables import run_comparison_tables

        with all_or_nothing():
            export_tables(run_comparison_tables(comparison), Path(out))
    return comparison
