"""Splits a long encode at its intra pictures into tasks whose bytes join into the same stream."""

from dataclasses import dataclass, replace
from pathlib import Path

from viewlab.codecs.common.picture_records import recorded, save_records
from viewlab.codecs.common.planning.gop_structure import independent_spans
from viewlab.lab.execution.jobs import Job
from viewlab.lab.roundtrip.coding_source import CodingSource, coded_layers, encoder_for
from viewlab.lab.roundtrip.prerender import prerendered
from viewlab.settings import Settings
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
        path, settings, whole = folder / self.files[0], self.job.settings, self.job.source.sequence
        make_folder(path.parent)
        read = range(max(self.span.start - 1, 0), self.span.stop)
        with prerendered(whole, coded_layers(whole, settings), read) as sequence:
            source = CodingSource(sequence, settings)
            records = list(recorded(encoder_for(source, settings).pictures_of(self.span)))
        # The intra picture before the span was coded again, only to be referred to.
        own = [record for record in records if record.index in self.span]
        share = source.conversion_seconds / len(records)
        save_records((replace(record, seconds=record.seconds - share) for record in own), path)


def why_whole(settings: Settings) -> str | None:
    """The setting that rules out splitting, if any."""
    obstacles = {
        "encoder.kind": settings.encoder.is_outside,
        "hybrid.enabled": settings.hybrid.enabled,
        "kbps": settings.kbps,
        "tools.temporal_filter": settings.tools.temporal_filter,
        "tools.adaptive_qp": settings.tools.adaptive_qp,
        "intra_period=0": settings.intra_period == 0,
    }
    return next((key for key, is_set in obstacles.items() if is_set), None)


def pieces_of(job: Job) -> list[Piece]:
    """None for a job that has to run whole, or is too short to split."""
    if why_whole(job.settings):
        return []
    sequence = job.source.sequence
    spans = independent_spans(job.settings, sequence.frame_count, sequence.format.fps)
    return [Piece(job, span) for span in spans] if len(spans) > 1 else []
