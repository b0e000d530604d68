"""Writes report.html: one page that needs no other file, no script and no network."""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from viewlab.experiment.comparison import MEASURES, group_points
from viewlab.experiment.results import Results
from viewlab.files import atomic_output
from viewlab.report import tables
from viewlab.report.plots import CurveStyle, curve_styles, rd_plot


def write_report(results: Results, path: Path) -> None:
    environment = Environment(
        loader=PackageLoader("viewlab.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    styles = curve_styles(results.variants)
    page = environment.get_template("report.html.jinja").render(
        results=results,
        comparisons=tables.comparison_tables(results),
        styles=styles,
        plots=_plots_by_sequence(results, styles),
        tool_usage=tables.tool_usage(results),
        differences=tables.differing_settings(results),
        anchor_settings=tables.settings_by_variant(results)[results.anchor],
        points=tables.points_table(results),
    )
    with atomic_output(path) as file:
        file.write(page.encode(errors="replace"))


def _plots_by_sequence(results: Results, styles: dict[str, CurveStyle]) -> dict[str, list[str]]:
    grouped = group_points(results.points)
    plots = {}
    for sequence in results.sequences:
        by_variant = {variant: grouped[variant, sequence.name] for variant in results.variants}
        measured = [result for encodes in by_variant.values() for result in encodes]
        plots[sequence.name] = [
            rd_plot(by_variant, measure, styles)
            for measure in MEASURES
            if measured and measure.applies_to(measured[0])
        ]
    return plots
