"""Records an experiment's encodes as the cases of a regression set."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

from viewlab.errors import CheckError, InputError, ViewlabError
from viewlab.experiment.definition import Experiment, Source
from viewlab.files import (
    all_or_nothing,
    copy_output,
    file_errors,
    file_sha256,
    make_folder,
    remove_output,
)
from viewlab.regression.manifest import MANIFEST, Case, RecordedSource, RegressionSet, existing_set
from viewlab.roundtrip.any_encoder import JobOutput
from viewlab.running.cache import JobCache
from viewlab.running.completion import Lab, complete_jobs
from viewlab.running.jobs import Job, plan_jobs
from viewlab.running.output_folder import prepared_folder
from viewlab.workers.executor import LocalExecutor


def record(experiment: Experiment, folder: Path, executor: LocalExecutor) -> RegressionSet:
    """Replaces the folder's encoded cases once every job has succeeded. Decode-only ones stay."""
    _check_recordable(experiment)
    jobs = plan_jobs(experiment)
    old = existing_set(folder)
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
        _replace_cases(old.cases if old else [], recorded, staging, folder)
    return recorded


def _check_recordable(experiment: Experiment) -> None:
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


def _replace_cases(old: list[Case], new: RegressionSet, staging: Path, folder: Path) -> None:
    dropped = {case.stream for case in old} - {case.stream for case in new.cases}
    with all_or_nothing():
        # First, since a file system that ignores letter case may take a new name for one of these.
        for stream in dropped:
            remove_output(folder / stream)
        for case in new.cases:
            make_folder((folder / case.stream).parent)
            copy_output(staging / case.stream, folder / case.stream)
        new.save(folder / MANIFEST)
    for stream in dropped:
        with suppress(OSError):
            (folder / stream).parent.rmdir()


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
