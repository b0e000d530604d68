"""Plots each sequence's rate-distortion curves."""

from viewlab.lab.comparison.variants import group_points
from viewlab.lab.report.plot_files import Plot, PlotGroup, curve_styles
from viewlab.results.measures import Measure, redundant_measures, select_measures
from viewlab.results.model import Results
from viewlab.results.tables import measure_heading, reference_of
from viewlab.results.variant_traits import studies_intensity


def rd_plots(results: Results) -> dict[str, PlotGroup]:
    """By sequence, a plot for each measure with a curve for each variant."""
    grouped = group_points(results.points)
    styles = curve_styles(results.variants)
    groups = {sequence.name: PlotGroup(styles, []) for sequence in results.sequences}
    names_reference = studies_intensity(results.variants)
    for measure in _plotted_measures(results):
        reference = f", {reference_of(measure.name)}" if names_reference else ""
        axis = f"{measure_heading(measure.name)} PSNR{reference} (dB)"
        if measure.scale != "psnr":
            axis = measure_heading(measure.name) + ", negated" * (measure.scale == "negated")
        for sequence, group in groups.items():
            curves = {
                variant: measure.curve(encodes)
                for variant in results.variants
                if (encodes := grouped[variant, sequence]) and not measure.lack_in(encodes[0])
            }
            points = {
                name: list(zip(of.rates, of.qualities, strict=True)) for name, of in curves.items()
            }
            if points:
                group.plots.append(Plot(points, "Rate (kbps)", axis))
    return groups


def _plotted_measures(results: Results) -> list[Measure]:
    measures = select_measures(results.variants, results.points)
    # With its chroma, a sphere would have 18 plots.
    if any(measure.is_of_boundary for measure in measures):
        return [measure for measure in measures if not measure.metric.endswith(("_u", "_v"))]
    redundant = redundant_measures(results.variants)
    return [measure for measure in measures if measure.name not in redundant]
