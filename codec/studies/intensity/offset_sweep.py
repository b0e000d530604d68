"""Plots what a mismatch in brightness costs, as figure 6 of Jeon and Jeon (2005) does."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from statistics import fmean

from viewlab.results.figures import PictureResult
from viewlab.results.model import Results
from viewlab.results.plots import Plot, PlotGroup, curve_styles
from viewlab.results.variant_settings import settings_by_variant
from viewlab.settings.rate_points import point_name
from viewlab.studies.multiview.prediction_shares import dependent_b_pictures, mean_shares

_Pictures = list[PictureResult]


def offset_plots(results: Results, offsets: Mapping[str, int]) -> dict[str, PlotGroup]:
    """The plots of each sequence, if the variants differ in their `offsets`."""
    if len(set(offsets.values())) < 2:
        return {}
    families = _families(results)
    sweeps: dict[str, dict[str, dict[int, _Pictures]]] = defaultdict(lambda: defaultdict(dict))
    for point in results.points:
        label = point_name(results.point_kind, point.point)
        if len(set(families.values())) > 1:
            label = f"like {families[point.variant]}, {label}"
        if pictures := dependent_b_pictures([point.result]):
            sweeps[point.sequence][label][offsets[point.variant]] = pictures
    return {sequence: _plots(curves) for sequence, curves in sweeps.items()}


def _families(results: Results) -> dict[str, str]:
    """For each variant, the first that differs from it in nothing but the offset."""
    rest = {
        name: settings | {"intensity.offset": ""}
        for name, settings in settings_by_variant(results).items()
    }
    return {name: next(first for first in rest if rest[first] == rest[name]) for name in rest}


def _plots(sweeps: dict[str, dict[int, _Pictures]]) -> PlotGroup:
    styles = curve_styles(sweeps)

    def plot(figure: Callable[[_Pictures], float], axis: str) -> Plot:
        curves = {
            label: [(offset, figure(sweep[offset])) for offset in sorted(sweep)]
            for label, sweep in sweeps.items()
        }
        return Plot(curves, "Offset (8-bit steps)", axis)

    return PlotGroup(
        styles,
        [plot(_psnr, "Y PSNR, original (dB)"), plot(_inter_view_use, "Inter-view use (%)")],
    )


def _psnr(pictures: _Pictures) -> float:
    return fmean(picture.quality["psnr_y"] for picture in pictures)


def _inter_view_use(pictures: _Pictures) -> float:
    shares = mean_shares(pictures)
    return 100 * (shares.get("inter_view", 0) + shares.get("averaged", 0))
