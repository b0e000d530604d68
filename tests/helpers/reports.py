"""Pages, and results whose every name would be markup, a formula or a path."""

from contextlib import contextmanager
from unittest.mock import patch

from helpers.experiments import curve_points, results_of
from viewlab.lab.report.contents import contents_of
from viewlab.lab.report.drawings import draw_plots
from viewlab.lab.report.page import write_page

AWKWARD_NAMES = (
    "<script>alert(1)</script>",
    "=1+1",
    "../../../up",
    "_$x^$ a|b & 5%\n\\input{x}",
)


@contextmanager
def blank_plots():
    """A context or decorator for reports whose plots no one looks at. Drawing is the slow part."""
    with (
        patch("viewlab.lab.report.drawings.plot_files", lambda *_: {"svg": b"<svg/>"}),
        patch("viewlab.lab.report.paper.figures.grid_pdf", lambda *_, **__: b""),
    ):
        yield


def write_page_of(results, path):
    contents = contents_of(results)
    write_page(results, contents, draw_plots(contents), path)


def awkward_results():
    """Each name is a variant, and the first three are a sequence, its class and the experiment."""
    sequence, sequence_class, name, _ = AWKWARD_NAMES
    points = [
        point
        for index, variant in enumerate(AWKWARD_NAMES)
        for own in (sequence, name)
        for point in curve_points(variant, own, scale=1 - index / 10, planes="y")
    ]
    return results_of(points, {sequence: sequence_class}).model_copy(update={"name": name})


def tables_of(results, kind):
    return contents_of(results).tables[kind]
