"""JCT-3V's measures: each view, texture, depth and synthesized views, against their rates."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from viewlab.codecs.common.codec import Codec
from viewlab.metrics.built_in import IV_PSNR, SYNTHESIZED_IV_PSNR
from viewlab.results.figures import SYNTHESIZED_PSNR, DisparityStatistics, EncodeResult
from viewlab.results.measures import LUMA, Measure
from viewlab.results.model import Point, Results, group_points
from viewlab.results.variant_traits import Traits, Variants, traits_of
from viewlab.settings.plugins.tools import built_in_metrics
from viewlab.studies.common.coding import Preparation
from viewlab.studies.common.evaluation import Evaluation, ReportSection
from viewlab.studies.common.study import EncodeSummary, Study
from viewlab.studies.multiview.disparity_statistics import pool
from viewlab.studies.multiview.meters import DisparityMeter, PredictionMeter
from viewlab.studies.multiview.prediction_shares import share_columns
from viewlab.studies.multiview.synthesis_meter import SynthesisMeter
from viewlab.studies.multiview.tables import disparity_table, prediction_tables
from viewlab.video.layer_names import DEPTH, TEXTURE, layers_in, view_of

_TEMPLATES = Path(__file__).parent / "templates"


class _Multiview(Traits):
    views: int | None = 1
    depth: bool | None = None


class _Traits(Traits):
    multiview: _Multiview = _Multiview()


class _SynthesizedViews(Measure):
    def lack_in(self, result: EncodeResult) -> str | None:
        return super().lack_in(result) and "codes no two views with depth and cameras"

    def judged_layers(self, result: EncodeResult) -> set[str]:
        return set(result.layers)


_ACROSS_VIEWS = (
    Measure("texture", "psnr_y", TEXTURE),
    Measure("depth", "psnr_y", DEPTH),
    Measure("total", "psnr_y"),
    _SynthesizedViews("synthesized", SYNTHESIZED_PSNR),
)
_MEANINGS = {
    LUMA.name: "the views' mean luma PSNR, at the rate of all layers",
    TEXTURE: "the views' mean luma PSNR, at the texture's rate",
    DEPTH: "the depth maps' mean PSNR, at their own rate",
    "total": "the views' mean luma PSNR, at the rate of all layers",
    "synthesized": "the synthesized views' luma PSNR, at the rate of all layers",
    SYNTHESIZED_IV_PSNR: "the synthesized views' IV-PSNR, at the rate of all layers",
}
_SYNTHESIZED_IV = _SynthesizedViews(
    SYNTHESIZED_IV_PSNR, SYNTHESIZED_IV_PSNR, scale="plain", title="synthesized IV-PSNR dB"
)


class MultiviewStudy(Study):
    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        metrics = built_in_metrics(codec.settings.metrics, codec.settings.python.files)
        return source.with_meters(
            lambda _: PredictionMeter(),
            lambda _: DisparityMeter(source.original),
            partial(SynthesisMeter, source.original, with_iv_psnr=IV_PSNR in metrics),
        )

    def complete(self, results: Results) -> Results:
        pooled: dict[str, dict[str, DisparityStatistics]] = {}
        for (variant, sequence), encodes in group_points(results.points).items():
            if statistics := [result.disparity for result in encodes if result.disparity]:
                pooled.setdefault(variant, {})[sequence] = pool(statistics)
        return results.model_copy(update={"disparity": pooled})

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        choices = [traits.multiview for traits in traits_of(variants, _Traits).values()]
        results = [point.result for point in points]
        layers = {layer for result in results for layer in result.layers}
        if len(layers) < 2 and all(choice.views == 1 for choice in choices):
            return
        textures = sorted(layers_in(TEXTURE, layers), key=view_of)
        views = [Measure(layer, "psnr_y", layer) for layer in textures]
        if any(of.views != 1 if of.depth is None else of.depth for of in choices):
            evaluation.psnr_measures = [*views, *_ACROSS_VIEWS]
            evaluation.main_measure = TEXTURE
            evaluation.headline = [TEXTURE, "total", "synthesized"]
        else:
            # Without depth, the measures across views either repeat `y` or are empty.
            hidden = (replace(measure, is_shown=False) for measure in _ACROSS_VIEWS)
            evaluation.psnr_measures = [LUMA, *views, *hidden]
        is_measured = any(SYNTHESIZED_IV_PSNR in result.total.quality for result in results)
        if is_measured and SYNTHESIZED_IV_PSNR not in (of.name for of in evaluation.measures):
            evaluation.further_measures.append(_SYNTHESIZED_IV)
        evaluation.meanings |= dict.fromkeys(textures, "one view's luma PSNR, at its own rate")
        evaluation.meanings |= _MEANINGS
        evaluation.figures.append(share_columns)
        evaluation.sections.append(_sections)

    def summarize(self, result: EncodeResult, summary: EncodeSummary) -> None:
        if result.disparity:
            shares = (f"{name} {use.share:.1%}" for name, use in result.disparity.sources.items())
            summary.details.append(f"Disparity sources: {', '.join(shares)}")
            summary.keys["disparity"] = asdict(result.disparity)


def _sections(results: Results, evaluation: Evaluation) -> Iterator[ReportSection]:
    shown = {"measures": {measure.name for measure in evaluation.measures if measure.is_shown}}
    yield ReportSection("views", _TEMPLATES / "view_measures.html.jinja", "bd-rate", values=shown)
    if tables := prediction_tables(results):
        template, subject = _TEMPLATES / "prediction.html.jinja", "kinds of prediction"
        yield ReportSection("prediction", template, tables=tables, subject=subject)
    if table := disparity_table(results):
        yield ReportSection(
            "disparity",
            _TEMPLATES / "disparity.html.jinja",
            tables=[table],
            subject="sources of disparity",
        )
