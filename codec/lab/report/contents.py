"""The tables and plots of a run, which the page and the exported files share."""

from dataclasses import dataclass, replace
from itertools import islice

from viewlab.lab.report.bd_rate_tables import comparison_tables
from viewlab.lab.report.cached_times import cache_note, with_time_note
from viewlab.lab.report.plot_files import MAX_PLOTS, PlotGroup
from viewlab.lab.report.points_table import points_table
from viewlab.lab.report.rd_curves import rd_plots
from viewlab.lab.report.target_tables import target_tables
from viewlab.lab.report.time_tradeoff import tradeoff_plots
from viewlab.lab.report.usage_tables import disparity_table, prediction_tables, tool_usage_table
from viewlab.results.model import Results
from viewlab.results.tables import Table
from viewlab.results.variant_traits import is_hybrid
from viewlab.studies.hybrid.plots import side_rate_plots
from viewlab.studies.hybrid.tables import hybrid_tables
from viewlab.studies.intensity.offset_sweep import offset_plots

_MAX_CURVES = 24


@dataclass(frozen=True)
class PlotSection:
    """Plots by sequence. `left_out` says what a large run has no room for."""

    groups: dict[str, PlotGroup]
    left_out: str


@dataclass(frozen=True)
class Contents:
    """`tables` are by kind, which also starts the names of their files."""

    tables: dict[str, list[Table]]
    curves: PlotSection
    offsets: PlotSection
    tradeoff: PlotGroup | None


def contents_of(results: Results) -> Contents:
    optional = {"disparity": disparity_table(results), "tool-usage": tool_usage_table(results)}
    tables = {
        "bd-rate": with_time_note(comparison_tables(results), cache_note(results)),
        "targets": target_tables(results),
        "hybrid": hybrid_tables(results),
        "prediction": prediction_tables(results),
        "points": [points_table(results)],
        **{kind: [table] if table else [] for kind, table in optional.items()},
    }
    curves = (side_rate_plots if is_hybrid(results.variants) else rd_plots)(results)
    return Contents(
        tables, _bounded(curves), _bounded(offset_plots(results)), tradeoff_plots(results)
    )


def _bounded(groups: dict[str, PlotGroup]) -> PlotSection:
    """Drawing is slow. Each sequence's later plots go first, and then the later sequences."""
    room = max(1, MAX_PLOTS // max(1, len(groups)))
    kept = {name: _first(group, room) for name, group in islice(groups.items(), MAX_PLOTS)}
    counts = {
        "sequences": (MAX_PLOTS, len(groups)),
        "plots of each sequence": (room, max((len(of.plots) for of in groups.values()), default=0)),
        "curves of each plot": (
            _MAX_CURVES,
            max((len(of.styles) for of in groups.values()), default=0),
        ),
    }
    limits = [f"{most} of {had} {what}" for what, (most, had) in counts.items() if had > most]
    sentence = f"Drawn are only the first {', and the first '.join(limits)}."
    return PlotSection(kept, sentence if limits else "")


def _first(group: PlotGroup, count: int) -> PlotGroup:
    styles = dict(islice(group.styles.items(), _MAX_CURVES))
    plots = [
        replace(plot, curves={label: of for label, of in plot.curves.items() if label in styles})
        for plot in group.plots[:count]
    ]
    return replace(group, styles=styles, plots=[plot for plot in plots if plot.curves])
