"""Splits a long encode at its intra pictures into tasks whose bytes join into the same stream."""

from dataclasses import dataclass
from pathlib import Path

from viewlab.codecs.common.own_codec import OwnCodec
from viewlab.codecs.common.planning.gop_structure import independent_spans
from viewlab.codecs.registry import codec_for, own_codec
from viewlab.lab.execution.jobs import Job
from viewlab.lab.roundtrip.preparation import coded_layers, prepare
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.support.files import make_folder


@dataclass(frozen=True)
class Piece:
    job: Job
    span: range
    needed_files = ()

    @property
    def files(self) -> list[str]:
        return [f"{self.job.stream}.{self.span.start}.piece"]

    @property
    def expected_cost(self) -> float:
        return self.job.expected_cost * len(self.span) / self.job.source.sequence.frame_count

    def run(self, folder: Path) -> None:
        path, whole = folder / self.files[0], self.job.source.sequence
        codec = own_codec(self.job.settings)
        make_folder(path.parent)
        read = range(max(self.span.start - 1, 0), self.span.stop)
        with prerendered(whole, coded_layers(whole, codec), read) as sequence:
            source = prepare(sequence, codec, records_decisions="decisions" in self.job.keep)
            codec.encode_piece(source.coded, self.span, path)


def why_whole(job: Job) -> str | None:
    """The setting that rules out splitting a job, if any."""
    if job.transmission:
        return job.transmission.setting
    if job.earlier:
        return None  # nothing is coded
    codec = codec_for(job.settings)
    return codec.split_obstacle() if isinstance(codec, OwnCodec) else "encoder.kind"


def pieces_of(job: Job) -> list[Piece]:
    """A job's pieces. It has none if it has to run whole, or is too short to split."""
    if why_whole(job) or job.earlier:
        return []
    sequence = job.source.sequence
    spans = independent_spans(job.settings, sequence.frame_count, sequence.format.fps)
    return [Piece(job, span) for span in spans] if len(spans) > 1 else []
