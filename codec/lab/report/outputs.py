"""Writes every file that follows from a run's results."""

from pathlib import Path

from viewlab.lab.report.choices import ReportChoices
from viewlab.lab.report.csv_files import write_bd_rates, write_points, write_times
from viewlab.lab.results_file import RESULTS
from viewlab.results.model import Results
from viewlab.support.files import all_or_nothing, make_folder

REPORT = "report.html"
_CSV_WRITERS = {"points.csv": write_points, "bdrate.csv": write_bd_rates, "times.csv": write_times}
_PREVIEW = "preview.tex"
OUTPUTS = (RESULTS, *_CSV_WRITERS, REPORT, _PREVIEW)


def write_outputs(
    results: Results,
    folder: Path,
    choices: ReportChoices | None = None,
    *,
    pdf: bool = False,
    save: bool = True,
) -> None:
    """Writes all of a run's files or none, so that a folder never mixes two runs' figures.

    Without `save`, results.json stays as it is.
    """
    with all_or_nothing():
        make_folder(folder)
        if save:
            results.save(folder / RESULTS)
        for name, write in _CSV_WRITERS.items():
            write(results, folder / name)
        _write_report(results, folder, choices or ReportChoices(), pdf)


def _write_report(results: Results, folder: Path, choices: ReportChoices, pdf: bool) -> None:
    from viewlab.lab.report.contents import contents_of
    from viewlab.lab.report.drawings import draw_plots
    from viewlab.lab.report.exports import (
        export_figures,
        export_plots,
        export_preview,
        export_tables,
    )
    from viewlab.lab.report.page import write_page
    from viewlab.lab.report.paper.figures import paper_figures

    contents = contents_of(results, choices)
    drawings = draw_plots(contents, pdf=pdf)
    write_page(results, contents, drawings, folder / REPORT)
    floats = export_tables(contents.tables, folder, results.name, choices.widths)
    figures = paper_figures(results, contents.evaluation, choices)
    export_preview([*export_figures(figures, folder, results.name), *floats], folder / _PREVIEW)
    export_plots(drawings.values(), folder)
