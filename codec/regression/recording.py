"""Records a regression set: bitstreams, and a manifest of how each was made and what it holds."""

import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, Field, model_validator

from viewlab.errors import CheckError, InputError, ViewlabError
from viewlab.experiment.definition import Experiment, Source
from viewlab.files import file_errors, file_sha256, make_folder
from viewlab.roundtrip.any_encoder import JobOutput
from viewlab.roundtrip.measurement import LayerResult
from viewlab.roundtrip.own_encoder import Fingerprint
from viewlab.running.cache import JobCache
from viewlab.running.completion import Lab, complete_jobs
from viewlab.running.jobs import STREAM_PATTERN, Job, plan_jobs
from viewlab.running.output_folder import prepared_folder
from viewlab.stored import StoredDocument
from viewlab.workers.executor import LocalExecutor

MANIFEST = "regression.json"
DECODE_ONLY_FOLDER = "decode-only"
STREAM_SUFFIXES = (".hevc", ".h265", ".265", ".bin", ".bit", ".mp4", ".m4v", ".mov", ".mkv", ".ts")

_DECODE_ONLY_PATTERN = (
    rf"^{DECODE_ONLY_FOLDER}/[\w-]+({'|'.join(map(re.escape, STREAM_SUFFIXES))})$"
)


class RecordedSource(BaseModel):
    """`locations` are tried in turn: a sequence's name, or paths relative to the set."""

    locations: list[Annotated[str, Field(pattern=r"^[^\x00]+$")]] = Field(min_length=1)
    frames: int = Field(ge=1)
    input_hash: str


class Case(BaseModel):
    """One bitstream, with its pictures in coding order."""

    name: str
    sequence: str
    stream: Annotated[str, Field(pattern=STREAM_PATTERN)]
    stream_sha256: str
    measured: LayerResult
    settings: dict[str, Any]
    pictures: tuple[Fingerprint, ...]


class DecodeOnlyCase(BaseModel):
    """Another encoder's stream, with the MD5 of each picture by layer, in output order."""

    name: str
    stream: Annotated[str, Field(pattern=_DECODE_ONLY_PATTERN)]
    stream_sha256: str
    pictures: dict[str, list[str]]


class RegressionSet(StoredDocument):
    FORMAT = "viewlab regression set"
    FORMAT_VERSION = 1

    sources: dict[str, RecordedSource]
    cases: list[Case]
    decode_only: list[DecodeOnlyCase]

    @model_validator(mode="after")
    def _check_cases(self) -> Self:
        if not self.cases and not self.decode_only:
            raise ValueError("there are no cases")
        for number, case in enumerate(self.cases):
            if case.sequence not in self.sources:
                raise ValueError(f"cases[{number}]: {case.sequence!r} is not among the sources")
            if case.measured.kbps <= 0:
                raise ValueError(f"cases[{number}]: its rate must be above 0")
        return self


def record(experiment: Experiment, folder: Path, executor: LocalExecutor) -> RegressionSet:
    """Replaces the folder's encoded cases once every job has succeeded. Decode-only ones stay."""
    if experiment.anchor.hybrid.enabled:
        raise InputError(
            f"{experiment.path}: hybrid.enabled: a regression set cannot hold hybrid 3DTV, "
            "since the bytes of FFmpeg's encoders change between versions"
        )
    for name, settings in experiment.variants.items():
        if settings.encoder.is_outside:
            raise InputError(
                f"{experiment.path}: variants.{name}: encoder.kind: a regression set encodes with "
                "viewlab alone; record the other encoder's streams instead"
            )
    jobs = plan_jobs(experiment)
    manifest = folder / MANIFEST
    old = RegressionSet.load(manifest) if manifest.is_file() else None
    old_cases = old.cases if old else []
    with (
        prepared_folder(folder, [MANIFEST, *(job.stream for job in jobs)], experiment),
        file_errors(folder, "write"),
        tempfile.TemporaryDirectory(prefix=".viewlab-", dir=folder) as temporary,
    ):
        staging = Path(temporary)
        sources = {of.sequence.name: _record_source(of, folder) for of in experiment.sources}
        hashes = {name: source.input_hash for name, source in sources.items()}
        lab = Lab(executor, JobCache(enabled=False), progress=executor.progress)
        recorded = RegressionSet(
            sources=sources,
            cases=[
                _record_case(job, done.outcome, staging)
                for job, done in zip(jobs, complete_jobs(jobs, hashes, staging, lab), strict=True)
            ],
            decode_only=old.decode_only if old else [],
        )
        for job in jobs:
            make_folder((folder / job.stream).parent)
            (staging / job.stream).replace(folder / job.stream)
        recorded.save(manifest)
        for stale in {case.stream for case in old_cases} - {job.stream for job in jobs}:
            _remove_stream(folder / stale)
    return recorded


def _record_source(source: Source, folder: Path) -> RecordedSource:
    locations = [source.spec]
    if source.file:
        locations = [os.path.relpath(source.file, folder.resolve())]
        if not source.file.is_relative_to(folder.resolve()):  # so the set may move without it
            locations.append(str(source.file))
    sequence = source.sequence
    return RecordedSource(
        locations=locations, frames=sequence.frame_count, input_hash=sequence.content_hash()
    )


def _record_case(job: Job, outcome: JobOutput | ViewlabError, folder: Path) -> Case:
    if isinstance(outcome, ViewlabError):
        raise CheckError(f"nothing was recorded, because {job.name} failed: {outcome}")
    return Case(
        name=job.name,
        sequence=job.source.sequence.name,
        stream=job.stream,
        stream_sha256=file_sha256(folder / job.stream),
        measured=outcome.result.total,
        settings=job.settings.model_dump(mode="json"),
        pictures=outcome.fingerprints,
    )


def _remove_stream(path: Path) -> None:
    path.unlink(missing_ok=True)
    with suppress(OSError):
        path.parent.rmdir()
