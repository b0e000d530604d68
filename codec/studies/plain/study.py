"""The measures and checks that every run starts from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from viewlab.codecs.common.codec import Codec
from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.metrics.ssim import SIMILARITIES
from viewlab.results.figures import EncodeResult
from viewlab.results.measures import LUMA, Measure
from viewlab.results.model import Point
from viewlab.results.variant_traits import CommonTraits, FurtherMetric, Variants, traits_of
from viewlab.studies.common.coding import Meter, Preparation
from viewlab.studies.common.evaluation import Evaluation
from viewlab.studies.common.study import Study
from viewlab.studies.plain.cell_notes import cell_notes

_SIMILARITY_TITLES = {"ssim": "SSIM dB", "ms_ssim": "MS-SSIM dB"}


class PlainStudy(Study):
    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        return source.with_meters(lambda _: _ToolMeter())

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        traits = traits_of(variants, CommonTraits).values()
        metrics = {metric.name: metric for own in traits for metric in own.metrics}
        evaluation.psnr_measures = [LUMA, Measure("u", "psnr_u"), Measure("v", "psnr_v")]
        evaluation.further_measures = [*map(_further_measure, metrics.values())]
        evaluation.point_columns = {"Y dB": "psnr_y", "U dB": "psnr_u", "V dB": "psnr_v"}
        evaluation.doubts.append(cell_notes)


def _further_measure(metric: FurtherMetric) -> Measure:
    if (name := metric.name) in SIMILARITIES:
        return Measure(f"{name}_db", name, scale="decibels", title=_SIMILARITY_TITLES[name])
    return Measure(name, name, scale="negated" if metric.lower_is_better else "plain")


class _ToolMeter(Meter):
    """Each tool's share of the luma samples of the layers that it acts on."""

    def __init__(self) -> None:
        self._used: Counter[str] = Counter()
        self._offered: Counter[str] = Counter()

    def add_coded(self, record: PictureRecord) -> None:
        self._used.update(record.tool_samples)
        self._offered.update(dict.fromkeys(record.tool_samples, record.width * record.height))

    def complete(self, result: EncodeResult) -> EncodeResult:
        usage = {tool: self._used[tool] / samples for tool, samples in self._offered.items()}
        return replace(result, tool_usage=usage)

    def recall(self, result: EncodeResult, earlier: EncodeResult) -> EncodeResult:
        return replace(result, tool_usage=earlier.tool_usage)
