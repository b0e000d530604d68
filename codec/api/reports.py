"""Rebuilding a run's report from its results, and comparing two runs."""

from collections.abc import Sequence
from pathlib import Path

from viewlab.lab.comparison.runs import RunComparison, compare_results
from viewlab.lab.report.choices import PageWidths, ReportChoices, column_names
from viewlab.lab.report.outputs import OUTPUTS, write_outputs
from viewlab.lab.results_file import RESULTS, read_results, results_path
from viewlab.results.model import Results
from viewlab.studies.registry import evaluate
from viewlab.support.errors import InputError, named_errors
from viewlab.support.file_state import state_of
from viewlab.support.files import all_or_nothing, checked_path, refuse_overwriting
from viewlab.support.folder_lock import claimed_folder
from viewlab.support.pipes import PathArgument


def write_report(
    results: PathArgument,
    out: PathArgument | None = None,
    *,
    columns: str | Sequence[str] = (),
    variants: str | Sequence[str] = (),
    sequences: str | Sequence[str] = (),
    insets: bool = True,
    column_width: float = PageWidths.column,
    page_width: float = PageWidths.page,
    workbook: PathArgument | None = None,
) -> Results:
    """Rebuild all that a run writes but its streams, and add the plots as PDF.

    `results` is a results.json or its folder, which is also where the files go by default.
    `columns` are those of the BD-rate tables: measures, `encode_time` and `decode_time`.
    `variants` are set side by side, in a table and in the figures, which show `sequences`.
    The widths are a paper's, in points. `workbook` names an .xlsx file to write as well.
    """
    source = results_path(results)
    state, loaded = state_of(source), read_results(source)
    widths = PageWidths(column_width, page_width)
    choices = ReportChoices(
        column_names(columns), _names(variants), _names(sequences), insets, widths
    )
    evaluation = evaluate(loaded.variants, loaded.points)
    with named_errors(str(source)):
        choices.check(loaded, [measure.name for measure in evaluation.measures])
    if workbook is not None:
        if Path(workbook).suffix.lower() != ".xlsx":
            raise InputError(f"{workbook}: a workbook's name must end in .xlsx")
        refuse_overwriting(workbook, [source])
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
        with all_or_nothing():
            if workbook is not None:
                from viewlab.lab.report.paper.workbook import write_workbook

                write_workbook(loaded, evaluation, choices.columns, Path(workbook))
            write_outputs(loaded, folder, choices, pdf=True, save=not in_place)
    return loaded


def _names(names: str | Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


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
