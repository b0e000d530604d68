"""Brings every job of a run to its end: from the cache where it can, and each distinct one once."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from viewlab.lab.execution.cache import CacheEntry, JobCache
from viewlab.lab.execution.executor import Executor, Progress
from viewlab.lab.execution.job_key import job_keys
from viewlab.lab.execution.jobs import Job
from viewlab.lab.execution.pieces import pieces_of, why_whole
from viewlab.lab.execution.tasks import Attempt
from viewlab.lab.execution.tracing import Traced, TracedTask
from viewlab.lab.roundtrip.trip import JobOutput
from viewlab.support.errors import InputError, ViewlabError
from viewlab.support.files import copy_output, make_folder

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
    """A job's output or error. `notes` are reasons to distrust the figures."""

    outcome: JobOutput | ViewlabError
    from_cache: bool = False
    notes: list[str] = field(default_factory=list)


def complete_jobs(
    jobs: list[Job], input_hashes: Mapping[str, str], folder: Path, lab: Lab
) -> list[Completed]:
    """The outcome of each of the `jobs`, in their order. `input_hashes` is by sequence name.

    Their files go into `folder`, which nothing else may write to: they are measured and cached
    from there.
    """
    keys = job_keys(jobs, input_hashes)
    twins = defaultdict(list)
    for key, job in zip(keys, jobs, strict=True):
        twins[key.text].append(TracedTask(job, key.code))
    run = _Run(folder, lab)
    run.complete({key: first for key, (first, *_) in twins.items()})
    for text, (first, *others) in twins.items():
        if isinstance(run.attempts[text].outcome, Traced):
            _copy_files(first, others, folder)
    completed = []
    for key, job in zip(keys, jobs, strict=True):
        finished = run.attempts[key.text]
        done = _completed(finished.outcome, from_cache=key.text in run.restored)
        for warning in finished.warnings + [f"{note}, so it is not cached" for note in done.notes]:
            _log.warning("%s: %s", job.name, warning)
        completed.append(done)
    return completed


def _completed(outcome: Traced | ViewlabError, *, from_cache: bool) -> Completed:
    if isinstance(outcome, ViewlabError):
        return Completed(outcome)
    assert outcome.output is not None
    notes = [f"{name} was not the same throughout the run" for name in outcome.changed[:1]]
    return Completed(outcome.output, from_cache, notes)


class _Run:
    def __init__(self, folder: Path, lab: Lab) -> None:
        self._folder, self._lab, self._total = folder, lab, 0
        self.attempts: dict[str, Attempt[Traced]] = {}
        self.restored: set[str] = set()
        self._pieces_of: dict[str, dict[str, TracedTask]] = {}
        self._footprint: dict[str, str] = {}  # of all tasks so far, each name as first met

    def complete(self, jobs: dict[str, TracedTask]) -> None:
        missing = {key: job for key, job in jobs.items() if not self._restore(key, job)}
        if self._lab.splits:
            self._split(missing)
        pieces = {key: piece for own in self._pieces_of.values() for key, piece in own.items()}
        self._total = len(jobs) + len(pieces)
        tasks = {key: job for key, job in missing.items() if key not in self._pieces_of}
        tasks |= {key: piece for key, piece in pieces.items() if not self._restore(key, piece)}
        self._report()
        self._compute(tasks)
        self._join(missing)

    def _split(self, jobs: dict[str, TracedTask]) -> None:
        for obstacle in dict.fromkeys(why_whole(whole.job) for whole in jobs.values()):
            if obstacle:
                _log.warning("encodes with %s cannot be split, and run whole", obstacle)
        self._pieces_of = {
            key: {f"{key}-{piece.span.start}": replace(whole, task=piece) for piece in pieces}
            for key, whole in jobs.items()
            if (pieces := pieces_of(whole.job))
        }

    def _join(self, jobs: dict[str, TracedTask]) -> None:
        joins = {}
        for key, pieces in self._pieces_of.items():
            parts = [self.attempts[piece] for piece in pieces]
            if failed := [part for part in parts if isinstance(part.outcome, ViewlabError)]:
                self._finish(key, failed[0])
            else:
                files = [piece.files[0] for piece in pieces.values()]
                joins[key] = replace(jobs[key], task=replace(jobs[key].job, pieces=files))
        self._compute(joins)
        for key in joins:
            if isinstance(self.attempts[key].outcome, Traced):
                for piece in self._pieces_of[key]:
                    self._lab.cache.discard(piece)

    def _restore(self, key: str, task: TracedTask) -> bool:
        try:
            entry = self._lab.cache.restore(
                key, self._paths(task), is_piece=task.task is not task.job
            )
        except InputError as error:
            self.attempts[key] = Attempt(error)
            return True
        if entry:
            self._footprint |= entry.footprint
            self.attempts[key] = Attempt(Traced(entry.output, entry.footprint, []), entry.warnings)
            self.restored.add(key)
        return entry is not None

    def _compute(self, tasks: dict[str, TracedTask]) -> None:
        keys = list(tasks)
        for number, finished in self._lab.executor.attempts(list(tasks.values()), self._folder):
            key, task, outcome = keys[number], tasks[keys[number]], finished.outcome
            # The same job may come again under the name of another file.
            origin = task.job.source.sequence.origin
            warnings = [
                text.removeprefix(f"{origin}: ") for text in dict.fromkeys(finished.warnings)
            ]
            if isinstance(outcome, Traced):
                outcome = self._held_against_the_run(key, outcome)
                if not outcome.changed:
                    entry = CacheEntry(
                        output=outcome.output, warnings=warnings, footprint=outcome.footprint
                    )
                    self._lab.cache.store(key, entry, self._paths(task))
            self._finish(key, Attempt(outcome, warnings))

    def _held_against_the_run(self, key: str, own: Traced) -> Traced:
        """The outcome with its pieces' footprints, and with what earlier tasks saw otherwise."""
        footprint, changed = dict(own.footprint), list(own.changed)
        for piece in self._pieces_of.get(key, ()):
            part = self.attempts[piece].outcome
            assert isinstance(part, Traced)
            footprint = part.footprint | footprint
            changed += part.changed
        for name, value in footprint.items():
            if self._footprint.setdefault(name, value) != value:
                changed.append(name)
        return Traced(own.output, footprint, changed)

    def _finish(self, key: str, finished: Attempt[Traced]) -> None:
        self.attempts[key] = finished
        self._report()

    def _report(self) -> None:
        if self._lab.progress and self._total:
            self._lab.progress(len(self.attempts), self._total)

    def _paths(self, task: TracedTask) -> list[Path]:
        return [self._folder / file for file in task.files]


def _copy_files(job: TracedTask, twins: list[TracedTask], folder: Path) -> None:
    for twin in twins:
        for source, target in zip(job.files, twin.files, strict=True):
            make_folder((folder / target).parent)
            copy_output(folder / source, folder / target)
