"""Brings every job of a run to its end: from the cache where it can, and each distinct one once."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from viewlab.errors import InputError, ViewlabError
from viewlab.files import copy_output, make_folder
from viewlab.roundtrip.any_encoder import JobOutput
from viewlab.running.cache import CacheEntry, JobCache
from viewlab.running.job_key import code_digests, job_key
from viewlab.running.jobs import Job
from viewlab.running.pieces import Piece, pieces_of, why_whole
from viewlab.workers.executor import Executor, Progress
from viewlab.workers.tasks import Attempt

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lab:
    """The means of a run. `splits` cuts long encodes at their intra pictures."""

    executor: Executor
    cache: JobCache
    splits: bool = False
    progress: Progress | None = None


@dataclass(frozen=True)
class Completed:
    outcome: JobOutput | ViewlabError
    from_cache: bool = False


def complete_jobs(
    jobs: list[Job], input_hashes: Mapping[str, str], folder: Path, lab: Lab
) -> list[Completed]:
    """In the order of `jobs`, with their files in `folder`. `input_hashes` is by sequence name."""
    keys = [job_key(job, input_hashes[job.source.sequence.name]) for job in jobs]
    twins = defaultdict(list)
    for key, job in zip(keys, jobs, strict=True):
        twins[key].append(job)
    run = _Run(folder, lab)
    run.complete({key: first for key, (first, *_) in twins.items()})
    for key, (first, *others) in twins.items():
        if not isinstance(run.attempts[key].outcome, ViewlabError):
            _copy_files(first, others, folder)
    completed = []
    for key, job in zip(keys, jobs, strict=True):
        finished = run.attempts[key]
        assert finished.outcome is not None
        for warning in finished.warnings:
            _log.warning("%s: %s", job.name, warning)
        completed.append(Completed(finished.outcome, key in run.restored))
    return completed


class _Run:
    def __init__(self, folder: Path, lab: Lab) -> None:
        self._folder, self._lab, self._total = folder, lab, 0
        self.attempts: dict[str, Attempt[JobOutput | None]] = {}
        self.restored: set[str] = set()
        self._code: dict[str, str] = {}

    def complete(self, jobs: dict[str, Job]) -> None:
        for job in jobs.values():
            self._code |= code_digests(job.settings)
        missing = {key: job for key, job in jobs.items() if not self._restore(key, job)}
        split = self._split(missing) if self._lab.splits else {}
        pieces = {key: piece for own in split.values() for key, piece in own.items()}
        self._total = len(jobs) + len(pieces)
        tasks: dict[str, Job | Piece] = {key: missing[key] for key in missing if key not in split}
        try:
            tasks |= {key: piece for key, piece in pieces.items() if not self._restore(key, piece)}
            self._report()
            self._compute(tasks)
            self._join(missing, split)
        finally:
            for piece in pieces.values():
                (self._folder / piece.files[0]).unlink(missing_ok=True)

    def _split(self, jobs: dict[str, Job]) -> dict[str, dict[str, Piece]]:
        for obstacle in dict.fromkeys(why_whole(job.settings) for job in jobs.values()):
            if obstacle:
                _log.warning("encodes with %s cannot be split, and run whole", obstacle)
        return {
            key: {f"{key}-{piece.span.start}": piece for piece in pieces}
            for key, job in jobs.items()
            if (pieces := pieces_of(job))
        }

    def _join(self, jobs: dict[str, Job], split: dict[str, dict[str, Piece]]) -> None:
        joins: dict[str, Job | Piece] = {}
        for key, pieces in split.items():
            parts = [self.attempts[piece] for piece in pieces]
            if failed := [part for part in parts if isinstance(part.outcome, ViewlabError)]:
                self._finish(key, failed[0])
            else:
                joins[key] = replace(jobs[key], pieces=[of.files[0] for of in pieces.values()])
        self._compute(joins)
        for key in joins:
            if not isinstance(self.attempts[key].outcome, ViewlabError):
                for piece in split[key]:
                    self._lab.cache.discard(piece)

    def _restore(self, key: str, task: Job | Piece) -> bool:
        try:
            entry = self._lab.cache.restore(
                key, self._paths(task), is_piece=isinstance(task, Piece)
            )
        except InputError as error:
            self.attempts[key] = Attempt(error)
            return True
        if entry:
            self.attempts[key] = Attempt(entry.output, entry.warnings)
            self.restored.add(key)
        return entry is not None

    def _compute(self, tasks: dict[str, Job | Piece]) -> None:
        keys = list(tasks)
        for number, finished in self._lab.executor.attempts(list(tasks.values()), self._folder):
            key, task = keys[number], tasks[keys[number]]
            # The same job may come again under the name of another file.
            job = task.job if isinstance(task, Piece) else task
            origin = job.source.sequence.origin
            warnings = [
                text.removeprefix(f"{origin}: ") for text in dict.fromkeys(finished.warnings)
            ]
            # After an edit during the run, the key no longer says what made the result.
            is_unedited = code_digests(job.settings).items() <= self._code.items()
            if is_unedited and not isinstance(finished.outcome, ViewlabError):
                entry = CacheEntry(output=finished.outcome, warnings=warnings)
                self._lab.cache.store(key, entry, self._paths(task))
            self._finish(key, Attempt(finished.outcome, warnings))

    def _finish(self, key: str, finished: Attempt[JobOutput | None]) -> None:
        self.attempts[key] = finished
        self._report()

    def _report(self) -> None:
        if self._lab.progress:
            self._lab.progress(len(self.attempts), self._total)

    def _paths(self, task: Job | Piece) -> list[Path]:
        return [self._folder / file for file in task.files]


def _copy_files(job: Job, twins: list[Job], folder: Path) -> None:
    for twin in twins:
        for source, target in zip(job.files, twin.files, strict=True):
            make_folder((folder / target).parent)
            copy_output(folder / source, folder / target)
