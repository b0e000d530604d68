"""Hybrid 3DTV as an experiment: three streams for each job, and side rates as its points."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from viewlab.results.measures import LUMA
from viewlab.results.model import Point, Results
from viewlab.results.variant_traits import Traits, Variants, traits_of
from viewlab.settings.rate_points import RatePoints
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import TransmittedPoint
from viewlab.studies.common.evaluation import Evaluation, ReportSection
from viewlab.studies.common.study import Study, Use
from viewlab.studies.hybrid.broadcast import check_hybrid
from viewlab.studies.hybrid.mode_maps import pictures_to_map
from viewlab.studies.hybrid.plots import side_rate_plots
from viewlab.studies.hybrid.side_rates import are_hybrid, at_side_rate, side_rates
from viewlab.studies.hybrid.tables import hybrid_tables
from viewlab.studies.hybrid.transmission import HYBRID_LAYERS, SIDE, SIDE_TARGET, HybridTransmission
from viewlab.video.layer_names import ALL_LAYERS
from viewlab.video.sequence import Sequence

_TEMPLATES = Path(__file__).parent / "templates"
_REFUSALS: dict[Use, str] = {
    "stored": "stored streams and logs do not apply to hybrid 3DTV",
    "encode": "hybrid.enabled: hybrid 3DTV is three streams, not one; use `viewlab hybrid encode`",
    "repeats": "hybrid 3DTV has no seed, so its repeats would all be the same",
    "regression": "hybrid.enabled: a regression set cannot hold hybrid 3DTV, "
    "since the bytes of FFmpeg's encoders change between versions",
    "viewing": "a test shows one stream, but the run is of hybrid 3DTV",
}
_FIGURES = {
    *("upscaled_psnr_y", "flicker", "temporal_error", "upscaled_temporal_error"),
    *("na_share", "dc_share", "detail_share", "pdc_share"),
}


class _Hybrid(Traits):
    enabled: bool = False


class _Traits(Traits):
    hybrid: _Hybrid = _Hybrid()


def _applies(variants: Variants) -> bool:
    return any(traits.hybrid.enabled for traits in traits_of(variants, _Traits).values())


class HybridStudy(Study):
    def refusal(self, use: Use, variants: Variants) -> str | None:
        return _REFUSALS[use] if _applies(variants) else None

    def rate_points(
        self, variants: Mapping[str, Settings], stated: RatePoints | None, inherited: RatePoints
    ) -> dict[str, RatePoints] | None:
        return side_rates(variants, stated, inherited) if are_hybrid(variants) else None

    def transmitted_points(
        self, variants: Mapping[str, Settings], variant: str, sequence: Sequence, points: RatePoints
    ) -> list[TransmittedPoint] | None:
        settings, anchor = variants[variant], next(iter(variants.values()))
        if not settings.hybrid.enabled:
            return None
        check_hybrid(sequence, settings)
        rates = points.of(sequence.name)
        mapped_rate = min(rates, key=lambda rate: abs(rate - anchor.hybrid.side_kbps))
        periods = {own.hybrid.refresh_period for own in variants.values()}
        mapped = pictures_to_map(sequence.frame_count, periods)
        return [
            TransmittedPoint(
                rate,
                at_side_rate(settings, rate),
                HybridTransmission(mapped if rate == mapped_rate else range(0)),
            )
            for rate in rates
        ]

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        if not _applies(variants):
            return
        evaluation.psnr_measures = [replace(LUMA, group=SIDE)]
        evaluation.main_measure = LUMA.name
        evaluation.meanings[LUMA.name] = "the right view's luma PSNR, at the side stream's rate"
        evaluation.target = SIDE_TARGET
        evaluation.point_heading = "Side kbps"
        evaluation.layer_names = HYBRID_LAYERS
        evaluation.required_figures[ALL_LAYERS] = _FIGURES
        evaluation.curves = side_rate_plots
        evaluation.sections.append(_sections)


def _sections(results: Results, _: Evaluation) -> Iterator[ReportSection]:
    if tables := hybrid_tables(results):
        legend = "plain: enlarging alone. flicker: samples whose mode goes A-B-A."
        template = _TEMPLATES / "hybrid.html.jinja"
        yield ReportSection("hybrid", template, "opening", tables, legend=legend, shows_points=True)
        yield ReportSection("side-rate", _TEMPLATES / "side_measure.html.jinja", "bd-rate")
    if points := [point for point in results.points if point.result.mode_maps]:
        template = _TEMPLATES / "mode_maps.html.jinja"
        yield ReportSection("mode-maps", template, values={"points": points})
