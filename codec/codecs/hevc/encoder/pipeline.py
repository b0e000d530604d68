"""Turns a sequence into coded pictures, with those of its layers interleaved."""

from collections.abc import Iterator

from viewlab.codecs.common.codec import EncoderInput
from viewlab.codecs.common.encoder_hooks import EncoderHooks
from viewlab.codecs.common.lookahead.source import SourcePicture
from viewlab.codecs.common.lookahead.stages import in_coding_order, looked_ahead
from viewlab.codecs.common.picture_records import CodedPicture
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.scheduler import run_in_order
from viewlab.codecs.hevc.encoder.headers import stream_headers
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource, layer_sources, layer_sources_at
from viewlab.codecs.hevc.encoder.links import Linker
from viewlab.codecs.hevc.encoder.picture_job import PictureJob
from viewlab.codecs.hevc.encoder.rendered_error import Scene
from viewlab.kernels.hevc.search import Workspace
from viewlab.settings.schema import Settings
from viewlab.support.errors import named_errors


class Encoder:
    """One pass over a sequence. `layers` are in coding order."""

    def __init__(
        self, source: EncoderInput, settings: Settings, point: OperatingPoint | None = None
    ) -> None:
        self._frame_count = source.sequence.frame_count
        self.layers = (
            layer_sources_at(point, source, settings) if point else layer_sources(source, settings)
        )
        with named_errors(source.sequence.origin):
            self._headers = stream_headers(self.layers, source.projection)
        self._hooks = [
            EncoderHooks(layer.name, layer.settings, records_decisions=source.records_decisions)
            for layer in self.layers
        ]

    def pictures(self, threads: int = 1, span: range | None = None) -> Iterator[CodedPicture]:
        """The coded pictures, access unit by access unit, each with a picture of every layer."""
        jobs = self._jobs(span or range(self._frame_count))
        return (job.result for job in run_in_order(jobs, threads, Workspace))

    def _jobs(self, span: range) -> Iterator[PictureJob]:
        linker = Linker([layer.info for layer in self.layers])
        for sources in zip(*(self._sources(layer, span) for layer in self.layers), strict=True):
            scenes = [
                Scene.around(layer, self.layers, sources)
                if layer.settings.tools.is_on("synthesis_optimisation")
                else None
                for layer in self.layers
            ]
            read = [scene.coded_layers if scene else () for scene in scenes]
            links = linker.link([source.plan for source in sources], read)
            for parts in zip(self._headers, self._hooks, sources, links, scenes, strict=True):
                yield PictureJob(*parts)

    def _sources(self, layer: LayerSource, span: range) -> Iterator[SourcePicture]:
        plans = (plan for plan in layer.plans() if plan.index in span)
        pictures = in_coding_order(plans, enumerate(layer.frames(span), span.start))
        return looked_ahead(pictures, layer.settings, layer.name, layer.format)
