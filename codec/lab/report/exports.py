"""Writes tables into tables/ and plots into plots/, each as files of its own."""

import logging
import re
from collections.abc import Iterable, Mapping
from itertools import chain, count
from pathlib import Path

from viewlab.lab.report.drawings import Drawing
from viewlab.lab.report.table_text import latex, markdown, write_table_csv
from viewlab.results.tables import Table
from viewlab.support.errors import first_few
from viewlab.support.files import atomic_output, make_folder, remove_output

_MAX_STEM_LENGTH = 100
_MAX_LISTED = 4
_ONE_TO_A_RUN = {"points", "disparity", "tool-usage", "streams", "differences"}

_log = logging.getLogger(__name__)


def export_tables(tables: Mapping[str, list[Table]], folder: Path) -> None:
    paths = _Paths(folder / "tables")
    for kind, own in tables.items():
        for table in own:
            path = paths.new(kind if kind in _ONE_TO_A_RUN else f"{kind} {table.title}")
            _write(path.with_suffix(".md"), markdown(table).encode())
            _write(path.with_suffix(".tex"), latex(table).encode())
            write_table_csv(table, path.with_suffix(".csv"))
    paths.warn_of_others(".md")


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


class _Paths:
    """Names of lower-case letters, digits and hyphens, which LaTeX and any file system take."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._taken: set[str] = set()

    def new(self, title: str) -> Path:
        stem = re.sub(r"[^a-z0-9]+", "-", title.lower())[:_MAX_STEM_LENGTH].strip("-")
        choices = chain([stem], (f"{stem}-{number}" for number in count(2)))
        name = next(choice for choice in choices if choice not in self._taken)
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
