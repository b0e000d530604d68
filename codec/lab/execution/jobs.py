"""Turns an experiment into jobs: one for each sequence, variant, rate point and repeat."""

import hashlib
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from viewlab.codecs.common.codec import Codec, EncoderInput
from viewlab.codecs.registry import codec_for
from viewlab.lab.experiment.definition import Experiment, NamedSequence
from viewlab.lab.experiment.file_keys import Kept
from viewlab.lab.experiment.repeats import at_repeat
from viewlab.lab.roundtrip.picture_detail import PictureKey
from viewlab.lab.roundtrip.preparation import prepare
from viewlab.lab.roundtrip.trip import JobOutput, round_trip
from viewlab.lab.stored.gathering import PointKey, StoredStream
from viewlab.results.figures import EncodeResult
from viewlab.results.model import job_name
from viewlab.settings.rate_points import PointKind, RatePoint
from viewlab.settings.schema import Settings
from viewlab.studies.common.coding import Transmission
from viewlab.studies.registry import STUDIES, settings_for
from viewlab.support.errors import CheckError, InputError, named_errors
from viewlab.support.files import copy_output, file_sha256, make_folder
from viewlab.support.scratch import name_final_paths

STREAMS = "streams"

_MAX_STEM_LENGTH = 64


@dataclass(frozen=True)
class EarlierEncode:
    """A stream that takes the place of coding. One of viewlab's has its `run` and `result`."""

    stream: Path
    sha256: str
    run: str | None = None
    result: EncodeResult | None = None


@dataclass(frozen=True)
class Job:
    """All that a worker needs, whether it runs here or elsewhere."""

    variant: str
    source: NamedSequence
    point_kind: PointKind
    point: RatePoint
    settings: Settings
    repeat: int = field(default=1, kw_only=True)
    transmission: Transmission | None = field(default=None, kw_only=True)
    detailed_picture: PictureKey | None = field(default=None, kw_only=True)
    keep: tuple[Kept, ...] = field(default=(), kw_only=True)
    earlier: EarlierEncode | None = field(default=None, kw_only=True)
    pieces: list[str] = field(default_factory=list, kw_only=True)  # coded already, and to be joined

    @property
    def name(self) -> str:
        sequence = self.source.sequence.name
        return job_name(self.variant, sequence, self.point_kind, self.point, self.repeat)

    @property
    def stream(self) -> str:
        """The bitstream's path within the output folder."""
        return self.files[-1]

    @property
    def layer_streams(self) -> dict[str, str]:
        """The paths of the layers that are files of their own."""
        paths = (
            self.transmission.streams(Path(self._stem), self.settings) if self.transmission else {}
        )
        return {layer: path.as_posix() for layer, path in paths.items()}

    @property
    def files(self) -> list[str]:
        streams = list(self.layer_streams.values()) or [
            self._stem + codec_for(self.settings).suffix
        ]
        return [*map(self.kept_file, self.keep), *streams]

    def kept_file(self, kind: Kept) -> str:
        return f"{self._stem}.{kind}.npz"

    @property
    def earlier_file(self) -> str:
        """Where a worker finds the earlier stream."""
        return f"{self.stream}.earlier"

    @property
    def reused_from(self) -> str | None:
        return self.earlier.run if self.earlier else None

    @property
    def needed_files(self) -> list[str]:
        return [self.earlier_file] if self.earlier else self.pieces

    @property
    def expected_cost(self) -> float:
        """A figure that orders jobs: the search takes longer at a lower QP or a higher rate."""
        sequence = self.source.sequence
        samples = sequence.format.width * sequence.format.height * sequence.frame_count
        if self.point_kind == "kbps":
            return samples * math.log1p(self.point)
        return samples * 2 ** (-self.settings.qp / 12)

    def run(self, folder: Path) -> JobOutput:
        stream = folder / self.stream
        make_folder(stream.parent)
        sequence, key = self.source.sequence, self.detailed_picture
        if self.transmission:
            return JobOutput(self.transmission.run(sequence, self.settings, stream.parent))
        pieces = [folder / piece for piece in self.pieces]
        if self.earlier:
            copy_output(folder / self.earlier_file, stream)
        kept = {kind: folder / self.kept_file(kind) for kind in self.keep}
        trip = partial(
            round_trip,
            sequence,
            self.settings,
            stream,
            detailed_picture=key,
            pieces=pieces,
            decisions=kept.get("decisions"),
            arrays=kept.get("arrays"),
        )
        if not self.earlier or self.earlier.result:
            return trip(earlier=self.earlier.result if self.earlier else None)
        try:
            return trip(is_written=True)
        except CheckError as error:
            # The user knows the stream by its own name, not by that of the run's copy.
            name_final_paths(error, stream, self.earlier.stream)
            raise

    @property
    def _stem(self) -> str:
        sequence = file_stem(self.source.sequence.name)
        point = f"{self.point_kind}{self.point}".replace(".", "_")
        repeat = "" if self.repeat == 1 else f"_repeat{self.repeat}"
        return f"{STREAMS}/{file_stem(self.variant)}/{sequence}_{point}{repeat}"


def plan_jobs(
    experiment: Experiment, streams: Mapping[PointKey, StoredStream] | None = None
) -> list[Job]:
    """List the jobs in table order, and refuse any that the encoder would refuse later."""
    jobs: list[Job] = []
    for variant, settings in experiment.variants.items():
        with named_errors(f"{experiment.path}: variants.{variant}"):
            if experiment.keep and settings.encoder.kind == "logs":
                raise InputError("keep does not apply with encoder.kind=logs")
            for source in experiment.sources:
                if settings.encoder.is_stored:
                    jobs += _stream_jobs(experiment, variant, source, streams or {})
                else:
                    jobs += _curve_jobs(experiment, variant, source)
    return jobs


def stage_earlier_streams(jobs: list[Job], folder: Path) -> None:
    for job in jobs:
        if job.earlier:
            make_folder((folder / job.earlier_file).parent)
            copy_output(job.earlier.stream, folder / job.earlier_file)


def _stream_jobs(
    experiment: Experiment,
    variant: str,
    source: NamedSequence,
    streams: Mapping[PointKey, StoredStream],
) -> Iterator[Job]:
    points, name = experiment.points[variant], source.sequence.name
    for point in points.of(name):
        if stored := streams.get((variant, name, point)):
            settings = settings_for(stored.settings, source.sequence)
            with named_errors(str(stored.path)):
                codec, coded = _prepared(experiment, settings, source)
                codec.check(coded)
            earlier = EarlierEncode(stored.path, file_sha256(stored.path))
            own = settings.model_copy(update=points.setting(point))
            yield Job(
                variant, source, points.kind, point, own, keep=experiment.keep, earlier=earlier
            )


def _prepared(
    experiment: Experiment, settings: Settings, source: NamedSequence
) -> tuple[Codec, EncoderInput]:
    codec = codec_for(settings)
    coded = prepare(source.sequence, codec, records_decisions="decisions" in experiment.keep).coded
    if "arrays" in experiment.keep and not codec.decoder:
        raise InputError("only viewlab's decoders can keep a stream's arrays")
    return codec, coded


def _curve_jobs(experiment: Experiment, variant: str, source: NamedSequence) -> Iterator[Job]:
    stated, points = experiment.variants[variant], experiment.points[variant]
    for study in STUDIES:
        if own := study.transmitted_points(experiment.variants, variant, source.sequence, points):
            for point, settings, transmission in own:
                if experiment.keep:
                    raise InputError(f"keep does not apply with {transmission.setting}")
                yield Job(variant, source, points.kind, point, settings, transmission=transmission)
            return
    if points.kind == "qp" and (highest := points.of(source.sequence.name)[-1]) > stated.max_qp:
        raise InputError(
            f"qp has {highest}, but {stated.encoder.codec} allows 0 to {stated.max_qp}"
        )
    settings = settings_for(stated, source.sequence)
    codec, coded = _prepared(experiment, settings, source)
    # The full check is slow for thousands of pairs. What it adds is a refusal of a variant's GOP or
    # a sequence's size, so one pair for each of those is enough.
    if stated is experiment.anchor or source is experiment.sources[0]:
        codec.check(coded)
    else:
        codec.layers(coded)
    for repeat in range(1, experiment.repeats[variant] + 1):
        for point in points.of(source.sequence.name):
            at_point = at_repeat(settings, repeat).model_copy(update=points.setting(point))
            yield Job(
                variant, source, points.kind, point, at_point, repeat=repeat, keep=experiment.keep
            )


def file_stem(name: str) -> str:
    """A name as one harmless part of a path. A digest keeps altered names apart."""
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name)[:_MAX_STEM_LENGTH]
    if stem == name:
        return stem
    return f"{stem}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"
