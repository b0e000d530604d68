"""Draws the curves of several sequences as one figure for a paper, each with a zoomed inset."""

import textwrap
from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from viewlab.lab.report.plot_files import add_legend, draw_curves, plot_look, saved_figure
from viewlab.results.plots import Plot, PlotGroup
from viewlab.results.tables import printable

_PRINT_LOOK = {
    "font.family": "STIXGeneral",  # which matches Times
    "font.size": 8,
    "axes.titlesize": 8,
    "axes.titlepad": 3,
    "axes.edgecolor": "black",
    "axes.linewidth": 0.5,
    "axes.labelcolor": "black",
    "grid.linewidth": 0.4,
    **{f"{axis}tick.color": "black" for axis in "xy"},
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.{key}": of for axis in "xy" for key, of in (("size", 2), ("pad", 1.5))},
}
_TEX_POINTS_PER_INCH = 72.27
# In points.
_NARROWEST_PANEL, _TALLEST_PANEL, _TALLEST_FIGURE = 120, 170, 500
_LETTER, _LEGEND_LINE, _LEGEND_KEY, _AXIS_LABEL = 4.4, 11, 26, 14
_PANEL_ASPECT = 0.85
# The places for an inset, as shares of its panel. Curves seldom cross these two corners.
_INSET_BOXES = [
    box
    for side in (0.42, 0.34, 0.26)
    for box in ((0.97 - side, 0.05, side, side), (0.03, 0.97 - side, side, side))
]
_CLEARANCE = 0.02
# An inset's share of the range of rates.
_NARROWEST_ZOOM, _WIDEST_ZOOM = 0.05, 0.25

_Range = tuple[float, float]


class GridShape(NamedTuple):
    columns: int
    most_panels: int  # that fit a page
    panel_height: float


def grid_shape(count: int, width: float, labels: Iterable[str]) -> GridShape:
    """As few rows as the width allows, filled evenly. A column stacks up to two panels."""
    most = max(1, int(width // _NARROWEST_PANEL))
    columns = 1 if most == 2 and count <= 2 else ceil(count / ceil(count / most))
    height = min(_PANEL_ASPECT * width / columns, _TALLEST_PANEL)
    room = _TALLEST_FIGURE - _legend_layout(labels, width)[2]
    return GridShape(columns, columns * int(room // height), height)


def grid_pdf(
    plots: Mapping[str, Plot], group: PlotGroup, shape: GridShape, width: float, *, has_insets: bool
) -> bytes:
    """`plots` are by sequence, and share their axes' labels and the `group`'s legend."""
    first, rows = next(iter(plots.values())), ceil(len(plots) / shape.columns)
    keys = _legend_keys(plots, group)
    height = rows * shape.panel_height + _AXIS_LABEL + _legend_layout(keys, width)[2]
    with plot_look(_PRINT_LOOK):
        size = width / _TEX_POINTS_PER_INCH, height / _TEX_POINTS_PER_INCH
        figure = Figure(figsize=size, layout="constrained")
        for place, (name, plot) in enumerate(plots.items()):
            axes = figure.add_subplot(rows, shape.columns, place + 1)
            draw_curves(axes, plot, group)
            axes.locator_params("x", nbins=4)
            axes.locator_params("y", nbins=7, steps=[1, 2, 5, 10])
            room = int(width / shape.columns / _LETTER) - 6
            axes.set_title(textwrap.fill(_shortened(name, 2 * room), room))
            if place % shape.columns == 0:
                axes.set_ylabel(textwrap.fill(first.y_label, int(shape.panel_height / _LETTER)))
            if place + shape.columns >= len(plots):
                axes.set_xlabel(first.x_label)
            if has_insets and len(plot.curves) > 1:
                _add_inset(axes, plot, group)
        labels, columns, _ = _legend_layout(keys, width)
        layout = {"loc": "outside upper center", "borderpad": 0, "labelspacing": 0.3}
        add_legend(figure, list(keys.values()), labels, ncols=columns, **layout)
        return saved_figure(figure, "pdf")


def _shortened(name: str, letters: int) -> str:
    """Names that differ mostly do so at one of their ends, so the middle goes."""
    half = (letters - 1) // 2
    return printable(name if len(name) <= letters else f"{name[:half]}…{name[-half:]}")


def _legend_layout(labels: Iterable[str], width: float) -> tuple[list[str], int, float]:
    """The labels as they are shown, their number of columns, and the legend's height."""
    shown = [_shortened(label, int((width - _LEGEND_KEY) / _LETTER)) for label in labels]
    columns = max(1, int(width // (_LEGEND_KEY + _LETTER * max(map(len, shown)))))
    return shown, columns, _LEGEND_LINE * (ceil(len(shown) / columns) + 0.4)


def _legend_keys(plots: Mapping[str, Plot], group: PlotGroup) -> dict[str, Line2D]:
    keys = {
        label: Line2D(
            [],
            [],
            color=style.colour,
            marker=style.marker,
            markersize=3.5,
            linewidth=1.1,
            fillstyle="none" if label in group.notes else "full",
        )
        for label, style in group.styles.items()
        if any(label in plot.curves for plot in plots.values())
    }
    if group.level_label:
        keys[group.level_label] = Line2D([], [], color="grey", linestyle="--", linewidth=1)
    return keys


def zoom_window(plot: Plot) -> tuple[_Range, _Range] | None:
    """The ranges around the first curve's middle point within which the others pass it."""
    curves = [np.array(sorted(points)).T for points in plot.curves.values()]
    rates, qualities = curves[0]
    if len(rates) < 2 or np.any(np.diff(qualities) <= 0):
        return None
    middle = (len(rates) - 1) // 2
    level = qualities[middle]
    passing = [np.interp(level, of[1], of[0]) for of in curves if min(of[1]) <= level <= max(of[1])]
    whole = np.ptp(np.concatenate([of[0] for of in curves]))
    span = np.clip(2.5 * np.ptp(passing), _NARROWEST_ZOOM * whole, _WIDEST_ZOOM * whole)
    centre = np.clip(np.mean(passing), rates[middle] - span / 3, rates[middle] + span / 3)
    rise = span * np.gradient(qualities, rates)[middle] if np.all(np.diff(rates)) else 0
    if not rise > 0:
        return None
    return (centre - span / 2, centre + span / 2), (level - rise / 2, level + rise / 2)


def free_box(
    plot: Plot, rates: _Range, qualities: _Range
) -> tuple[float, float, float, float] | None:
    """The largest place for an inset that hides no curve, in axes of these ranges."""
    steps = [pair for points in plot.curves.values() for pair in pairwise(sorted(points))]
    along = np.concatenate([np.linspace(*pair) for pair in steps])
    start, end = np.transpose([rates, qualities])
    shares = (along - start) / (end - start)
    for box in _INSET_BOXES:
        low, high = np.subtract(box[:2], _CLEARANCE), np.add(box[:2], box[2:]) + _CLEARANCE
        if not np.any(np.all((low <= shares) & (shares <= high), axis=1)):
            return box
    return None


def _add_inset(axes: Axes, plot: Plot, group: PlotGroup) -> None:
    if (window := zoom_window(plot)) and (box := free_box(plot, axes.get_xlim(), axes.get_ylim())):
        inset = axes.inset_axes(box)
        # The file is saved without backgrounds, so the panel's grid would show through.
        inset.add_artist(Rectangle((0, 0), 1, 1, color="white", transform=inset.transAxes))
        draw_curves(inset, plot, group)
        inset.set(xlim=window[0], ylim=window[1], xticks=[], yticks=[])
        inset.spines[:].set(visible=True, color="grey")
        (left, right), (bottom, top) = window
        size = right - left, top - bottom
        axes.add_artist(Rectangle((left, bottom), *size, fill=False, color="grey", linewidth=0.5))
