"""Writes tables, plots and a paper's figures into their folders, each as files of its own."""

import logging
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from viewlab.lab.report.choices import PageWidths
from viewlab.lab.report.drawings import Drawing
from viewlab.lab.report.paper.figures import PaperFigure
from viewlab.lab.report.paper.latex_tables import latex
from viewlab.lab.report.table_text import markdown, write_table_csv
from viewlab.results.tables import Table
from viewlab.support.errors import first_few
from viewlab.support.files import atomic_output, make_folder, remove_output
from viewlab.support.names import unused_name

_MAX_STEM_LENGTH = 100
_MAX_LISTED = 4
_ONE_TO_A_RUN = {
    *("averages", "side-by-side", "points", "disparity", "tool-usage"),
    *("streams", "differences"),
}
_PREAMBLE = r"""\documentclass[conference]{IEEEtran}
\usepackage{booktabs}
\usepackage{graphicx}
\begin{document}
"""
_FILES_TO_A_PAGE = 4

_log = logging.getLogger(__name__)


def export_tables(
    tables: Mapping[str, list[Table]], folder: Path, run: str = "", widths: PageWidths | None = None
) -> list[Path]:
    """Returns the LaTeX files. Their labels start with the name of the `run`."""
    paths, written = _Paths(folder / "tables"), []
    for kind, own in tables.items():
        for table in own:
            path = paths.new(kind if kind in _ONE_TO_A_RUN else f"{kind} {table.title}")
            _write(path.with_suffix(".md"), markdown(table).encode())
            written.append(path.with_suffix(".tex"))
            _write(written[-1], latex(table, _label(run, path), widths).encode())
            write_table_csv(table, path.with_suffix(".csv"))
    paths.warn_of_others(".md")
    return written


def export_plots(drawings: Iterable[Drawing], folder: Path) -> None:
    paths = _Paths(folder / "plots")
    for drawing in drawings:
        path = paths.new(drawing.title)
        for suffix, content in drawing.files.items():
            _write(path.with_suffix(f".{suffix}"), content)
        if "pdf" not in drawing.files:
            # An earlier run's PDF would pass for the twin of this SVG.
            remove_output(path.with_suffix(".pdf"))
    paths.warn_of_others(".svg")


def export_figures(figures: Iterable[PaperFigure], folder: Path, run: str) -> list[Path]:
    """Returns the LaTeX files, which name their pictures as seen from `folder`."""
    paths, written = _Paths(folder / "figures"), []
    for figure in figures:
        path = paths.new(figure.title)
        _write(path.with_suffix(".pdf"), figure.pdf)
        written.append(path.with_suffix(".tex"))
        _write(written[-1], figure.latex(f"figures/{path.name}.pdf", _label(run, path)).encode())
    paths.warn_of_others(".tex")
    return written


def export_preview(floats: Iterable[Path], path: Path) -> None:
    """Writes an IEEEtran document that shows the floats of the folders beside it."""
    lines = [
        rf"\input{{{file.parent.name}/{file.name}}}" + r"\clearpage" * (at % _FILES_TO_A_PAGE == 0)
        for at, file in enumerate(floats, 1)
    ]
    _write(path, (_PREAMBLE + "\n".join([*lines, r"\end{document}", ""])).encode())


def _stem(title: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", title.lower())[:_MAX_STEM_LENGTH].strip("-")


def _label(run: str, path: Path) -> str:
    return f"{_stem(run)}:{path.name}".removeprefix(":")


class _Paths:
    """Names of lower-case letters, digits and hyphens, which LaTeX and any file system take."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._taken: set[str] = set()

    def new(self, title: str) -> Path:
        name = unused_name(_stem(title), self._taken)
        self._taken.add(name)
        make_folder(self._folder)
        return self._folder / name

    def warn_of_others(self, suffix: str) -> None:
        """Warns of files from another run. They stay, since a paper may be using them."""
        files = self._folder.glob(f"[!.]*{suffix}")
        if others := sorted(path.stem for path in files if path.stem not in self._taken):
            listed = first_few(others, _MAX_LISTED)
            _log.warning("%s: holds files that are not of this run: %s", self._folder, listed)


def _write(path: Path, content: bytes) -> None:
    with atomic_output(path) as file:
        file.write(content)
