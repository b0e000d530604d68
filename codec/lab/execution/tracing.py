"""Runs a job so that it reports the user's code and files that its result really came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from viewlab.lab.execution.job_key import named_files
from viewlab.lab.execution.jobs import Job
from viewlab.lab.execution.pieces import Piece
from viewlab.lab.roundtrip.trip import JobOutput
from viewlab.settings.plugins import footprint
from viewlab.settings.plugins.loading import reload_if_changed
from viewlab.support.file_state import current_digest, state_of


@dataclass(frozen=True)
class Traced:
    """A task's output, the `footprint` of the user's code, and the files `changed` meanwhile."""

    output: JobOutput | None
    footprint: dict[str, str]
    changed: list[str]


@dataclass(frozen=True)
class TracedTask:
    """A task that watches the user's files. `code` has the digests of the job's key."""

    task: Job | Piece
    code: dict[str, str]

    @property
    def job(self) -> Job:
        return self.task.job if isinstance(self.task, Piece) else self.task

    @property
    def files(self) -> Sequence[str]:
        return self.task.files

    @property
    def needed_files(self) -> Sequence[str]:
        return self.task.needed_files

    @property
    def expected_cost(self) -> float:
        return self.task.expected_cost

    def run(self, folder: Path) -> Traced:
        """Runs the task, and checks the files here, since a worker may see other ones."""
        settings = self.job.settings
        states = {path: state_of(path) for path in named_files(settings)}
        if python_files := settings.python.files:
            reload_if_changed(python_files)
        output = self.task.run(folder)
        changed = [str(path) for path, state in states.items() if state_of(path) != state]
        present = {current_digest(path) for path in states}
        changed += [name for name, digest in self.code.items() if digest not in present]
        if not python_files:
            return Traced(output, {}, changed)
        return Traced(output, footprint.footprint(), changed + footprint.changed_files())
