"""Writes every file that follows from a run's results."""

from pathlib import Path

from viewlab.lab.report.csv_files import write_bd_rates, write_points, write_times
from viewlab.lab.results_file import RESULTS
from viewlab.results.model import Results
from viewlab.support.files import all_or_nothing, make_folder

REPORT = "report.html"
_CSV_WRITERS = {"points.csv": write_points, "bdrate.csv": write_bd_rates, "times.csv": write_times}
OUTPUTS = (RESULTS, *_CSV_WRITERS, REPORT)


def write_outputs(results: Results, folder: Path, *, pdf: bool = False, save: bool = True) -> None:
    """Writes all of a run's files or none, so that a folder never mixes two runs' figures.

    Without `save`, results.json stays as it is.
    """
    with all_or_nothing():
        make_folder(folder)
        if save:
            results.save(folder / RESULTS)
        for name, write in _CSV_WRITERS.items():
            write(results, folder / name)
        _write_report(results, folder, pdf)


def _write_report(results: Results, folder: Path, pdf: bool) -> None:
    from viewlab.lab.report.contents import contents_of
    from viewlab.lab.report.drawings import draw_plots
    from viewlab.lab.report.exports import export_plots, export_tables
    from viewlab.lab.report.page import write_page

    contents = contents_of(results)
    drawings = draw_plots(contents, pdf=pdf)
    write_page(results, contents, drawings, folder / REPORT)
    export_tables(contents.tables, folder)
    export_plots(drawings.values(), folder)
