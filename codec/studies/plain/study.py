"""The measures and checks that every run starts from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from viewlab.codecs.common.codec import Codec
from viewlab.codecs.common.picture_records import PictureRecord
from viewlab.metrics.built_in import PICTURE_METRICS, check_metrics
from viewlab.results.figures import EncodeResult
from viewlab.results.measures import LUMA, Measure
from viewlab.results.model import Point
from viewlab.results.variant_traits import CommonTraits, Variants, traits_of
from viewlab.settings.plugins.tools import built_in_metrics
from viewlab.studies.common.coding import Meter, Preparation
from viewlab.studies.common.evaluation import Evaluation
from viewlab.studies.common.study import Study
from viewlab.studies.plain.cell_notes import cell_notes
from viewlab.studies.plain.further_measures import further_measure, lossless_plane_notes, meanings
from viewlab.studies.plain.temporal_meter import TemporalMeter


class PlainStudy(Study):
    def prepare(self, source: Preparation, codec: Codec) -> Preparation:
        settings, base = codec.settings, source.original.views[0].texture
        names = built_in_metrics(settings.metrics, settings.python.files)
        # Pictures are measured at the coded bit depth, which is 10 at most.
        check_metrics(names, base, replace(base.format, bit_depth=min(base.format.bit_depth, 10)))
        source = source.with_meters(lambda _: _ToolMeter())
        if temporal := [name for name in names if name not in PICTURE_METRICS]:
            return source.with_meters(lambda _: TemporalMeter(temporal, base))
        return source

    def evaluate(self, variants: Variants, points: Iterable[Point], evaluation: Evaluation) -> None:
        traits = traits_of(variants, CommonTraits).values()
        metrics = {metric.name: metric for own in traits for metric in own.metrics}
        evaluation.psnr_measures = [LUMA, Measure("u", "psnr_u"), Measure("v", "psnr_v")]
        evaluation.further_measures = [*map(further_measure, metrics.values())]
        evaluation.meanings |= meanings(evaluation.further_measures)
        evaluation.point_columns = {"Y dB": "psnr_y", "U dB": "psnr_u", "V dB": "psnr_v"}
        evaluation.doubts += [cell_notes, lossless_plane_notes]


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
