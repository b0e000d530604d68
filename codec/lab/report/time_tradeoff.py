"""Plots each variant's mean BD-rate against its time, which is what an ablation asks."""

from viewlab.results.measures import Measure
from viewlab.results.model import Results, Row
from viewlab.results.plots import DISTINCT_STYLES, ErrorBar, Plot, PlotGroup, curve_styles
from viewlab.studies.common.evaluation import Evaluation

_MARKER_SIZE = 5.5


def tradeoff_plots(results: Results, evaluation: Evaluation) -> PlotGroup | None:
    """A plot for encoding time and one for decoding, with the anchor at 100% and 0."""
    averages = {
        variant: results.comparisons[variant][-1]
        for variant in list(results.variants)[1:DISTINCT_STYLES]
        if variant in results.comparisons
    }
    measure = evaluation.measure(evaluation.main_measure)
    if not any(measure.name in row.cells for row in averages.values()):
        return None
    times = {
        "Encoding": {variant: row.encode_time for variant, row in averages.items()},
        "Decoding": {variant: row.decode_time for variant, row in averages.items()},
    }
    plots = [_plot(results.anchor, averages, measure, step, of) for step, of in times.items()]
    if not (plots := [plot for plot in plots if len(plot.curves) > 1]):
        return None
    shown = {variant for plot in plots for variant in plot.curves}
    styles = curve_styles(results.variants)
    noted = {name: averages[name].cells[measure.name].note for name in averages if name in shown}
    return PlotGroup(
        {name: style for name, style in styles.items() if name in shown},
        plots,
        notes={name: note for name, note in noted.items() if note},
    )


def _plot(
    anchor: str,
    averages: dict[str, Row],
    measure: Measure,
    step: str,
    times: dict[str, float | None],
) -> Plot:
    points = {anchor: [(100.0, 0.0)]}
    bars = {}
    for variant, row in averages.items():
        cell, time = row.cells[measure.name], times[variant]
        if cell.bd_rate is not None and time is not None:
            points[variant] = [(100 * time, cell.bd_rate)]
            if cell.low is not None and cell.high is not None:
                bars[variant] = ErrorBar(100 * time, cell.low, cell.high)
    return Plot(
        points,
        f"{step} time (% of the anchor's)",
        f"{measure.heading} BD-rate (%)",
        levels=[0],
        error_bars=bars,
        marker_size=_MARKER_SIZE,
    )
