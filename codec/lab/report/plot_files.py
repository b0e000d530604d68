"""Draws curves as files with a legend, and cuts such an SVG down for a page, which has its own."""

import io
import textwrap
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from math import ceil
from typing import Any
from xml.etree import ElementTree

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.lines import Line2D

from viewlab.results.plots import Plot, PlotGroup
from viewlab.results.tables import printable

_INK = "#57606a"
_LOOK = {
    "svg.fonttype": "none",
    "svg.hashsalt": "viewlab",
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,
    "font.size": 9,
    "axes.edgecolor": "#c4cad1",
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.labelcolor": _INK,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#e8ebee",
    "xtick.color": _INK,
    "ytick.color": _INK,
}
_NO_METADATA = {
    "svg": dict.fromkeys(["Creator", "Date", "Format", "Type"]),
    "pdf": dict.fromkeys(["Creator", "Producer", "CreationDate"]),
}
_POINTS_PER_INCH = 72
_LEGEND_ID, _NOTES_ID = "legend", "notes"
# In inches.
_WIDTH, _HEIGHT = 3.7, 3.1
_BELOW_AXES, _ABOVE_AXES = 0.465, 0.093
_LEGEND_LINE, _LEGEND_MARGIN = 0.18, 0.08
_NOTE_LINE = 0.115
_NOTE_LETTERS, _MAX_NOTE_LINES = 66, 6
_LEGEND_LETTERS, _MARKER_LETTERS, _MAX_LEGEND_COLUMNS = 56, 7, 4


def embedded_svg(file: bytes) -> str:
    """The plot without its legend. HTML needs no namespaces, and ids would repeat between plots."""
    root = ElementTree.fromstring(file)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        element.attrib = {name.rpartition("}")[2]: of for name, of in element.attrib.items()}
    for group in root.findall(".//g"):
        group[:] = [child for child in group if child.get("id") not in (_LEGEND_ID, _NOTES_ID)]
        group.attrib.pop("id", None)
    width, height = (f"{side * _POINTS_PER_INCH:g}" for side in (_WIDTH, _HEIGHT))
    root.attrib |= {"height": f"{height}pt", "viewBox": f"0 0 {width} {height}"}
    return ElementTree.tostring(root, encoding="unicode")


def plot_files(plot: Plot, group: PlotGroup, formats: Iterable[str]) -> dict[str, bytes]:
    """By format, `svg` or `pdf`, the plot with its legend below."""
    labels = [*plot.curves, *([group.level_label] if plot.levels and group.level_label else [])]
    room = _LEGEND_LETTERS - _MARKER_LETTERS
    labels = [textwrap.fill(printable(label), room, max_lines=3) for label in labels]
    widest = min(room, max(map(len, labels), default=0)) + _MARKER_LETTERS
    columns = min(_LEGEND_LETTERS // widest, _MAX_LEGEND_COLUMNS)
    lines = ceil(sum(label.count("\n") + 1 for label in labels) / columns)
    notes = _note_lines(plot, group)
    notes_height = len(notes) * _NOTE_LINE
    with plot_look():
        figure = _figure(plot, group, _LEGEND_MARGIN + lines * _LEGEND_LINE + notes_height)
        if notes:
            figure.text(0.02, 0.005, "\n".join(notes), fontsize=7, va="bottom", gid=_NOTES_ID)
        handles: list[Line2D] = list(figure.axes[0].lines)[: len(labels)]
        place = {
            "loc": "lower center",
            "bbox_to_anchor": (0.5, notes_height / figure.get_figheight()),
        }
        add_legend(figure, handles, labels, ncols=columns, **place).set_gid(_LEGEND_ID)
        return {name: saved_figure(figure, name) for name in formats}


def add_legend(figure: Figure, handles: list[Line2D], labels: list[str], **layout: Any) -> Legend:
    # Labels are set afterwards, as matplotlib may skip those that start with an underscore.
    layout |= {"fontsize": 8, "columnspacing": 1, "handlelength": 1.6, "handletextpad": 0.5}
    legend = figure.legend(handles, [""] * len(labels), frameon=False, **layout)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return legend


def _note_lines(plot: Plot, group: PlotGroup) -> list[str]:
    owners: dict[str, list[str]] = {}
    for label in filter(group.notes.__contains__, plot.curves):
        owners.setdefault(group.notes[label], []).append(label)
    return [
        line
        for note, labels in owners.items()
        for line in textwrap.wrap(
            printable(f"{', '.join(labels)}: {note}"), _NOTE_LETTERS, max_lines=_MAX_NOTE_LINES
        )
    ]


@contextmanager
def plot_look(*changes: dict[str, Any]) -> Iterator[None]:
    with matplotlib.style.context(["default", _LOOK, *changes]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _figure(plot: Plot, group: PlotGroup, legend_height: float) -> Figure:
    height = _HEIGHT + legend_height
    figure = Figure(figsize=(_WIDTH, height))
    bottom, top = (legend_height + _BELOW_AXES) / height, 1 - _ABOVE_AXES / height
    figure.subplots_adjust(left=0.2, right=0.96, bottom=bottom, top=top)
    draw_curves(axes := figure.subplots(), plot, group)
    axes.set(xlabel=printable(plot.x_label), ylabel=printable(plot.y_label))
    axes.locator_params(nbins=6)
    return figure


def draw_curves(axes: Axes, plot: Plot, group: PlotGroup) -> None:
    styles = group.styles
    for label, points in plot.curves.items():
        axes.plot(
            *zip(*points, strict=True),
            color=styles[label].colour,
            marker=styles[label].marker,
            fillstyle="none" if label in group.notes else "full",
            markersize=plot.marker_size,
            linewidth=1.1 if len(points) > 1 else 0,
        )
    for level in plot.levels:
        axes.axhline(level, color=_INK, linestyle="--", linewidth=1, zorder=1.9)
    if plot.error_bars:
        colours = [styles[label].colour for label in plot.error_bars]
        x, low, high = zip(*plot.error_bars.values(), strict=True)
        axes.vlines(x, low, high, colors=colours, linewidth=1.1)


def saved_figure(figure: Figure, file_format: str) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=file_format, transparent=True, metadata=_NO_METADATA[file_format])
    return file.getvalue()
