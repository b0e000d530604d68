"""Records an experiment's encodes as the cases of a regression set."""

import os
from contextlib import suppress
from pathlib import Path

from viewlab.analysis.regression.manifest import (
    MANIFEST,
    Case,
    RecordedSource,
    RegressionSet,
    existing_set,
)
from viewlab.lab.execution.cache import JobCache
from viewlab.lab.execution.completion import Completed, Lab, complete_jobs
from viewlab.lab.execution.executor import LocalExecutor
from viewlab.lab.execution.jobs import Job, plan_jobs
from viewlab.lab.execution.output_folder import deliver, working_folder
from viewlab.lab.execution.runner import with_watched_sources
from viewlab.lab.experiment.definition import Experiment, NamedSequence
from viewlab.results.variant_traits import as_stored
from viewlab.studies.registry import refuse
from viewlab.support.errors import CheckError, InputError, ViewlabError, named_errors
from viewlab.support.files import (
    all_or_nothing,
    file_sha256,
    remove_output,
)


def record(experiment: Experiment, folder: Path, executor: LocalExecutor) -> RegressionSet:
    """Replaces the folder's encoded cases once every job has succeeded. Decode-only ones stay."""
    _check_recordable(experiment)
    experiment = with_watched_sources(experiment)
    jobs = plan_jobs(experiment)
    existing_set(folder)  # to refuse another kind of folder before anything is made in it
    with working_folder(folder, [MANIFEST, *(job.stream for job in jobs)], experiment) as staging:
        old = existing_set(folder)
        sources = {of.sequence.name: _record_source(of, folder) for of in experiment.sources}
        hashes = {name: source.input_hash for name, source in sources.items()}
        lab = Lab(executor, JobCache(enabled=False), progress=executor.progress)
        recorded = RegressionSet(
            sources=sources,
            cases=[
                _record_case(job, done, staging)
                for job, done in zip(jobs, complete_jobs(jobs, hashes, staging, lab), strict=True)
            ],
            decode_only=old.decode_only if old else [],
        )
        _replace_cases(old.cases if old else [], recorded, staging, folder)
    return recorded


def _check_recordable(experiment: Experiment) -> None:
    with named_errors(str(experiment.path)):
        refuse("regression", as_stored(experiment.variants))
        if experiment.keep:
            raise InputError("keep: a regression set holds only streams")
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
        deliver((case.stream for case in new.cases), staging, folder)
        new.save(folder / MANIFEST)
    for stream in dropped:
        with suppress(OSError):
            (folder / stream).parent.rmdir()


def _record_source(source: NamedSequence, folder: Path) -> RecordedSource:
    locations = [source.spec]
    if source.file:
        locations = [os.path.relpath(source.file, folder.resolve())]
        if not source.file.is_relative_to(folder.resolve()):  # so the set may move without it
            locations.append(str(source.file))
    sequence = source.sequence
    return RecordedSource(
        locations=locations, frames=sequence.frame_count, input_hash=sequence.content_hash()
    )


def _record_case(job: Job, done: Completed, folder: Path) -> Case:
    if done.notes:
        raise CheckError(f"nothing was recorded, because {done.notes[0]}")
    if isinstance(outcome := done.outcome, ViewlabError):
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
