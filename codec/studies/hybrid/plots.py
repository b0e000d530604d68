"""Plots hybrid 3DTV's quality and flicker against the side rate."""

from collections.abc import Mapping

from viewlab.results.model import Encodes, Results, group_points
from viewlab.results.plots import Plot, PlotGroup, curve_styles
from viewlab.studies.hybrid.transmission import RIGHT, SIDE


def side_rate_plots(results: Results) -> dict[str, PlotGroup]:
    """Each sequence's plots, with a curve for each variant and plain enlarging as a line."""
    grouped = group_points(results.points)
    return {
        sequence.name: _plots({name: grouped[name, sequence.name] for name in results.variants})
        for sequence in results.sequences
    }


def _plots(by_variant: Mapping[str, Encodes]) -> PlotGroup:
    styles = curve_styles(by_variant)
    enlarged = [of.layers[RIGHT].quality for encodes in by_variant.values() for of in encodes]
    if not enlarged:
        return PlotGroup(styles, [])

    def plot(figure: str, axis: str, scale: int = 1) -> Plot:
        curves = {
            variant: [(of.layers[SIDE].kbps, scale * of.total.quality[figure]) for of in encodes]
            for variant, encodes in by_variant.items()
            if encodes
        }
        # Variants with different base streams have different levels.
        levels = sorted({scale * of[figure] for of in enlarged if figure in of})
        return Plot(curves, "Side rate (kbps)", axis, levels)

    plots = [
        plot("psnr_y", "Right view's Y PSNR (dB)"),
        plot("flicker", "Flicker (% of samples)", 100),
        plot("temporal_error", "Temporal error"),
    ]
    return PlotGroup(styles, plots, level_label="plain enlarging")
