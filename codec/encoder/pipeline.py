"""Turns a sequence into coded pictures: reorders the frames and links each to its references."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from viewlab.encoder.gop import PicturePlan, plan_pictures
from viewlab.encoder.headers import StreamHeaders
from viewlab.encoder.layer_sources import layer_sources
from viewlab.encoder.lookahead import (
    SourcePicture,
    adapt_qp,
    filter_temporally,
    settings_for_adaptive_qp,
)
from viewlab.encoder.picture_job import CodedPicture, PictureJob, QpOffsets, ReferenceSlot
from viewlab.encoder.scheduler import run_jobs
from viewlab.errors import InputError
from viewlab.settings import Settings
from viewlab.video.frame import Frame
from viewlab.video.sequence import Sequence

MAX_THREADS = 256


class Encoder:
    """`qp_offsets` gives each picture's offsets by quantisation group; it needs `qp_group_size`."""

    def __init__(
        self,
        sequence: Sequence,
        settings: Settings,
        *,
        threads: int = 1,
        qp_offsets: Callable[[PicturePlan], QpOffsets] | None = None,
    ) -> None:
        if not 1 <= threads <= MAX_THREADS:
            raise InputError(f"the thread count must be from 1 to {MAX_THREADS}, not {threads}")
        if settings.tools.adaptive_qp:
            settings = settings_for_adaptive_qp(settings)
        self.layers = layer_sources(sequence, settings)
        self._sequence = sequence
        self._settings = settings
        self._threads = threads
        self._qp_offsets = qp_offsets
        bit_depth = settings.bit_depth or sequence.format.bit_depth
        self.format = replace(sequence.format, bit_depth=bit_depth)
        try:
            self._headers = StreamHeaders(settings, self.format, sequence.frame_count)
        except InputError as error:
            raise InputError(f"{sequence.origin}: {error}") from error

    def pictures(self) -> Iterator[CodedPicture]:
        """In coding order."""
        for job in run_jobs(self._jobs(), self._threads):
            yield job.result

    def _jobs(self) -> Iterator[PictureJob]:
        sources = self._sources()
        if self._settings.tools.temporal_filter:
            sources = filter_temporally(sources, self._settings.gop)
        if self._settings.tools.adaptive_qp:
            sources = adapt_qp(sources, self._settings)
        slots: dict[int, ReferenceSlot] = {}
        for source in sources:
            plan = source.plan
            slots = {index: slots[index] for index in plan.kept} | {plan.index: ReferenceSlot()}
            yield PictureJob(
                self._settings,
                self._headers,
                plan,
                source.frame,
                slots,
                source.qp_offsets,
                source.weights,
            )

    def _sources(self) -> Iterator[SourcePicture]:
        """In coding order."""
        frames = enumerate(self._sequence.frames())
        waiting: dict[int, Frame] = {}
        for plan in plan_pictures(self._settings, self._sequence.frame_count, self.format.fps):
            while plan.index not in waiting:
                index, frame = next(frames)
                waiting[index] = frame.at_bit_depth(self.format.bit_depth)
            offsets = self._qp_offsets(plan) if self._qp_offsets else None
            yield SourcePicture(plan, waiting.pop(plan.index), offsets)
