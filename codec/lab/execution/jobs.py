"""Turns an experiment into jobs: one for each sequence, variant, rate point and repeat."""

import hashlib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from viewlab.codecs.hevc.encoder.layer_sources import layer_sources
from viewlab.lab.experiment.definition import Experiment, Source
from viewlab.lab.experiment.repeats import at_repeat
from viewlab.lab.roundtrip.any_encoder import JobOutput, encode_as_set
from viewlab.lab.roundtrip.coding_source import CodingSource, encoder_for
from viewlab.lab.roundtrip.picture_detail import PictureKey
from viewlab.results.model import job_name
from viewlab.settings import Settings
from viewlab.settings.rate_points import PointKind, RatePoint
from viewlab.studies.hybrid.broadcast import check_hybrid, stream_paths
from viewlab.studies.hybrid.mode_maps import pictures_to_map
from viewlab.studies.hybrid.side_rates import at_side_rate
from viewlab.studies.hybrid.transmission import broadcast_and_measure
from viewlab.studies.sphere.condition_format import for_source
from viewlab.support.errors import named_errors
from viewlab.support.files import make_folder
from viewlab.video.layer_names import HYBRID_LAYERS, SIDE

STREAMS = "streams"

_MAX_STEM_LENGTH = 64


@dataclass(frozen=True)
class Job:
    """All that a worker needs, whether it runs here or elsewhere."""

    variant: str
    source: Source
    point_kind: PointKind
    point: RatePoint
    settings: Settings
    repeat: int = field(default=1, kw_only=True)
    detailed_picture: PictureKey | None = field(default=None, kw_only=True)
    pieces: list[str] = field(default_factory=list, kw_only=True)  # coded already, and to be joined

    @property
    def name(self) -> str:
        sequence = self.source.sequence.name
        return job_name(self.variant, sequence, self.point_kind, self.point, self.repeat)

    @property
    def stream(self) -> str:
        """The bitstream's path within the output folder."""
        return f"{self._stem}{self.settings.encoder.suffix}"

    @property
    def layer_streams(self) -> dict[str, str]:
        """The paths of the layers that are files of their own."""
        return {}

    @property
    def files(self) -> list[str]:
        return list(self.layer_streams.values()) or [self.stream]

    @property
    def needed_files(self) -> list[str]:
        return self.pieces

    @property
    def expected_cost(self) -> float:
        """The search takes longer at a lower QP, or a higher rate."""
        sequence = self.source.sequence
        samples = sequence.format.width * sequence.format.height * sequence.frame_count
        if self.point_kind == "kbps":
            return samples * math.log1p(self.point)
        return samples * 2 ** (-self.settings.qp / 12)

    def run(self, folder: Path) -> JobOutput:
        stream = folder / self.stream
        make_folder(stream.parent)
        return self._measure(stream, [folder / piece for piece in self.pieces])

    @property
    def _stem(self) -> str:
        sequence = file_stem(self.source.sequence.name)
        point = f"{self.point_kind}{self.point}".replace(".", "_")
        repeat = "" if self.repeat == 1 else f"_repeat{self.repeat}"
        return f"{STREAMS}/{file_stem(self.variant)}/{sequence}_{point}{repeat}"

    def _measure(self, stream: Path, pieces: list[Path]) -> JobOutput:
        sequence, key = self.source.sequence, self.detailed_picture
        return encode_as_set(sequence, self.settings, stream, detailed_picture=key, pieces=pieces)


@dataclass(frozen=True)
class HybridJob(Job):
    """Its point is the rate of the side stream, which shares a folder with the two base streams."""

    mapped_pictures: range

    @property
    def stream(self) -> str:
        return self.layer_streams[SIDE]

    @property
    def layer_streams(self) -> dict[str, str]:
        paths = stream_paths(Path(self._stem), self.settings.hybrid)
        return {layer: path.as_posix() for layer, path in zip(HYBRID_LAYERS, paths, strict=True)}

    def _measure(self, stream: Path, pieces: list[Path]) -> JobOutput:
        sequence, mapped = self.source.sequence, self.mapped_pictures
        return JobOutput(broadcast_and_measure(sequence, self.settings, stream.parent, mapped))


def plan_jobs(experiment: Experiment) -> list[Job]:
    """List the jobs in table order, and refuse any that the encoder would refuse later."""
    plan = _hybrid_jobs if experiment.anchor.hybrid.enabled else _hevc_jobs
    jobs: list[Job] = []
    for variant in experiment.variants:
        for source in experiment.sources:
            with named_errors(f"{experiment.path}: variants.{variant}"):
                jobs += plan(experiment, variant, source)
    return jobs


def _hevc_jobs(experiment: Experiment, variant: str, source: Source) -> Iterator[Job]:
    stated, points = experiment.variants[variant], experiment.points[variant]
    settings = for_source(stated, source.sequence)
    coding = CodingSource(source.sequence, settings)
    # Building headers is slow for thousands of pairs. What they refuse is a variant's GOP or a
    # sequence's size, so one pair for each of those is enough.
    if stated is experiment.anchor or source is experiment.sources[0]:
        encoder_for(coding, settings)
    else:
        layer_sources(coding.sequence, settings, coding.side_padding)
    for repeat in range(1, experiment.repeats[variant] + 1):
        for point in points.of(source.sequence.name):
            at_point = at_repeat(settings, repeat).model_copy(update=points.setting(point))
            yield Job(variant, source, points.kind, point, at_point, repeat=repeat)


def _hybrid_jobs(experiment: Experiment, variant: str, source: Source) -> Iterator[Job]:
    settings, sequence = experiment.variants[variant], source.sequence
    check_hybrid(sequence, settings)
    rates = experiment.points[variant].of(sequence.name)
    mapped_rate = min(rates, key=lambda rate: abs(rate - experiment.anchor.hybrid.side_kbps))
    periods = {of.hybrid.refresh_period for of in experiment.variants.values()}
    for rate in rates:
        mapped = pictures_to_map(sequence.frame_count, periods) if rate == mapped_rate else range(0)
        yield HybridJob(variant, source, "kbps", rate, at_side_rate(settings, rate), mapped)


def file_stem(name: str) -> str:
    """A name as one harmless part of a path. A digest keeps altered names apart."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:_MAX_STEM_LENGTH]
    if stem == name:
        return stem
    return f"{stem}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
