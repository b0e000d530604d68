"""The tables and plots of a run, which the page and the exported files share."""

from dataclasses import dataclass, replace
from itertools import islice

from viewlab.lab.report.bd_rate_tables import BdRateTables
from viewlab.lab.report.choices import ReportChoices
from viewlab.lab.report.points_table import points_table
from viewlab.lab.report.rd_curves import rd_plots
from viewlab.lab.report.target_tables import target_tables
from viewlab.lab.report.time_tradeoff import tradeoff_plots
from viewlab.lab.report.usage_tables import tool_usage_table
from viewlab.results.model import Results
from viewlab.results.plots import PlotGroup
from viewlab.results.tables import Table
from viewlab.settings.rate_points import POINT_HEADINGS
from viewlab.studies.common.evaluation import Evaluation, ReportSection
from viewlab.studies.registry import evaluate

MAX_PLOTS = 36  # in one section of the report
MAX_CURVES = 24


@dataclass(frozen=True)
class PlotSection:
    """Plots by sequence. `left_out` says what a large run has no room for."""

    groups: dict[str, PlotGroup]
    left_out: str


@dataclass(frozen=True)
class Contents:
    """A run's `tables` and `plots` by kind, which also starts the names of their files.

    `sections` are the studies' own, and what they hold is among the tables and plots too.
    `whole_tables` are the BD-rate tables that are of no single region.
    """

    point_heading: str
    tables: dict[str, list[Table]]
    plots: dict[str, PlotSection]
    tradeoff: PlotGroup | None
    sections: list[ReportSection]
    whole_tables: list[Table]
    evaluation: Evaluation


def contents_of(results: Results, choices: ReportChoices | None = None) -> Contents:
    evaluation = evaluate(results.variants, results.points)
    heading = evaluation.point_heading or POINT_HEADINGS[results.point_kind]
    curves = evaluation.curves(results) if evaluation.curves else rd_plots(results, evaluation)
    plots, sections = {"curves": _bounded(curves)}, []
    for make in evaluation.sections:
        for section in make(results, evaluation):
            plots[section.kind] = _bounded(section.plots)
            sections.append(replace(section, plots=plots[section.kind].groups))
    usage, bd_rates = tool_usage_table(results), BdRateTables(results, evaluation, choices)
    tables = {
        "averages": bd_rates.averages(),
        "side-by-side": bd_rates.side_by_side(),
        "bd-rate": bd_rates.all(),
        "targets": target_tables(results, evaluation),
        "points": [points_table(results, heading, evaluation.point_columns)],
        "tool-usage": [usage] if usage else [],
        **{
            section.kind: [replace(table, legend=section.legend) for table in section.tables]
            for section in sections
        },
    }
    tradeoff = tradeoff_plots(results, evaluation)
    return Contents(heading, tables, plots, tradeoff, sections, bd_rates.whole, evaluation)


def _bounded(groups: dict[str, PlotGroup]) -> PlotSection:
    """As many plots as is quick to draw. Later plots go first, and then later sequences."""
    room = max(1, MAX_PLOTS // max(1, len(groups)))
    kept = {name: _first(group, room) for name, group in islice(groups.items(), MAX_PLOTS)}
    counts = {
        "sequences": (MAX_PLOTS, len(groups)),
        "plots of each sequence": (room, max((len(of.plots) for of in groups.values()), default=0)),
        "curves of each plot": (
            MAX_CURVES,
            max((len(of.styles) for of in groups.values()), default=0),
        ),
    }
    limits = [f"{most} of {had} {what}" for what, (most, had) in counts.items() if had > most]
    sentence = f"Drawn are only the first {', and the first '.join(limits)}."
    return PlotSection(kept, sentence if limits else "")


def _first(group: PlotGroup, count: int) -> PlotGroup:
    styles = dict(islice(group.styles.items(), MAX_CURVES))
    plots = [
        replace(plot, curves={label: of for label, of in plot.curves.items() if label in styles})
        for plot in group.plots[:count]
    ]
    return replace(group, styles=styles, plots=[plot for plot in plots if plot.curves])
