"""Draws each of a run's plots once, for both the page and the exported files."""

from dataclasses import dataclass

from viewlab.lab.report.contents import Contents
from viewlab.lab.report.plot_files import plot_files
from viewlab.results.plots import Plot


@dataclass(frozen=True)
class Drawing:
    """A plot's `files` by format. They are named after `title`."""

    title: str
    files: dict[str, bytes]


def draw_plots(contents: Contents, *, pdf: bool = False) -> dict[Plot, Drawing]:
    titled = [
        (f"{kind} {sequence} {_unitless(plot.y_label)}", plot, group)
        for kind, section in contents.plots.items()
        for sequence, group in section.groups.items()
        for plot in group.plots
    ]
    if group := contents.tradeoff:
        titled += [(f"bd-rate {_unitless(plot.x_label)}", plot, group) for plot in group.plots]
    formats = ["svg", "pdf"] if pdf else ["svg"]
    return {plot: Drawing(title, plot_files(plot, own, formats)) for title, plot, own in titled}


def _unitless(axis_label: str) -> str:
    return axis_label.partition(" (")[0]
