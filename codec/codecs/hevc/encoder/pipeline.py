"""Turns a sequence into coded pictures: reorders each layer's frames and interleaves the layers."""

from collections.abc import Callable, Iterator

from viewlab.codecs.common.lookahead.adaptive_qp import adapt_qp
from viewlab.codecs.common.lookahead.latitude_qp import weigh_by_latitude
from viewlab.codecs.common.lookahead.source import QpOffsets, SourcePicture
from viewlab.codecs.common.lookahead.temporal_filter import filter_temporally
from viewlab.codecs.common.lookahead.user_map import map_qps
from viewlab.codecs.common.planning.gop import PicturePlan
from viewlab.codecs.common.planning.qp_cascade import OperatingPoint
from viewlab.codecs.common.rate_control import pictures_at_rate
from viewlab.codecs.common.scheduler import run_jobs
from viewlab.codecs.hevc.encoder.headers import LayerHeaders, stream_headers
from viewlab.codecs.hevc.encoder.layer_sources import LayerSource, layer_sources, layer_sources_at
from viewlab.codecs.hevc.encoder.links import Linker
from viewlab.codecs.hevc.encoder.picture_job import CodedPicture, PictureJob
from viewlab.settings import Settings
from viewlab.settings.plugins.tools import chosen_tool
from viewlab.support.errors import InputError, named_errors
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

MAX_THREADS = 256


def check_threads(threads: int) -> None:
    if not 1 <= threads <= MAX_THREADS:
        raise InputError(f"the thread count must be from 1 to {MAX_THREADS}, not {threads}")


class Encoder:
    """`qp_offsets` gives each picture's offsets by quantisation group; it needs `qp_group_size`.

    `side_padding` columns at each side repeat the other side, and shorten the wrap-around offset.
    `layers` is in coding order, and `format` is that of the first of them.
    """

    def __init__(
        self,
        sequence: Sequence,
        settings: Settings,
        *,
        threads: int = 1,
        qp_offsets: Callable[[PicturePlan], QpOffsets] | None = None,
        side_padding: int = 0,
    ) -> None:
        check_threads(threads)
        self._sequence, self._settings, self._side_padding = sequence, settings, side_padding
        self._threads = threads
        self._qp_offsets = qp_offsets
        self.layers = layer_sources(sequence, settings, side_padding)
        self.format = self.layers[0].format
        with named_errors(sequence.origin):
            self._headers = stream_headers(self.layers)

    def pictures(self) -> Iterator[CodedPicture]:
        """In coding order: access unit by access unit, each with a picture of every layer."""
        if (kbps := self._settings.kbps) is None:
            return self._pass(self._headers)
        return pictures_at_rate(self._pass_at, self._sequence, self._settings, kbps)

    def pictures_of(self, span: range) -> Iterator[CodedPicture]:
        """Those of one of the `independent_spans`, after any CRA picture that it refers to."""
        first = span.start - (span.start > 0 and self._settings.refresh == "cra")
        return self._pass(self._headers, range(first, span.stop))

    def _pass_at(self, settings: Settings, point: OperatingPoint) -> Iterator[CodedPicture]:
        layers = layer_sources_at(point, self._sequence, settings, self._side_padding)
        return self._pass(stream_headers(layers))

    def _pass(
        self, headers: list[LayerHeaders], span: range | None = None
    ) -> Iterator[CodedPicture]:
        jobs = self._jobs(headers, span or range(self._sequence.frame_count))
        for job in run_jobs(jobs, self._threads):
            yield job.result

    def _jobs(self, headers: list[LayerHeaders], span: range) -> Iterator[PictureJob]:
        layers = [own.layer for own in headers]
        linker = Linker([layer.info for layer in layers])
        for sources in zip(*(self._prepared_sources(layer, span) for layer in layers), strict=True):
            links = linker.link([source.plan for source in sources])
            for own, source, own_links in zip(headers, sources, links, strict=True):
                yield PictureJob(own, source, own_links)

    def _prepared_sources(self, layer: LayerSource, span: range) -> Iterator[SourcePicture]:
        sources = self._sources(layer, span)
        if tool := chosen_tool(layer.settings.python, "qp_map"):
            sources = map_qps(sources, tool, layer.settings, layer.name)
        if layer.settings.tools.temporal_filter:
            sources = filter_temporally(sources, layer.settings.gop)
        if layer.settings.tools.adaptive_qp:
            sources = adapt_qp(sources, layer.settings)
        if layer.settings.tools.latitude_qp:
            sources = weigh_by_latitude(sources, layer.settings, layer.format)
        return sources

    def _sources(self, layer: LayerSource, span: range) -> Iterator[SourcePicture]:
        """In coding order."""
        frames = enumerate(layer.frames(span), span.start)
        waiting: dict[int, Frame] = {}
        for plan in (plan for plan in layer.plans() if plan.index in span):
            while plan.index not in waiting:
                index, frame = next(frames)
                waiting[index] = frame
            offsets = self._qp_offsets(plan) if self._qp_offsets else None
            yield SourcePicture(plan, waiting.pop(plan.index), offsets)
