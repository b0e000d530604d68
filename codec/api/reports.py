"""Rebuilding a run's report from its results, and comparing two runs."""

from pathlib import Path

from viewlab.errors import InputError
from viewlab.experiment.results import Results
from viewlab.experiment.run_comparison import RunComparison, compare_results
from viewlab.files import (
    PathArgument,
    all_or_nothing,
    checked_path,
    make_folder,
    refuse_overwriting,
)
from viewlab.report.outputs import OUTPUTS, RESULTS, write_outputs


def write_report(results: PathArgument, out: PathArgument | None = None) -> Results:
    """Rebuild all that a run writes but its streams, and add the plots as PDF.

    `results` is a results.json or its folder, which is also where the files go by default.
    """
    source = results_file(results)
    loaded = _load(source)
    folder = source.parent if out is None else Path(out)
    for name in OUTPUTS:
        if name != RESULTS:
            refuse_overwriting(folder / name, [source])
    with all_or_nothing():
        make_folder(folder)
        write_outputs(loaded, folder, pdf=True, save=not folder.samefile(source.parent))
    return loaded


def compare_runs(
    before: PathArgument, after: PathArgument, out: PathArgument | None = None
) -> RunComparison:
    """Compare two runs, each a results.json or its folder. With `out`, write the tables there."""
    runs = [_load(results_file(run)) for run in (before, after)]
    try:
        comparison = compare_results(*runs)
    except InputError as error:
        raise InputError(f"{before} and {after}: {error}") from error
    if out is not None:
        from viewlab.report.exports import export_tables
        from viewlab.report.run_comparison_tables import run_comparison_tables

        with all_or_nothing():
            export_tables(run_comparison_tables(comparison), Path(out))
    return comparison


def results_file(path: PathArgument) -> Path:
    return Path(path, RESULTS) if checked_path(path).is_dir() else Path(path)


def _load(path: Path) -> Results:
    results = Results.load(path)
    if fault := _inconsistency(results):
        raise InputError(f"{path}: {fault}")
    return results


def _inconsistency(results: Results) -> str | None:
    """What editing by hand most easily breaks."""
    if not results.variants:
        return "lists no variant"
    for name, settings in results.variants.items():
        if not {"condition", "preset", "multiview"} <= settings.keys():
            return f"the settings of {name!r} are incomplete"
    sequences = {sequence.name for sequence in results.sequences}
    if isinstance(results.rate_points, dict) and (lacking := sequences - set(results.rate_points)):
        return f"rate_points lacks the sequence {min(lacking)!r}"
    for point in results.points:
        if point.variant not in results.variants or point.sequence not in sequences:
            return f"a point is of {point.variant!r} and {point.sequence!r}, not both listed"
    for label, rows in results.comparisons.items():
        if not rows or any(row.cells.keys() != rows[0].cells.keys() for row in rows):
            return f"the comparison {label!r} needs rows that all have the same measures"
    return None
