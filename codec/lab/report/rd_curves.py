"""Plots each sequence's rate-distortion curves."""

from collections.abc import Sequence

from viewlab.results.measures import Measure
from viewlab.results.model import Results, group_points
from viewlab.results.plots import Plot, PlotGroup, curve_styles
from viewlab.studies.common.evaluation import Evaluation


def rd_plots(
    results: Results, evaluation: Evaluation, measures: Sequence[Measure] = ()
) -> dict[str, PlotGroup]:
    """By sequence, a plot for each measure with a curve for each variant."""
    grouped = group_points(results.points)
    styles = curve_styles(results.variants)
    notes = {point.variant: "its figures come from logs" for point in results.points if point.log}
    groups = {sequence.name: PlotGroup(styles, [], notes=notes) for sequence in results.sequences}
    for measure in measures or [of for of in evaluation.measures if of.is_shown and of.is_plotted]:
        axis = f"{measure.region} {measure.heading}".lstrip()
        if measure.scale == "psnr":
            reference = evaluation.reference_of(measure)
            axis += f" PSNR, {reference} (dB)" if reference else " PSNR (dB)"
        elif measure.scale == "negated":
            axis += ", negated"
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
